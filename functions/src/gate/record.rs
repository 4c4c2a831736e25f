//! What a data owner is told of others' jobs. A job may read several owners' datasets, and to each of them the others
//! are strangers: nobody is told which of another's files were read, or what was made from them before its release.

use std::collections::BTreeMap;

use divebell_shared::crypto::Address;
use divebell_shared::job::{
    Disclosure, Execution, ExecutionId, Job, JobId, JobState, Release, RunRecord, STDERR, STDOUT,
};
use divebell_shared::orchestrator::Refusal;
use divebell_shared::policy::Tally;
use divebell_shared::store::{AuditEntry, Page};
use futures::{StreamExt, TryStreamExt, stream};

use super::Cleared;
use super::status::job_view;
use crate::App;
use crate::error::Result;
use crate::wire::{AuditRecord, AuditView, JobView, ReviewRecord, ReviewView, WhatRan};

const ENTRIES_AT_ONCE: usize = 16;
/// How much of what was received an entry lists by itself.
const DISCLOSURES_SHOWN: usize = 20;
const DISCLOSURES_PER_READ: usize = 500;

/// One owner's view of the record.
#[derive(Clone, Copy)]
pub(crate) struct OwnerGate<'a> {
    pub(crate) app: &'a App,
    pub(crate) owner: Address,
}

#[derive(Clone, Copy)]
enum Detail {
    Summary,
    Whole,
}

/// What has left besides the job's released results.
#[derive(Default)]
struct Unreleased {
    /// The logs that were followed.
    tally: Tally,
    /// Other owners who have looked at results that have not been released.
    previewers: Vec<String>,
}

