//! Where each record lives. `docs/architecture.md` has the same layout as a table.

use super::table::Key;
use crate::Timestamp;
use crate::crypto::{Address, Hash};
use crate::job::{ExecutionId, Job, JobId, Stake};

/// One partition takes 1,000 writes a second, and nearly every write touches the due index.
pub(crate) const DUE_SHARDS: u8 = 8;

/// The job and its open executions: all that a pass reads, in one query.
pub(super) const LIVE: &str = "live#";
pub(super) const LIVE_JOB: &str = "live#job";
pub(super) const OPEN: &str = "live#execution#";
pub(super) const CLOSED: &str = "closed#";
/// The job's evaluations and its slot.
pub(super) const BROKER: &str = "broker#";
pub(super) const SLOT: &str = "broker#slot";
pub(super) const EVALUATION: &str = "broker#evaluation#";
pub(super) const EVENTS: &str = "events#";
pub(super) const LISTING: &str = "job#";
pub(super) const AUDIT: &str = "audit#";
pub(super) const REVIEW: &str = "review#";
pub(super) const NODES: &str = "nodes";
pub(super) const DEAD_LETTERS: &str = "dead-letters";

pub(super) fn of_job(job: JobId) -> String {
    format!("job#{job}")
}

pub(super) fn of_owner(owner: Address) -> String {
    format!("owner#{}", hex::encode(owner.0))
}

pub(super) fn of_logs(job: JobId) -> String {
    format!("logs#{job}")
}

pub(super) fn due(job: JobId, at: Timestamp) -> (String, Timestamp) {
    (job.shard(DUE_SHARDS).to_string(), at)
}

pub(super) fn job(job: JobId) -> Key {
    Key::new(of_job(job), LIVE_JOB)
}

pub(super) fn task(job: JobId, version: u32) -> Key {
    Key::new(of_job(job), format!("task#{version}"))
}

pub(super) fn handover(job: JobId, version: u32) -> Key {
    Key::new(of_job(job), format!("handover#{version}"))
}

/// Padded, so that executions sort by version, partition and attempt.
pub(super) fn execution(prefix: &str, job: JobId, id: ExecutionId) -> Key {
    Key::new(of_job(job), format!("{prefix}v{:06}-{}", id.version, place_in_version(id)))
}

pub(super) fn place_in_version(id: ExecutionId) -> String {
    format!("p{:06}-a{:06}", id.partition, id.attempt)
}

pub(super) fn evaluation(job: JobId, id: &str) -> Key {
    Key::new(of_job(job), format!("{EVALUATION}{id}"))
}

pub(super) fn slot(job: JobId) -> Key {
    Key::new(of_job(job), SLOT)
}

pub(super) fn events(job: JobId, revision: u64) -> Key {
    Key::new(of_job(job), format!("{EVENTS}{revision:012}"))
}

pub(super) fn spent_signature(job: JobId, digest: Hash) -> Key {
    Key::new(of_job(job), format!("signed#{digest}"))
}

pub(super) fn listing(owner: Address, created_at: Timestamp, job: JobId) -> Key {
    Key::new(of_owner(owner), format!("{LISTING}{:015}-{job}", created_at.millis()))
}

/// A namespace holds no `/`.
pub(super) fn name(owner: Address, namespace: &str, name: &str) -> Key {
    Key::new(of_owner(owner), format!("name#{namespace}/{name}"))
}

pub(super) fn message_order(name: &Key) -> Key {
    Key::new(&name.partition, format!("order#{}", name.sort))
}

pub(super) fn newest_run(first: JobId) -> Key {
    Key::new(of_job(first), "newest")
}

pub(super) fn terms(job: &Job) -> Key {
    Key::new(of_job(job.id), format!("terms#{}", job.version))
}

pub(super) fn signature_use(owner: Address, id: &str) -> Key {
    Key::new(of_owner(owner), format!("used#{id}"))
}

pub(super) fn request(owner: Address, id: &str) -> Key {
    Key::new(of_owner(owner), format!("request#{id}"))
}

pub(super) fn quota(owner: Address) -> Key {
    Key::new(of_owner(owner), "unfinished")
}

pub(super) fn nonce(owner: Address) -> Key {
    Key::new(of_owner(owner), "nonce")
}

pub(super) fn spent_request(owner: Address, digest: Hash) -> Key {
    Key::new(of_owner(owner), format!("signed#{digest}"))
}

pub(super) fn revoked_token(owner: Address, id: &str) -> Key {
    Key::new(of_owner(owner), format!("revoked#{id}"))
}

pub(super) fn audit(stake: &Stake, job: &Job) -> Key {
    let (dataset, at) = (&stake.dataset, job.submitted_at.millis());
    Key::new(of_owner(stake.owner), format!("{AUDIT}{dataset}#{at:015}-{}-v{}", job.id, job.version))
}

pub(super) fn review(reviewer: Address, job: &Job) -> Key {
    Key::new(of_owner(reviewer), format!("{REVIEW}{:015}-{}", job.submitted_at.millis(), job.id))
}

pub(super) fn budget(dataset: &str, consumer: Address, what: &str) -> Key {
    Key::new(of_owner(consumer), format!("budget#{dataset}#{what}"))
}

pub(super) fn agreement(transaction: Hash) -> Key {
    Key::new(format!("agreement#{transaction}"), "job")
}

pub(super) fn seats(environment: &str) -> Key {
    Key::new(format!("environment#{environment}"), "running")
}

/// What an index entry points at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Due {
    Evaluation(JobId, String),
    Execution(JobId, ExecutionId),
}

impl Due {
    pub(super) fn from_key(key: &Key) -> Option<Self> {
        let job = key.partition.strip_prefix("job#")?.parse().ok()?;
        match key.sort.strip_prefix(EVALUATION) {
            Some(id) => Some(Self::Evaluation(job, id.to_owned())),
            None => Some(Self::Execution(job, key.sort.strip_prefix(OPEN)?.parse().ok()?)),
        }
    }
}
