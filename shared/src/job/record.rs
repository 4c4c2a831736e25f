//! A job as the store keeps it.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Execution, JobId, Oversight, Rules};
use crate::Timestamp;
use crate::crypto::{Address, Hash};

/// The key in an Ocean job's `meta` for the job that it restarts.
pub(crate) const RESTARTS: &str = "restarts";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Job {
    pub id: JobId,
    pub owner: Address,
    pub name: Option<String>,
    pub namespace: String,
    pub labels: BTreeMap<String, String>,
    pub meta: BTreeMap<String, String>,
    pub environment: String,
    /// The workers that serve its environment.
    pub pool: String,
    pub rules: Rules,
    /// Of the spec as it was submitted, to tell an update from a repeat.
    pub spec_digest: String,
    /// Rises with each update or rerun.
    pub version: u32,
    /// The version that brought its task. A rerun keeps the task.
    pub task_version: u32,
    /// Rises with every write, each of which is conditional on it.
    pub revision: u64,
    pub state: JobState,
    /// Why it is in that state.
    pub reason: String,
    /// The final state that it is bound for, once its executions have stopped.
    pub ending: Option<Ending>,
    pub progress: Progress,
    /// The execution that the scheduler last closed.
    pub last: Option<Execution>,
    pub created_at: Timestamp,
    /// When the current version was submitted. Its timeouts count from here.
    pub submitted_at: Timestamp,
    pub finished_at: Option<Timestamp>,
    /// How long results are kept after the end. `None` is for ever.
    pub keep_seconds: Option<u64>,
    /// The owner asked for its results to be deleted.
    pub delete_requested: bool,
    /// Its task and results are gone, or on their way; the record stays.
    pub removed: bool,
    /// When its timer evaluation, if it has one, falls due.
    pub timer: Option<Timestamp>,
    /// What it occupies until it ends.
    pub holds: Vec<Hold>,
    pub seat: Option<Seat>,
    /// The door through which it came gave a right to its inputs for one run, so only that door may run it again.
    pub single_use: bool,
    pub ocean: Option<OceanTerms>,
    pub oversight: Option<Oversight>,
    pub handover: Option<super::Handover>,
    /// The request that submitted it.
    pub trace: Option<crate::telemetry::Trace>,
}

impl Job {
    pub(crate) fn has_ended_since(&self, before: &Self) -> bool {
        self.state.is_final() && !before.state.is_final()
    }

    /// The id that Ocean's clients know it by. A restart is a job of its own, named after the id of the first run.
    pub fn ocean_id(&self) -> JobId {
        let name = self.name.as_ref().filter(|_| self.ocean.is_some());
        name.and_then(|name| name.parse().ok()).unwrap_or(self.id)
    }

    /// The Ocean job that this one runs again.
    pub fn restarts(&self) -> Option<JobId> {
        self.ocean.as_ref()?;
        self.meta.get(RESTARTS)?.parse().ok()
    }

    /// When its total timeout runs out.
    pub(crate) fn total_deadline(&self) -> Option<Timestamp> {
        let seconds = self.rules.timeouts.total_seconds.filter(|_| self.rules.job_type.is_finite())?;
        Some(self.submitted_at + std::time::Duration::from_secs(seconds))
    }

    /// When its results are to be deleted.
    pub fn expires_at(&self) -> Option<Timestamp> {
        let finished_at = self.finished_at?;
        if self.delete_requested {
            return Some(finished_at);
        }
        Some(finished_at + std::time::Duration::from_secs(self.keep_seconds?))
    }

    /// Checked on every read, since deletion follows expiry only after a while.
    pub fn results_are_gone(&self, now: Timestamp) -> bool {
        self.removed || self.delete_requested || self.expires_at().is_some_and(|at| at <= now)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum JobState {
    /// Not yet seen by the scheduler.
    Pending,
    /// No node matches it.
    Queued,
    /// Handed to the workers.
    Running,
    Completed,
    Failed,
    Stopped,
}

impl JobState {
    pub fn is_final(self) -> bool {
        matches!(self, Self::Completed | Self::Failed | Self::Stopped)
    }
}

impl fmt::Display for JobState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pending => "pending",
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Completed => "completed",
            Self::Failed => "failed",
            Self::Stopped => "stopped",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ending {
    pub state: JobState,
    pub reason: String,
}

/// What the scheduler remembers of the executions it has closed, so that it never reads them again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Progress {
    /// Partitions below this have been given an execution.
    pub placed: u32,
    pub completed: u32,
    /// The first exit code among the completed that was not 0.
    pub failing_code: Option<i64>,
    /// Only an ops job goes on after a failure that is not retried.
    pub failed: u32,
    /// The nodes that an ops job has been placed on.
    pub visited: Vec<String>,
    /// Since when no node has matched.
    pub waiting_since: Option<Timestamp>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Hold {
    /// One of the owner's unfinished jobs.
    Quota,
    /// A payment, which covers one job at a time.
    Agreement(Hash),
}

/// A limit on how many such jobs of the environment run at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Seat {
    pub of: u32,
}

/// What Ocean's status object repeats of the request.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct OceanTerms {
    /// The order that paid for the run. `None` for free compute, which counts towards its owner's quota.
    pub agreement: Option<Hash>,
    /// In the letter case that the client sent.
    pub owner_as_sent: String,
    pub algorithm_did: Option<String>,
    pub input_dids: Vec<String>,
}

/// One line of a job's history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Event {
    pub at: Timestamp,
    pub version: u32,
    pub execution: Option<super::ExecutionId>,
    pub message: String,
}
