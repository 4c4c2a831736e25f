//! Trouble of a worker's own, which is not held against the jobs that meet it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Cause, EngineKind, Job, Outcome};
use crate::Timestamp;

/// Starts the reason of an execution that an outage ended. The scheduler knows such an end by it.
const WITHDREW: &str = "the worker withdrew from ";

/// Its words are fixed, but for a registry's name, so that anyone may read them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct Outage {
    /// The work that the worker cannot do.
    pub from: Work,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Work {
    Jobs,
    Containers,
    /// Of images that the worker lacks, from one registry.
    Pulls,
}

impl Outage {
    pub fn new(from: Work, reason: impl Into<String>) -> Self {
        Self { from, reason: reason.into() }
    }

    /// Whether the worker must not be given this job. A job's image is sealed, so only an attempt shows whether a
    /// registry is in its way.
    pub fn stops(&self, job: &Job) -> bool {
        let has_filters = || job.oversight.as_ref().is_some_and(|oversight| !oversight.policy().filters.is_empty());
        match self.from {
            Work::Jobs => true,
            Work::Containers => job.rules.engine == EngineKind::Docker || has_filters(),
            Work::Pulls => false,
        }
    }

    /// The end of an execution that this outage cut short.
    pub fn outcome(&self, at: Timestamp) -> Outcome {
        Outcome::new(at, Cause::Platform, format!("{WITHDREW}{self}")).retryable()
    }
}

impl fmt::Display for Outage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let work = match self.from {
            Work::Jobs => "all jobs",
            Work::Containers => "containers",
            Work::Pulls => "pulls",
        };
        write!(f, "{work}: {}", self.reason)
    }
}

impl Outcome {
    /// Whether it was made by [`Outage::outcome`].
    pub(crate) fn is_outage(&self) -> bool {
        self.cause == Cause::Platform && self.retryable && self.reason.starts_with(WITHDREW)
    }
}
