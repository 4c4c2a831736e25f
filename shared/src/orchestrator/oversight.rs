//! The data owners' part in a job: their terms at admission, their review, and their record.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Error, Orchestrator, Refusal, Submission};
use crate::crypto::{Address, random_hex};
use crate::job::{Engine, Execution, Job, JobId, JobType, Oversight, Release, ResultFile, Source, Stake};
use crate::policy::{self, Tally};
use crate::store::{Changes, Page, Trigger};
use crate::text::printable;

/// Each costs two writes in the transaction that admits or ends a job.
const MAX_PRIVATE_DATASETS: usize = 25;

impl Orchestrator {
    /// The private ones among `datasets`, each under the operator's floor.
    fn stakes(&self, datasets: &[policy::Dataset]) -> Result<Vec<Stake>, Refusal> {
        let stake = |private: &policy::Private| Stake {
            dataset: private.name.clone(),
            owner: private.owner,
            policy: private.output.clone().strictest(&self.config.output_floor),
            salt: random_hex::<16>(),
        };
        let mut seen = BTreeSet::new();
        let private = datasets.iter().filter_map(|dataset| dataset.private.as_ref());
        let stakes: Vec<Stake> = private.filter(|private| seen.insert(&private.name)).map(stake).collect();
        if stakes.len() > MAX_PRIVATE_DATASETS {
            return Err(Refusal::Unoverseeable(format!(
                "a job may read at most {MAX_PRIVATE_DATASETS} private datasets"
            )));
        }
        // Else a consumer could add a dataset of their own, and read the results as its reviewer.
        for reviewed in stakes.iter().filter(|stake| stake.policy.review.is_some()) {
            let objects = |other: &&Stake| other.owner != reviewed.owner && !other.policy.lets_preview(reviewed.owner);
            if let Some(Stake { dataset, .. }) = stakes.iter().find(objects) {
                let reviewer = reviewed.owner;
                return Err(Refusal::Unoverseeable(format!(
                    "{reviewer} would review results made from {dataset}, whose output policy does not list them among its previewers"
                )));
            }
        }
        Ok(stakes)
    }

    /// What admission would say of these datasets' budgets and reviews, for a door to ask before anybody pays.
    /// With no consumer, budgets are not looked at.
    pub async fn check_terms(
        &self,
        consumer: Option<Address>,
        datasets: &[policy::Dataset],
    ) -> Result<Result<(), Refusal>, Error> {
        let stakes = match self.stakes(datasets) {
            Ok(stakes) => stakes,
            Err(refusal) => return Ok(Err(refusal)),
        };
        for Stake { dataset, policy, .. } in
            stakes.iter().filter(|stake| stake.policy.budget != policy::Budget::default())
        {
            let Some(consumer) = consumer else { break };
            let (jobs, bytes) = self.store.budget_spent(dataset, consumer).await?;
            let no_jobs = policy.budget.jobs.filter(|most| jobs >= *most).map(Refusal::JobBudget);
            if let Some(refusal) =
                no_jobs.or(policy.budget.bytes.filter(|most| bytes >= *most).map(Refusal::ByteBudget))
            {
                return Ok(Err(refusal));
            }
        }
        Ok(Ok(()))
    }