impl OwnerGate<'_> {
    /// A job on one of the owner's datasets. Any other looks like none.
    async fn job(self, id: JobId) -> Result<Job> {
        let job = self.app.store().job(id).await?;
        Ok(job.filter(|job| job.stakes_of(self.owner).next().is_some()).ok_or(Refusal::NoSuchJob)?)
    }

    /// A job that the owner has just decided about, without what its analyst has noted on it for themselves.
    pub(crate) fn decided(self, job: Job) -> Cleared<JobView> {
        let job = Job { name: None, labels: Default::default(), meta: Default::default(), ..job };
        Cleared(job_view(&job, &[], self.app.now()))
    }

    /// Oldest first. A page may be short, or empty, and still not the last.
    pub(crate) async fn reviews(self, after: Option<&str>, limit: usize) -> Result<Cleared<Page<ReviewView>>> {
        let Page { items, next } = self.app.orchestrator.reviews(self.owner, after, limit).await?;
        Ok(Cleared(Page { items: items.iter().filter_map(review_view).collect(), next }))
    }

    pub(crate) async fn review(self, id: JobId) -> Result<Cleared<ReviewRecord>> {
        let job = self.app.orchestrator.under_review(id, self.owner).await?.ok_or(Refusal::NotInReview)?;
        let mut review = review_view(&job).ok_or(Refusal::NotInReview)?;
        let mut run = self.run(job.id, job.version, Detail::Whole).await?;
        if let Some(run) = &mut run {
            run.datasets.retain(|read| job.stakes_of(self.owner).any(|stake| stake.dataset == read.dataset));
        }
        review.ran = self.what_ran(job.last.as_ref(), run.as_ref())?;
        let is_blocked = self.app.orchestrator.current_policy(&job, self.app).await?.is_none();
        Ok(Cleared(ReviewRecord { review, run, is_blocked }))
    }

    /// By dataset, and newest first within each.
    pub(crate) async fn audit(
        self,
        dataset: Option<&str>,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Cleared<Page<AuditRecord>>> {
        let Page { items, next } = self.app.store().audit(self.owner, dataset, after, limit).await?;
        let records = stream::iter(items).map(|entry| self.complete(entry, Detail::Summary)).buffered(ENTRIES_AT_ONCE);
        Ok(Cleared(Page { items: records.try_collect().await?, next }))
    }

    /// An entry for each of the owner's datasets that the job has read.
    pub(crate) async fn audit_of(self, id: JobId) -> Result<Cleared<Vec<AuditRecord>>> {
        let job = self.job(id).await?;
        let mut records = Vec::new();
        for stake in job.stakes_of(self.owner) {
            let entry = self.app.store().audit_entry(&job, stake).await?.ok_or(Refusal::NoSuchJob)?;
            records.push(self.complete(entry, Detail::Whole).await?);
        }
        Ok(Cleared(records))
    }

    /// What others have received of the job. A page may be short, or empty, and still not the last.
    pub(crate) async fn received(
        self,
        id: JobId,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Cleared<Page<Disclosure>>> {
        self.disclosures(&self.job(id).await?, after, limit).await.map(Cleared)
    }

    async fn complete(self, mut entry: AuditEntry, detail: Detail) -> Result<AuditRecord> {
        let store = self.app.store();
        let execution = match entry.execution {
            Some(id) => store.execution(entry.job, id).await?,
            None => None,
        };
        let mut run = self.run(entry.job, entry.version, detail).await?;
        if let Some(run) = &mut run {
            run.datasets.retain(|read| read.dataset == entry.dataset);
        }
        let mut received = Page { items: Vec::new(), next: None };
        let mut unreleased = Unreleased::default();
        let mut exit_code = None;
        if let Some(job) = store.job(entry.job).await?.filter(|job| job.version == entry.version) {
            received = self.disclosures(&job, None, DISCLOSURES_SHOWN).await?;
            unreleased = self.unreleased(&job, received.clone()).await?;
            exit_code = job.exit_code();
        }
        if unreleased.tally != Tally::default() {
            entry.released = Some(unreleased.tally.plus(entry.released.unwrap_or_default()));
        }
        Ok(AuditRecord {
            decisions: store.decisions(entry.job, entry.version).await?,
            view: AuditView { ran: self.what_ran(execution.as_ref(), run.as_ref())?, entry },
            exit_code,
            run,
            received: received.items,
            more_received: received.next.is_some(),
            previewed_by: unreleased.previewers,
        })
    }

    async fn run(self, job: JobId, version: u32, detail: Detail) -> Result<Option<RunRecord>> {
        Ok(match detail {
            Detail::Summary => self.app.orchestrator.run_summary(job, version).await?,
            Detail::Whole => self.app.orchestrator.run_record(job, version).await?,
        })
    }

    /// What the worker saw. Before that, and where it saw less, what admission did.
    fn what_ran(self, execution: Option<&Execution>, run: Option<&RunRecord>) -> Result<WhatRan> {
        let evidence = execution.map(|execution| self.app.orchestrator.evidence(execution)).transpose()?.flatten();
        let seen = evidence.map_or_else(WhatRan::default, |evidence| WhatRan {
            algorithm_sha256: evidence.algorithm,
            image: evidence.image,
            parameters: Some(evidence.parameters),
        });
        Ok(WhatRan {
            algorithm_sha256: seen.algorithm_sha256.or_else(|| run?.code_sha256.clone()),
            image: seen.image,
            parameters: run.map(|run| run.parameters.text.clone()).or(seen.parameters),
        })
    }

    async fn disclosures(self, job: &Job, after: Option<&str>, limit: usize) -> Result<Page<Disclosure>> {
        let store = self.app.store();
        if job.release() == Some(&Release::Released) {
            let mut page = store.disclosures(job.id, job.version, None, after, limit).await?;
            page.items.retain(|disclosure| disclosure.to != self.owner.to_string());
            return Ok(page);
        }
        // The names and sizes of what a reviewer has looked at are results too, and those have not been released.
        let mut reviewers = job.oversight.as_ref().map(|oversight| oversight.reviewers()).unwrap_or_default();
        reviewers.retain(|reviewer| ![self.owner, job.owner].contains(reviewer));
        let mut page = store.disclosures(job.id, job.version, Some(&job.owner.to_string()), after, limit).await?;
        for reviewer in reviewers.iter().filter(|_| page.next.is_none()) {
            let first = store.disclosures(job.id, job.version, Some(&reviewer.to_string()), None, 1).await?.items;
            page.items.extend(first.into_iter().map(Disclosure::hidden));
        }
        Ok(page)
    }

    /// `page` is the first of the job's disclosures.
    async fn unreleased(self, job: &Job, mut page: Page<Disclosure>) -> Result<Unreleased> {
        let is_released = job.release() == Some(&Release::Released);
        let last = job.last.as_ref().map(|last| last.id);
        let mut unreleased = Unreleased::default();
        // A release covers all that was sent of a job with one execution.
        if is_released
            && job.rules.count == 1
            && last.is_some_and(|last| last.attempt == 1)
            && job.exit_code().is_some()
        {
            return Ok(unreleased);
        }
        let mut has_results = BTreeMap::new();
        loop {
            for disclosure in page.items {
                if disclosure.is_hidden {
                    unreleased.previewers.push(disclosure.to);
                } else if !is_released || self.was_lost(job, &disclosure, &mut has_results).await? {
                    unreleased.tally.bytes = unreleased.tally.bytes.saturating_add(disclosure.bytes);
                }
            }
            let Some(after) = page.next else { return Ok(unreleased) };
            page = self.disclosures(job, Some(&after), DISCLOSURES_PER_READ).await?;
        }
    }

    /// Whether it is the log of an attempt that left no results, and so is not counted among those.
    async fn was_lost(
        self,
        job: &Job,
        disclosure: &Disclosure,
        known: &mut BTreeMap<ExecutionId, bool>,
    ) -> Result<bool> {
        if !matches!(disclosure.path.as_deref(), Some(STDOUT | STDERR)) {
            return Ok(false);
        }
        if let Some(has_results) = known.get(&disclosure.execution) {
            return Ok(!has_results);
        }
        let execution = self.app.store().execution(job.id, disclosure.execution).await?;
        let has_results =
            execution.as_ref().and_then(Execution::outcome).is_some_and(|outcome| outcome.results.is_some());
        known.insert(disclosure.execution, has_results);
        Ok(!has_results)
    }
}

/// `None` unless the job is in review.
fn review_view(job: &Job) -> Option<ReviewView> {
    let oversight = job.oversight.as_ref()?;
    let Release::InReview { until, approved, ending } = &oversight.release else { return None };
    Some(ReviewView {
        job: job.id,
        version: job.version,
        consumer: job.owner,
        datasets: oversight.stakes.iter().map(|stake| stake.dataset.clone()).collect(),
        algorithm: oversight.algorithm.clone(),
        program: oversight.program.clone(),
        partitions: job.rules.count,
        // The reason for a stop is the analyst's own text, which must not pass for ours.
        reason: match ending.state {
            JobState::Stopped => format!("stopped by the analyst, who wrote: {:?}", ending.reason),
            _ => ending.reason.clone(),
        },
        tally: oversight.tally,
        until: *until,
        waiting_for: oversight.reviewers().difference(approved).copied().collect(),
        ran: WhatRan::default(),
    })
}
