//! The job's own state once its executions are dealt with, and when to look at it next.

use std::time::Duration;

use super::pass::Pass;
use crate::Timestamp;
use crate::job::{Ending, JobState, JobType, Release};

/// Bounds on the wait between two looks for a node that matches.
const RECHECK_FIRST: Duration = Duration::from_secs(2);
const RECHECK_LAST: Duration = Duration::from_secs(60);
/// How often a job looks for new nodes, or for room to place more partitions.
const RECHECK_RUNNING: Duration = Duration::from_secs(15);

impl Pass<'_> {
    pub(super) fn conclude(&mut self) {
        let was_running = self.job().state == JobState::Running;
        if !self.job().state.is_final() {
            let (state, reason) = self.follow_review().unwrap_or_else(|| match self.next_state() {
                (state, reason) if state.is_final() => self.decide_release(Ending { state, reason }),
                unfinished => unfinished,
            });
            self.enter(state, reason);
        }
        // An ending that came up late in this pass has executions left to stop.
        self.plan.follow_up |= self.is_winding_down() && self.open.iter().any(|e| e.is_pending() || e.stop.is_none());
        let job = &mut self.plan.job;
        job.removed |= self.open.is_empty() && job.expires_at().is_some_and(|at| at <= self.now);
        self.plan.job.timer = self.next_timer(was_running);
    }

    fn next_state(&self) -> (JobState, String) {
        let job = self.job();
        let is_idle = self.open.is_empty();
        let all_placed = !self.has_unplaced_partitions() && self.unserved_nodes().is_empty();
        match &job.ending {
            Some(Ending { state, reason }) if is_idle => (*state, reason.clone()),
            Some(Ending { reason, .. }) => (JobState::Running, format!("stopping: {reason}")),
            None if is_idle && all_placed && job.rules.job_type.is_finite() => self.verdict(),
            None if is_idle && (job.progress.waiting_since.is_some() || job.rules.job_type == JobType::Daemon) => {
                (JobState::Queued, self.fleet.why_none())
            }
            None if self.open.iter().all(|e| e.is_pending()) && !self.fleet.can_run() => {
                (JobState::Queued, self.fleet.why_none())
            }
            None => (JobState::Running, "handed to the workers".to_owned()),
        }
    }

    fn verdict(&self) -> (JobState, String) {
        let job = self.job();
        let last = job.last.as_ref().and_then(|execution| execution.outcome());
        match (job.progress.failed, job.progress.completed, last) {
            (0, 1, Some(outcome)) => (JobState::Completed, outcome.reason.clone()),
            (0, completed, _) => (JobState::Completed, format!("all {completed} executions completed")),
            (1, 0, Some(outcome)) => (JobState::Failed, outcome.reason.clone()),
            (failed, completed, _) => {
                (JobState::Failed, format!("{failed} of {} executions failed", failed + completed))
            }
        }
    }

    fn enter(&mut self, state: JobState, reason: String) {
        if state != self.job().state {
            self.note(None, format!("{state}: {reason}"));
        }
        let job = &mut self.plan.job;
        (job.state, job.reason) = (state, reason);
        job.finished_at = state.is_final().then_some(self.now);
    }

    fn next_timer(&self, was_running: bool) -> Option<Timestamp> {
        let job = self.job();
        if job.state.is_final() {
            return job.expires_at().filter(|at| !job.removed && *at > self.now);
        }
        if let Some(Release::InReview { until, .. }) = job.release() {
            return Some(*until);
        }
        if job.ending.is_some() {
            return None;
        }
        let recheck = match job.progress.waiting_since {
            Some(since) => {
                let wait = (self.now.since(since) / 4).clamp(RECHECK_FIRST, RECHECK_LAST);
                Some((self.now + wait).min(self.queue_deadline(since)))
            }
            None if job.rules.job_type == JobType::Daemon || self.has_unplaced_partitions() => {
                Some(self.now + RECHECK_RUNNING)
            }
            // A claim that races this pass sees a running job, and so asks for no evaluation.
            None if job.state == JobState::Queued && was_running => Some(self.now + RECHECK_RUNNING),
            None if job.state == JobState::Queued => job.timer.filter(|set| self.now < *set),
            None => None,
        };
        let wanted = recheck.into_iter().chain(job.total_deadline().filter(|at| *at > self.now)).min()?;
        // A timer that will fire soon enough is kept, which spares most passes two writes and a message.
        Some(job.timer.filter(|set| self.now < *set && *set <= wanted).unwrap_or(wanted))
    }
}
