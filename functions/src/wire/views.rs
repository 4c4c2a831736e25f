//! Jobs, executions, nodes and queues as callers see them. The stored records may change; these may only grow.

use std::collections::BTreeMap;

use divebell_shared::Timestamp;
use divebell_shared::crypto::Address;
use divebell_shared::job::{
    Cause, Decision, Disclosure, ExecutionId, JobId, JobState, Node, Outage, Phase, ResultFile, Rules, RunRecord,
};
use divebell_shared::policy::Tally;
use divebell_shared::queue::Depth;
use divebell_shared::store::AuditEntry;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// It never holds the task, which may have credentials in it.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct JobView {
    pub id: JobId,
    pub owner: Address,
    pub name: Option<String>,
    pub namespace: String,
    pub labels: BTreeMap<String, String>,
    pub meta: BTreeMap<String, String>,
    pub environment: String,
    #[serde(flatten)]
    pub rules: Rules,
    pub version: u32,
    pub state: JobState,
    pub reason: String,
    /// Partitions, or for an ops job nodes, that are done.
    pub completed: u32,
    pub created_at: Timestamp,
    pub finished_at: Option<Timestamp>,
    pub results_expire_at: Option<Timestamp>,
    pub results_gone: bool,
    /// Set while its results wait for a data owner's review.
    pub review_until: Option<Timestamp>,
    /// Set if its results are to go to a vault, or to become an asset.
    pub publication: Option<divebell_shared::job::HandoverState>,
    /// The execution that ended last.
    pub last: Option<ExecutionView>,
    /// The first few that have not. Listings leave them out.
    pub open: Vec<ExecutionView>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum ExecutionStage {
    Pending,
    Active,
    Ended,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ExecutionView {
    pub id: ExecutionId,
    pub partition: u32,
    pub state: ExecutionStage,
    pub node: Option<String>,
    /// When each phase began.
    pub phases: Vec<(Phase, Timestamp)>,
    pub ended_at: Option<Timestamp>,
    pub cause: Option<Cause>,
    pub reason: Option<String>,
    pub exit_code: Option<i64>,
    /// Where the task's own publisher put a copy of the results.
    pub published_at: Option<String>,
}

/// What one execution released. A file is fetched by its place in the list.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct ResultSet {
    pub execution: ExecutionView,
    pub files: Vec<ResultFile>,
}

/// A job as its reviewer sees it.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ReviewView {
    pub job: JobId,
    pub version: u32,
    pub consumer: Address,
    pub datasets: Vec<String>,
    pub algorithm: String,
    pub program: String,
    pub partitions: u32,
    /// How the run ended.
    pub reason: String,
    pub tally: Tally,
    pub until: Timestamp,
    /// The reviewers who have not yet approved.
    pub waiting_for: Vec<Address>,
    /// Listings leave it empty.
    #[serde(flatten)]
    pub ran: WhatRan,
}

/// A job as its reviewer sees it, with what it was admitted with.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ReviewRecord {
    #[serde(flatten)]
    pub review: ReviewView,
    /// Null for a job from before such records were kept.
    pub run: Option<RunRecord>,
    /// The owners' rules as they are now do not let the results out, or cannot be read.
    #[serde(default)]
    pub is_blocked: bool,
}

/// As the receipt has it.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct WhatRan {
    pub algorithm_sha256: Option<String>,
    pub image: Option<String>,
    pub parameters: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct AuditView {
    #[serde(flatten)]
    pub entry: AuditEntry,
    #[serde(flatten)]
    pub ran: WhatRan,
}

/// All that a data owner's record has of one job on one dataset.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AuditRecord {
    #[serde(flatten)]
    pub view: AuditView,
    /// Once it is released, the analyst can read it in any status.
    pub exit_code: Option<i64>,
    /// Null for a job from before such records were kept.
    pub run: Option<RunRecord>,
    #[serde(default)]
    pub decisions: Vec<Decision>,
    /// The start of what others have received.
    #[serde(default)]
    pub received: Vec<Disclosure>,
    /// There is more of that than is listed here.
    #[serde(default)]
    pub more_received: bool,
    /// Other datasets' owners who have previewed results that were not released. `released` does not count those.
    #[serde(default)]
    pub previewed_by: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct NodeView {
    #[serde(flatten)]
    pub node: Node,
    /// False once it has missed its heartbeats.
    pub alive: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct NodeReport {
    #[serde(flatten)]
    pub view: NodeView,
    /// What it has withdrawn from until it is well again.
    #[serde(default)]
    pub outages: Vec<Outage>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct QueueView {
    pub name: String,
    #[serde(flatten)]
    pub depth: Depth,
}
