//! What becomes of each open execution: closed, retried, told to stop, moved, or left alone.

use std::time::Duration;

use super::OVERTIME_GRACE;
use super::pass::Pass;
use super::placement::{Before, Placement};
use crate::job::{Cause, Execution, ExecutionId, ExecutionState, JobType, Outcome, Phase};

const MAX_RETRY_DELAY: Duration = Duration::from_secs(300);
/// A service that stayed up this long starts its back-off afresh.
const HEALTHY_RUN: Duration = Duration::from_secs(600);
/// Drained workers cost a partition no attempt, up to this many times.
pub(super) const FREE_ATTEMPTS: u32 = 10;

/// What follows from an execution's end.
pub(super) enum Sequel {
    Completed,
    Retry {
        failures: u32,
        delay: Duration,
    },
    /// The job goes on without it.
    Dropped,
    FailsJob(String),
}

impl Pass<'_> {
    pub(super) fn enforce_total_timeout(&mut self, open: &[Execution]) {
        let Some(deadline) = self.job().total_deadline().filter(|deadline| *deadline <= self.now) else { return };
        // Work that was done in time is not undone by a late pass.
        let job = self.job();
        let in_time = |e: &Execution| e.outcome().is_some_and(|end| end.cause == Cause::Exited && end.at <= deadline);
        let all_placed = !self.has_unplaced_partitions() && self.unserved_nodes().is_empty();
        if !(all_placed && open.iter().all(in_time)) {
            let seconds = deadline.since(job.submitted_at).as_secs();
            self.fail_job(format!("the job passed its total timeout of {seconds} s"));
        }
    }

    pub(super) fn settle(&mut self, open: &[Execution]) {
        // Ends come first, since one of them may fail the job and so stop the others.
        let mut live = Vec::new();
        for execution in open {
            match self.end_of(execution) {
                Some(outcome) => self.settle_end(execution, outcome),
                None => live.push(execution),
            }
        }
        for execution in live {
            match self.reason_to_cancel(execution) {
                Some(reason) => self.cancel(execution, reason),
                None => self.review(execution),
            }
        }
    }

    /// How it ended, by its worker's word or by a deadline.
    fn end_of(&self, execution: &Execution) -> Option<Outcome> {
        let end = |cause, reason: String| Some(Outcome::new(self.now, cause, reason));
        let node = execution.node.as_deref().unwrap_or_default();
        match &execution.state {
            ExecutionState::Ended(outcome) => Some(outcome.clone()),
            ExecutionState::Active { .. } if let Some(seconds) = self.overtime(execution) => {
                end(Cause::TimedOut, format!("the program passed its time limit of {seconds} s"))
                    .map(Outcome::retryable)
            }
            ExecutionState::Active { lease_until } if *lease_until <= self.now => {
                end(Cause::WorkerLost, format!("worker {node} stopped renewing its lease")).map(Outcome::retryable)
            }
            ExecutionState::Active { .. } => None,
            // It is to be cancelled, and the rules below are not those that it was placed by.
            ExecutionState::Pending { .. } if execution.id.version != self.job().version => None,
            ExecutionState::Pending { .. } if self.job().rules.job_type.is_per_node() && !self.fleet.matches(node) => {
                end(Cause::WorkerLost, format!("node {node} is gone, or no longer matches"))
            }
            ExecutionState::Pending { .. } if self.queue_deadline(execution.ready_at) <= self.now => {
                let seconds = self.job().rules.timeouts.queue_seconds.unwrap_or_default();
                let why = if self.fleet.can_run() { "all were busy".into() } else { self.fleet.why_none() };
                end(Cause::NeverClaimed, format!("no worker took it within the queue timeout of {seconds} s: {why}"))
            }
            ExecutionState::Pending { .. } => None,
        }
    }

    /// The time limit, if the worker has failed to enforce it.
    fn overtime(&self, execution: &Execution) -> Option<u64> {
        let rules = &self.job().rules;
        let seconds = rules.timeouts.execution_seconds.filter(|_| rules.job_type.is_finite())?;
        let began = execution.began(Phase::Running).filter(|_| execution.phase() == Some(Phase::Running))?;
        (began + Duration::from_secs(seconds) + OVERTIME_GRACE <= self.now).then_some(seconds)
    }

    fn settle_end(&mut self, execution: &Execution, outcome: Outcome) {
        let sequel = self.sequel(execution, &outcome);
        if !self.may_close() || (matches!(sequel, Sequel::Retry { .. }) && !self.may_create()) {
            return self.keep(execution);
        }
        let failing_code = outcome.exit_code.filter(|code| *code != 0);
        if execution.id.version == self.job().version {
            self.count_results(&outcome);
        }
        self.close(execution, outcome);
        self.remember_last();
        match sequel {
            Sequel::Completed => {
                let progress = &mut self.plan.job.progress;
                progress.completed += 1;
                progress.failing_code = progress.failing_code.or(failing_code);
            }
            Sequel::Retry { failures, delay } => self.retry(execution, failures, delay),
            Sequel::Dropped if execution.id.version == self.job().version && !self.is_winding_down() => {
                self.plan.job.progress.failed += 1;
            }
            Sequel::Dropped => {}
            Sequel::FailsJob(reason) => self.fail_job(reason),
        }
    }

    /// Once the job is final, the execution that it reports stays the same.
    fn remember_last(&mut self) {
        let job = &mut self.plan.job;
        if let Some(closed) = self.plan.closed.last().filter(|e| e.id.version == job.version && !job.state.is_final()) {
            job.last = Some(closed.clone());
        }
    }

    fn sequel(&self, execution: &Execution, outcome: &Outcome) -> Sequel {
        let job = self.job();
        if execution.id.version != job.version || job.state.is_final() {
            return Sequel::Dropped;
        }
        if outcome.cause == Cause::Exited && job.rules.job_type.is_finite() {
            return Sequel::Completed;
        }
        if self.is_winding_down() {
            return Sequel::Dropped;
        }
        if let Some(sequel) = self.after_outage(execution, outcome) {
            return sequel;
        }
        let failures = self.failures_after(execution, outcome);
        let retry = Sequel::Retry { failures, delay: self.back_off(failures) };
        let has_attempts = failures < self.config.max_attempts;
        match job.rules.job_type {
            JobType::Ops => Sequel::Dropped,
            JobType::Daemon if execution.node.as_deref().is_some_and(|node| self.fleet.matches(node)) => retry,
            JobType::Daemon => Sequel::Dropped,
            JobType::Service if outcome.cause == Cause::NeverClaimed => Sequel::FailsJob(outcome.reason.clone()),
            // A service that starts is restarted for ever; one that cannot start runs out of attempts.
            JobType::Service if has_attempts || execution.began(Phase::Running).is_some() => retry,
            // A paid run's time is used up.
            JobType::Batch if outcome.cause == Cause::TimedOut && job.single_use => self.gives_up(execution, outcome),
            JobType::Batch if outcome.retryable && has_attempts => retry,
            JobType::Batch | JobType::Service => self.gives_up(execution, outcome),
        }
    }

    fn failures_after(&self, execution: &Execution, outcome: &Outcome) -> u32 {
        let was_healthy = execution.began(Phase::Running).is_some_and(|began| outcome.at.since(began) >= HEALTHY_RUN);
        match outcome.cause {
            _ if was_healthy && !self.job().rules.job_type.is_finite() => 1,
            Cause::WorkerDrained if execution.id.attempt <= FREE_ATTEMPTS => execution.failures,
            _ => execution.failures.saturating_add(1),
        }
    }

    fn gives_up(&self, execution: &Execution, outcome: &Outcome) -> Sequel {
        let mut reason = outcome.reason.clone();
        if self.job().rules.count > 1 {
            reason = format!("partition {}: {reason}", execution.id.partition);
        }
        if execution.id.attempt > 1 {
            reason = format!("{reason} (gave up after {} attempts)", execution.id.attempt);
        }
        Sequel::FailsJob(reason)
    }

    /// The wait after so many setbacks in a row.
    pub(super) fn back_off(&self, setbacks: u32) -> Duration {
        match setbacks.checked_sub(1) {
            None => Duration::ZERO,
            Some(doublings) => self.config.retry_delay.saturating_mul(1 << doublings.min(16)).min(MAX_RETRY_DELAY),
        }
    }

    fn retry(&mut self, failed: &Execution, failures: u32, delay: Duration) {
        let placement = match &failed.node {
            Some(node) if self.job().rules.job_type.is_per_node() => Placement::Node(node.clone()),
            node => self.fleet.choose(&self.open, node.as_deref().map_or(Before::Nowhere, Before::FailedOn)),
        };
        let id = ExecutionId { attempt: failed.id.attempt.saturating_add(1), ..failed.id };
        self.note(Some(id), format!("retrying in {} s", delay.as_secs()));
        self.create(id, failures, self.now + delay, placement);
    }

    fn reason_to_cancel(&self, execution: &Execution) -> Option<String> {
        let job = self.job();
        match &job.ending {
            _ if execution.id.version != job.version => Some(format!("replaced by version {}", job.version)),
            Some(ending) => Some(ending.reason.clone()),
            None => job.state.is_final().then(|| job.reason.clone()),
        }
    }

    /// A running execution is asked to stop, so that its worker can publish what there is. Under a final job it is
    /// closed outright, which fences the worker off.
    fn cancel(&mut self, execution: &Execution, reason: String) {
        if execution.is_pending() || self.job().state.is_final() {
            if self.may_close() {
                return self.close(execution, Outcome::new(self.now, Cause::Cancelled, reason));
            }
        } else if execution.stop.is_none() && self.may_update() {
            return self.update(Execution { stop: Some(reason), ..execution.clone() });
        }
        self.keep(execution);
    }

    fn review(&mut self, execution: &Execution) {
        let is_due = execution.is_pending() && execution.due().is_some_and(|due| due <= self.now);
        if !is_due || !self.may_update() {
            return self.keep(execution);
        }
        let placement = match &execution.node {
            Some(node) if self.job().rules.job_type.is_per_node() => Placement::Node(node.clone()),
            node => self.fleet.choose(&self.open, node.as_deref().map_or(Before::Nowhere, Before::WaitsOn)),
        };
        let mut execution = execution.clone();
        self.assign(&mut execution, placement);
        self.update(execution);
    }
}
