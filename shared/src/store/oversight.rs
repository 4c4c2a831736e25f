//! What data owners keep of others' jobs: the audit record, the reviews that wait, and consumers' budgets.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::table::{Guard, Query, Write};
use super::{Changes, Conflict, Error, Page, Store, keys};
use crate::Timestamp;
use crate::crypto::Address;
use crate::job::{ExecutionId, Job, JobId, JobState, Manifest, Oversight, Release, ResultFile, Stake};
use crate::policy::{Algorithm, Tally};

/// What a job's owners agreed to, which is held against their rules again for as long as it waits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Terms {
    pub(crate) algorithm: Algorithm,
    pub(crate) network: bool,
    /// Its result goes on a chain.
    pub(crate) is_public: bool,
    /// For each Ocean asset, the id of the service whose rules hold.
    pub(crate) services: BTreeMap<String, String>,
    /// One of those assets has been seen to refuse some addresses.
    pub(crate) is_restricted: bool,
    /// When the job was last found to be within those assets' rules.
    pub(crate) checked_at: Option<Timestamp>,
    /// Since when those rules have been out of reach.
    pub(crate) unreadable_since: Option<Timestamp>,
}

impl Terms {
    pub(crate) fn new(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
            network: false,
            is_public: false,
            services: BTreeMap::new(),
            is_restricted: false,
            checked_at: None,
            unreadable_since: None,
        }
    }
}

/// One run on one dataset. It outlives the job's results, and its consumer cannot remove it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct AuditEntry {
    pub dataset: String,
    pub job: JobId,
    pub version: u32,
    /// The one that ended last.
    pub execution: Option<ExecutionId>,
    pub consumer: Address,
    pub algorithm: String,
    pub program: String,
    pub submitted_at: Timestamp,
    pub finished_at: Option<Timestamp>,
    pub state: JobState,
    pub reason: String,
    /// What was released. `None` until the end, and if the results were withheld. In an answer it also counts what
    /// left without a release, such as logs that were followed.
    pub released: Option<Tally>,
    /// Listed for a job of one partition, if the list is short.
    pub files: Vec<ResultFile>,
    /// Opens the commitment to this dataset in the job's receipts.
    pub salt: String,
}

impl AuditEntry {
    fn new(job: &Job, oversight: &Oversight, stake: &Stake) -> Self {
        let released = (oversight.release == Release::Released).then_some(oversight.tally);
        let manifest = job.last.as_ref().and_then(|last| last.outcome()?.results.clone());
        Self {
            dataset: stake.dataset.clone(),
            job: job.id,
            version: job.version,
            execution: job.last.as_ref().map(|last| last.id),
            consumer: job.owner,
            algorithm: oversight.algorithm.clone(),
            program: oversight.program.clone(),
            submitted_at: job.submitted_at,
            finished_at: job.finished_at,
            state: job.state,
            reason: job.reason.clone(),
            released,
            files: match manifest {
                Some(Manifest::Inline(files)) if released.is_some() && job.rules.count == 1 => files,
                _ => Vec::new(),
            },
            salt: stake.salt.clone(),
        }
    }
}

fn signed(count: u64) -> i64 {
    i64::try_from(count).unwrap_or(i64::MAX)
}

impl Changes {
    pub(crate) fn save_audit_entries(&mut self, job: &Job, oversight: &Oversight) {
        for stake in &oversight.stakes {
            let entry = AuditEntry::new(job, oversight, stake);
            self.put(keys::audit(stake, job), &entry, Guard::None, Conflict::Stale, |_| {});
        }
    }

    pub(crate) fn save_terms(&mut self, job: &Job, terms: &Terms) {
        self.put(keys::terms(job), terms, Guard::None, Conflict::Stale, |_| {});
    }

    /// `was_charged` is for a budget that has been lowered since: nothing is added, but the new limit must hold.
    pub(crate) fn charge_job(&mut self, job: &Job, stake: &Stake, was_charged: bool) {
        let Some(most) = stake.policy.budget.jobs else { return };
        let amount = if was_charged { 0 } else { job.rules.count.max(1).into() };
        let key = keys::budget(&stake.dataset, job.owner, "jobs");
        self.push(Write::Add { key, amount, ceiling: Some(signed(most)) }, Conflict::JobBudget(most));
    }

    pub(crate) fn charge_bytes(&mut self, consumer: Address, oversight: &Oversight) {
        let amount = signed(oversight.tally.bytes);
        for stake in oversight.stakes.iter().filter(|_| amount > 0) {
            if let Some(most) = stake.policy.budget.bytes {
                let key = keys::budget(&stake.dataset, consumer, "bytes");
                self.push(Write::Add { key, amount, ceiling: Some(signed(most)) }, Conflict::ByteBudget(most));
            }
        }
    }

    /// The entries expire by themselves, so that the commit which ends a job has room for all else.
    pub(crate) fn ask_for_reviews(&mut self, job: &Job, oversight: &Oversight, until: Timestamp) {
        for reviewer in oversight.reviewers() {
            self.put(keys::review(reviewer, job), &job.id, Guard::None, Conflict::Stale, |item| {
                item.expires = Some(until)
            });
        }
    }

    pub(crate) fn close_review(&mut self, reviewer: Address, job: &Job) {
        self.remove(keys::review(reviewer, job));
    }
}

impl Store {
    /// By dataset, and newest first within each.
    pub async fn audit(
        &self,
        owner: Address,
        dataset: Option<&str>,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<AuditEntry>, Error> {
        let prefix = format!("{}{}", keys::AUDIT, dataset.map(|dataset| format!("{dataset}#")).unwrap_or_default());
        self.page(Query { descending: true, ..Query::new(keys::of_owner(owner), prefix) }, after, limit).await
    }

    /// The entry for the job's current version.
    pub async fn audit_entry(&self, job: &Job, stake: &Stake) -> Result<Option<AuditEntry>, Error> {
        self.read(keys::audit(stake, job)).await
    }

    /// A job that was admitted before terms were stored has only its algorithm's name to go by.
    pub(crate) async fn terms(&self, job: &Job, oversight: &Oversight) -> Result<Terms, Error> {
        let stored = self.read(keys::terms(job)).await?;
        Ok(stored.unwrap_or_else(|| Terms::new(Algorithm::Pinned(oversight.algorithm.clone()))))
    }

    /// Oldest first. Some of the jobs may have left review since.
    pub(crate) async fn reviews(
        &self,
        reviewer: Address,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<Job>, Error> {
        let Page { items: ids, next } =
            self.page(Query::new(keys::of_owner(reviewer), keys::REVIEW), after, limit).await?;
        Ok(Page { items: self.jobs(&ids).await?.into_iter().flatten().collect(), next })
    }

    /// The jobs and the bytes that a consumer has had of a dataset while it had a budget.
    pub(crate) async fn budget_spent(&self, dataset: &str, consumer: Address) -> Result<(u64, u64), Error> {
        let items = self.table.get(&["jobs", "bytes"].map(|what| keys::budget(dataset, consumer, what))).await?;
        let count = |index: usize| {
            items.get(index).and_then(|item| u64::try_from(item.as_ref()?.count).ok()).unwrap_or_default()
        };
        Ok((count(0), count(1)))
    }
}
