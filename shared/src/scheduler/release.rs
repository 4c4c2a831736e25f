//! Whether the results of a job that read private data leave, once its last execution has ended.

use std::collections::BTreeSet;
use std::time::Duration;

use super::pass::Pass;
use crate::job::{Cause, Ending, JobState, Outcome, Release};

const AWAITING_REVIEW: &str = "the results wait for the data owner's review";

impl Pass<'_> {
    pub(super) fn count_results(&mut self, outcome: &Outcome) {
        let job = &mut self.plan.job;
        let Some(oversight) = job.oversight.as_mut().filter(|oversight| oversight.release == Release::Undecided) else {
            return;
        };
        oversight.tally = oversight.tally.plus(outcome.tally.unwrap_or_default());
        if outcome.cause == Cause::Withheld {
            oversight.release = Release::Withheld { reason: outcome.reason.clone() };
        } else if let Some(excess) = oversight.policy().excess(oversight.tally) {
            // Each partition was within the limit by itself.
            job.withhold(&excess);
        }
    }

    /// `ending` is how the job would end if it had read no private data. Gives the state that it is in instead.
    pub(super) fn decide_release(&mut self, ending: Ending) -> (JobState, String) {
        let job = &mut self.plan.job;
        if job.delete_requested {
            job.withhold("the job was deleted");
        }
        // Even an exit code is the algorithm's word, so only a job that never ran is spared its review.
        let has_run = job.has_results();
        let Some(oversight) = job.oversight.as_mut().filter(|oversight| oversight.release == Release::Undecided) else {
            return (ending.state, ending.reason);
        };
        let Some(review) = oversight.policy().review.filter(|_| has_run) else {
            oversight.release = Release::Released;
            return (ending.state, ending.reason);
        };
        let until = self.now + Duration::from_secs(review.deadline_seconds);
        oversight.release = Release::InReview { until, approved: BTreeSet::new(), ending };
        // From here on, an ending means that the consumer has given up waiting.
        job.ending = None;
        self.note(None, AWAITING_REVIEW.into());
        (JobState::Running, AWAITING_REVIEW.into())
    }

    /// `None` unless the job is in review.
    pub(super) fn follow_review(&mut self) -> Option<(JobState, String)> {
        let job = &mut self.plan.job;
        let oversight = job.oversight.as_mut()?;
        let Release::InReview { until, approved, ending } = oversight.release.clone() else { return None };
        if job.ending.is_some() {
            job.withhold("the job was stopped before its review");
        } else if oversight.reviewers().is_subset(&approved) {
            oversight.release = Release::Released;
            return Some((ending.state, ending.reason));
        } else if until <= self.now {
            job.withhold(&format!("they were not approved by {until}"));
        }
        Some(
            job.ending
                .clone()
                .map_or((JobState::Running, AWAITING_REVIEW.into()), |ending| (ending.state, ending.reason)),
        )
    }
}
