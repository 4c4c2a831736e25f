//! What becomes of an execution that a worker's outage ended: it waits, and uses up no attempt.

use std::time::Duration;

use super::pass::Pass;
use super::settle::{FREE_ATTEMPTS, Sequel};
use crate::job::{Execution, JobType, Outcome, Phase};

/// In place of [`FREE_ATTEMPTS`], since each run is another look at the data.
const FREE_ATTEMPTS_ON_PRIVATE_DATA: u32 = 2;
/// An endless job's attempts pile up over its life, so they say little about how long this outage has lasted.
const MAX_SETBACKS_OF_ENDLESS_JOBS: u32 = 5;

impl Pass<'_> {
    /// `None` if the end is to be dealt with like any other failure.
    pub(super) fn after_outage(&self, execution: &Execution, outcome: &Outcome) -> Option<Sequel> {
        if !outcome.is_outage() || self.config.fixed_fleet || !self.may_run_again(execution) {
            return None;
        }
        let (job, failures) = (self.job(), execution.failures);
        // The attempts that were not held against it, this one included.
        let setbacks = execution.id.attempt.saturating_sub(failures).max(1);
        if !job.rules.job_type.is_finite() {
            return Some(Sequel::Retry { failures, delay: self.back_off(setbacks.min(MAX_SETBACKS_OF_ENDLESS_JOBS)) });
        }
        let delay = self.back_off(setbacks);
        let Some(seconds) = job.rules.timeouts.queue_seconds else { return Some(Sequel::Retry { failures, delay }) };
        // Each retry starts the queue's clock afresh, so the waits between them are held to the same limit.
        let waited: Duration = (1..setbacks).map(|earlier| self.back_off(earlier)).sum();
        let left = Duration::from_secs(seconds).saturating_sub(waited);
        if !left.is_zero() {
            return Some(Sequel::Retry { failures, delay: delay.min(left) });
        }
        Some(match job.rules.job_type {
            JobType::Ops => Sequel::Dropped,
            _ => Sequel::FailsJob(format!("the job passed its queue timeout of {seconds} s: {}", outcome.reason)),
        })
    }

    /// A program that has started may have caused the outage, so it gets only so many runs that way.
    fn may_run_again(&self, execution: &Execution) -> bool {
        let job = self.job();
        let has_its_node = execution.node.as_deref().is_some_and(|node| self.fleet.matches(node));
        if job.rules.job_type.is_per_node() && !has_its_node {
            return false;
        }
        if execution.began(Phase::Running).is_none() {
            return true;
        }
        let most = if job.oversight.is_some() { FREE_ATTEMPTS_ON_PRIVATE_DATA } else { FREE_ATTEMPTS };
        // An ops job runs once on each node, and endless jobs are restarted anyway.
        job.rules.job_type == JobType::Batch && execution.id.attempt <= most
    }
}