    /// Closes every way out of the job but its results. `None` if it reads no private data.
    pub(super) fn oversee(&self, submission: &mut Submission) -> Result<Option<Oversight>, Refusal> {
        let stakes = self.stakes(&submission.datasets)?;
        let (task, job_type) = (&mut submission.spec.task, submission.spec.rules.job_type);
        let writes_locally =
            task.inputs.iter().any(|input| matches!(input.source, Source::Local { read_write: true, .. }));
        let cannot = |what: &str| Err(Refusal::Unoverseeable(format!("a job that reads private data cannot {what}")));
        match () {
            () if stakes.is_empty() => return Ok(None),
            () if job_type != JobType::Batch => return cannot("be of another type than batch"),
            () if task.publisher.is_some() => return cannot("name a publisher other than a vault"),
            () if writes_locally => return cannot("have a ReadWrite input"),
            () => {}
        }
        let algorithm = match &submission.algorithm {
            policy::Algorithm::Raw => "raw".to_owned(),
            policy::Algorithm::Pinned(digest) => digest.clone(),
            policy::Algorithm::Published(published) => published.did.clone(),
        };
        let (Engine::Docker { image: program, .. } | Engine::Wasm { entry_module: program, .. }) = &task.engine;
        let program = printable(program, 512);
        let oversight = Oversight { stakes, algorithm, program, tally: Tally::default(), release: Release::Undecided };
        task.live_logs &= oversight.policy().lets_logs_stream();
        Ok(Some(oversight))
    }

    /// The writes that go with a step of the job's release.
    pub(super) fn record_release(before: &Job, job: &Job, changes: &mut Changes) {
        let Some(oversight) = &job.oversight else { return };
        match (before.release(), &oversight.release) {
            (Some(Release::Undecided), Release::InReview { until, .. }) => {
                changes.ask_for_reviews(job, oversight, *until)
            }
            (Some(Release::Undecided | Release::InReview { .. }), Release::Released) => {
                changes.charge_bytes(job.owner, oversight)
            }
            _ => {}
        }
        if job.has_ended_since(before) {
            changes.save_audit_entries(job, oversight);
        }
    }

    fn awaits(&self, job: &Job, reviewer: Address) -> bool {
        let Some(oversight) = job.oversight.as_ref().filter(|_| job.ending.is_none()) else { return false };
        let is_open = matches!(&oversight.release, Release::InReview { until, .. } if self.clock.now() < *until);
        is_open && oversight.reviewers().contains(&reviewer)
    }

    /// The jobs that wait for this reviewer's word, oldest first.
    pub async fn reviews(&self, reviewer: Address, after: Option<&str>, limit: usize) -> Result<Page<Job>, Error> {
        let mut page = self.store.reviews(reviewer, after, limit).await?;
        page.items.retain(|job| self.awaits(job, reviewer));
        Ok(page)
    }

    /// The job, if it is in review and this is one of its reviewers.
    pub async fn under_review(&self, id: JobId, reviewer: Address) -> Result<Option<Job>, Error> {
        Ok(self.store.job(id).await?.filter(|job| self.awaits(job, reviewer)))
    }

    /// What an execution of a job from [`Self::under_review`] would release.
    pub async fn files_for_review(
        &self,
        job: &Job,
        execution: &Execution,
        places: Range<usize>,
    ) -> Result<Vec<ResultFile>, Error> {
        if job.is_in_review() && execution.id.version == job.version {
            self.manifest(job, execution, places).await
        } else {
            Ok(Vec::new())
        }
    }

    /// Approves, or with an `objection` rejects. `version` is the one that the reviewer looked at.
    pub async fn review(
        &self,
        id: JobId,
        version: u32,
        reviewer: Address,
        objection: Option<&str>,
    ) -> Result<Result<Job, Refusal>, Error> {
        let message = format!("{} by {reviewer}", if objection.is_some() { "rejected" } else { "approved" });
        let decide = |job: &mut Job| {
            if !self.awaits(job, reviewer) || job.version != version {
                return Err(Refusal::NotInReview);
            }
            match (objection, job.oversight.as_mut().map(|oversight| &mut oversight.release)) {
                (None, Some(Release::InReview { approved, .. })) => drop(approved.insert(reviewer)),
                (objection, _) => {
                    job.withhold(&format!("the data owner rejected them ({})", objection.unwrap_or_default()))
                }
            }
            Ok(())
        };
        let decided = self.change(id, Trigger::Review, &message, decide).await?;
        if let Ok(job) = &decided {
            let mut changes = Changes::default();
            changes.close_review(reviewer, job);
            self.commit(changes).await?.ok();
        }
        Ok(decided)
    }
}
