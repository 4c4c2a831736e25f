//! What a front door hands to admission.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Constraint, Resources, Task};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct JobSpec {
    /// Submitting under a name that the owner already uses in the namespace updates that job. If either of the two
    /// reads private data, the name passes to a new job instead.
    pub name: Option<String>,
    pub namespace: String,
    pub labels: BTreeMap<String, String>,
    pub meta: BTreeMap<String, String>,
    /// `None` is the operator's first environment.
    pub environment: Option<String>,
    pub rules: Rules,
    pub task: Task,
    pub destination: Option<super::Destination>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum JobType {
    /// Each partition runs to its end once.
    Batch,
    /// Each partition is kept running.
    Service,
    /// Kept running on every matching node.
    Daemon,
    /// Runs once on every matching node.
    Ops,
}

impl JobType {
    /// Whether the job ends by itself, and so has timeouts and results.
    pub fn is_finite(self) -> bool {
        matches!(self, Self::Batch | Self::Ops)
    }

    pub fn is_per_node(self) -> bool {
        matches!(self, Self::Daemon | Self::Ops)
    }
}

impl fmt::Display for JobType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Batch => "batch",
            Self::Service => "service",
            Self::Daemon => "daemon",
            Self::Ops => "ops",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum EngineKind {
    Docker,
    Wasm,
}

impl fmt::Display for EngineKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Docker => "docker",
            Self::Wasm => "wasm",
        })
    }
}

/// All that the scheduler needs to know of a job. Nothing in it is secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Rules {
    #[serde(rename = "type")]
    pub job_type: JobType,
    pub count: u32,
    pub priority: i32,
    pub engine: EngineKind,
    pub resources: Resources,
    pub constraints: Vec<Constraint>,
    pub timeouts: Timeouts,
}

/// In seconds. Admission fills in the operator's limits where a job gives none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Timeouts {
    /// How long an execution may wait for a worker.
    pub queue_seconds: Option<u64>,
    /// How long the program may run.
    pub execution_seconds: Option<u64>,
    /// How long one version of the job may take in all.
    pub total_seconds: Option<u64>,
}
