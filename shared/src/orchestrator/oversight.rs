//! The data owners' terms at a job's admission, and the writes that go with its release.

use std::collections::BTreeSet;

use super::{Error, Orchestrator, Refusal, Submission};
use crate::crypto::{Address, random_hex};
use crate::job::{Engine, Job, JobType, Oversight, Release, Source, Stake};
use crate::policy::{self, Tally};
use crate::store::Changes;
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
        for reviewer in stakes.iter().filter(|stake| stake.policy.review.is_some()).map(|stake| stake.owner) {
            let denying =
                datasets.iter().filter(|dataset| dataset.credentials.admit(reviewer) == Err(policy::Denial::Denied));
            if let Some(private) =
                denying.flat_map(|dataset| &dataset.private).find(|private| private.owner != reviewer)
            {
                let dataset = &private.name;
                return Err(Refusal::Unoverseeable(format!(
                    "{reviewer} would review results made from {dataset}, whose rules deny them"
                )));
            }
        }
        previewer_fault(&stakes).map_or(Ok(stakes), |fault| Err(Refusal::Unoverseeable(fault)))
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
}

/// Why one owner may not review what was made from another's dataset. Else a consumer could add a dataset of their
/// own, and read the results as its reviewer.
pub(super) fn previewer_fault(stakes: &[Stake]) -> Option<String> {
    stakes.iter().filter(|stake| stake.policy.review.is_some()).find_map(|reviewed| {
        let reviewer = reviewed.owner;
        let objects = |other: &&Stake| other.owner != reviewer && !other.policy.lets_preview(reviewer);
        let Stake { dataset, .. } = stakes.iter().find(objects)?;
        Some(format!(
            "{reviewer} would review results made from {dataset}, whose output policy does not list them among its previewers"
        ))
    })
}
