//! The data owners' hold on a job that reads their datasets: nothing of its results exists for its consumer until
//! they are released.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Ending, Execution, Job, JobState};
use crate::Timestamp;
use crate::crypto::Address;
use crate::policy::{OutputPolicy, Tally};

/// One private dataset among a job's inputs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Stake {
    /// Its name, such as a DID. The task's inputs that come from it carry the same.
    pub dataset: String,
    pub owner: Address,
    /// The owner's, with the operator's floor.
    pub policy: OutputPolicy,
    /// Of the receipt's commitment to it. Only its owner is told.
    pub salt: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "state", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Release {
    /// The job is still running.
    Undecided,
    /// `ending` is how the job ends if every reviewer approves.
    InReview {
        until: Timestamp,
        approved: BTreeSet<Address>,
        ending: Ending,
    },
    Released,
    Withheld {
        reason: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Oversight {
    pub stakes: Vec<Stake>,
    /// What the owners are told runs: a published algorithm's name, or `raw`.
    pub algorithm: String,
    /// The image or module, as the job names it.
    pub program: String,
    /// Of the executions that have ended.
    pub tally: Tally,
    pub release: Release,
}

impl Oversight {
    /// The strictest of all.
    pub fn policy(&self) -> OutputPolicy {
        self.stakes.iter().fold(OutputPolicy::default(), |all, stake| all.strictest(&stake.policy))
    }

    pub fn reviewers(&self) -> BTreeSet<Address> {
        self.stakes.iter().filter(|stake| stake.policy.review.is_some()).map(|stake| stake.owner).collect()
    }
}

impl Job {
    /// The private datasets of `owner`'s that it reads.
    pub fn stakes_of(&self, owner: Address) -> impl Iterator<Item = &Stake> {
        self.oversight.iter().flat_map(|oversight| &oversight.stakes).filter(move |stake| stake.owner == owner)
    }

    /// Whether its results may yet be released or withheld.
    pub(crate) fn awaits_release(&self) -> bool {
        matches!(self.release(), Some(Release::Undecided | Release::InReview { .. }))
    }

    /// Whether an execution that has been closed left anything. Even an exit code counts.
    pub(crate) fn has_results(&self) -> bool {
        let last = self.last.as_ref().and_then(Execution::outcome);
        self.oversight.as_ref().is_some_and(|oversight| oversight.tally != Tally::default())
            || self.progress.completed > 0
            || last.is_some_and(|outcome| outcome.results.is_some())
    }

    pub fn release(&self) -> Option<&Release> {
        self.oversight.as_ref().map(|oversight| &oversight.release)
    }

    pub(crate) fn is_in_review(&self) -> bool {
        matches!(self.release(), Some(Release::InReview { .. }))
    }

    /// Whether its owner may see what this execution left. An earlier version's release is not remembered, so what
    /// one made of private data stays hidden.
    pub fn shows(&self, execution: &Execution) -> bool {
        let is_overseen = execution.outcome().is_some_and(|outcome| outcome.tally.is_some());
        !is_overseen || (execution.id.version == self.version && self.release() == Some(&Release::Released))
    }

    /// The algorithm chooses it, so it is one of the results.
    pub fn exit_code_of(&self, execution: &Execution) -> Option<i64> {
        execution.outcome().filter(|_| self.shows(execution))?.exit_code
    }

    /// The first that was not 0 among its partitions, else the last one's.
    pub fn exit_code(&self) -> Option<i64> {
        let is_released = self.release().is_none_or(|release| *release == Release::Released);
        let last = self.last.as_ref().filter(|_| is_released)?;
        self.progress.failing_code.or(last.outcome()?.exit_code)
    }

    /// Keeps the results from ever leaving, and fails the job unless it is bound for another end. The first reason stands.
    pub(crate) fn withhold(&mut self, why: &str) {
        let Some(oversight) = &mut self.oversight else { return };
        if matches!(oversight.release, Release::Undecided | Release::InReview { .. }) {
            oversight.release = Release::Withheld { reason: why.to_owned() };
            self.ending.get_or_insert_with(|| Ending { state: JobState::Failed, reason: withheld_because(why) });
        }
    }
}

pub fn withheld_because(why: &str) -> String {
    format!("the results are withheld: {why}")
}
