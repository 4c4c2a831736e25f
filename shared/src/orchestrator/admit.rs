//! Admission: the data owners' and the operator's rules, applied once for every front door.

use std::collections::BTreeMap;

use super::naming::Naming;
use super::{CONFLICT_ROUNDS, Error, Orchestrator, Refusal};
use crate::crypto::{Address, SealError, sha256_hex};
use crate::environment::Environment;
use crate::job::{
    Event, Handover, HandoverState, Hold, Job, JobId, JobSpec, JobState, OceanTerms, Progress, RunRecord, Seat,
};
use crate::store::{Changes, Conflict, RequestRecord, StoredRun, StoredTask, Terms, Trigger};
use crate::telemetry::{Trace, metrics};
use crate::{Timestamp, policy};

/// A door has parsed the request and proved that `owner` sent it.
#[derive(Clone, Debug)]
pub struct Submission {
    pub owner: Address,
    pub spec: JobSpec,
    /// Submitting again with the same one gives the same job.
    pub request_id: Option<String>,
    /// Makes a new version of a named job even if its spec is the same and it is still under way.
    pub force: bool,
    /// The rules of each private dataset among the inputs.
    pub datasets: Vec<policy::Dataset>,
    pub algorithm: policy::Algorithm,
    pub purchase: Option<Purchase>,
    /// Its result will be put where anyone can read it.
    pub is_public: bool,
}

impl Submission {
    /// A job that touches nobody's private data, and is not paid for.
    pub fn new(owner: Address, spec: JobSpec) -> Self {
        Self {
            owner,
            spec,
            request_id: None,
            force: false,
            datasets: Vec::new(),
            algorithm: policy::Algorithm::Raw,
            purchase: None,
            is_public: false,
        }
    }
}

/// What only its door knows of a submission.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Provenance {
    /// For each private Ocean asset, the id of the service whose rules are to be read again while the job waits.
    pub services: BTreeMap<String, String>,
    /// A queue keeps no order. Of two messages for one name, that with the later time here is the newer.
    pub order: Option<Timestamp>,
}

/// An Ocean job: a run that has been paid for on chain, or that an environment offers for free.
#[derive(Clone, Debug)]
pub struct Purchase {
    pub terms: OceanTerms,
    /// A stopped or failed job of the same owner, to be run again under its [`Job::ocean_id`].
    pub restart: Option<JobId>,
}

#[derive(Clone, Debug)]
pub struct Admitted {
    pub job: Job,
    /// The version that this submission made. On a repeat the job may have moved past it.
    pub version: u32,
    /// The request id had been seen, and nothing was changed.
    pub repeat: bool,
}

/// One round's view of a submission.
struct Attempt<'a> {
    submission: &'a Submission,
    provenance: &'a Provenance,
    naming: &'a Naming,
    /// Its request id has a rejection, which an acceptance replaces.
    was_rejected: bool,
}

impl Orchestrator {
    /// Once this returns a job, that job is stored and will reach a final state.
    pub async fn admit(&self, submission: Submission) -> Result<Result<Admitted, Refusal>, Error> {
        self.admit_with(submission, &Provenance::default()).await
    }

    /// As [`Self::admit`], for a door that has more to say.
    pub async fn admit_with(
        &self,
        mut submission: Submission,
        provenance: &Provenance,
    ) -> Result<Result<Admitted, Refusal>, Error> {
        let digest = sha256_hex(serde_json::to_vec(&submission.spec).map_err(|_| SealError::Seal)?);
        for round in 0..CONFLICT_ROUNDS {
            let earlier = self.earlier_request(&submission).await?;
            if let Some(RequestRecord::Accepted { job_id, version, spec_digest }) = earlier {
                let job = self.store.job(job_id).await?.filter(|_| spec_digest == digest);
                return Ok(job.map(|job| Admitted { job, version, repeat: true }).ok_or(Refusal::RequestIdReused));
            }
            if round == 0
                && let Err(refusal) = self.attach_vault_rules(&mut submission).await?
            {
                return Ok(Err(refusal));
            }
            let naming = self.naming(&submission, provenance.order).await?;
            let job = match self.check_and_draft(&mut submission, &naming, &digest).await? {
                Ok(job) => job,
                // The job in the way may be this very request's, stored a moment ago.
                Err(_) if self.earlier_request(&submission).await? != earlier => continue,
                Err(refusal) => return Ok(Err(refusal)),
            };
            // Last of the checks, since this alone depends on what a private vault holds.
            let selected = self.select_vault_files(&mut submission.spec.task).await?;
            let attempt =
                Attempt { submission: &submission, provenance, naming: &naming, was_rejected: earlier.is_some() };
            let stored = match selected {
                Ok(()) => self.store_job(job, &attempt).await?.map(Ok),
                Err(refusal) => self.store_failed_selection(job, &attempt, &refusal).await?.map(|()| Err(refusal)),
            };
            match stored.map_err(|conflict| self.refusal_for(conflict)) {
                Ok(verdict) => return Ok(verdict),
                Err(Some(refusal)) => return Ok(Err(refusal)),
                Err(None) => self.clock.back_off(round).await,
            }
        }
        Err(Error::Contended)
    }

    /// Applies every rule that does not depend on what a dataset holds.
    async fn check_and_draft(
        &self,
        submission: &mut Submission,
        naming: &Naming,
        digest: &str,
    ) -> Result<Result<Job, Refusal>, Error> {
        // A spent budget of bytes would refuse no write here, and the job could still signal.
        let terms = self.check_terms(Some(submission.owner), &submission.datasets).await?;
        Ok(self.apply_rules(submission).and_then(|environment| {
            terms?;
            let oversight = self.oversee(submission)?;
            let draft = Job { oversight, ..self.draft(submission, environment, digest) };
            naming.place(draft, submission.force)
        }))
    }

    async fn store_job(&self, mut job: Job, attempt: &Attempt<'_>) -> Result<Result<Admitted, Conflict>, Error> {
        let Attempt { submission, naming, .. } = attempt;
        let before = naming.earlier_version_of(&job);
        if let Some(before) = before.filter(|before| before.environment != job.environment) {
            self.expect_no_seat(before).await?;
        }
        let task = self.seal_task(&job, &submission.spec.task).await?;
        let mut changes = self.first_changes(&mut job, before, &task);
        changes.use_uploads(&job, &submission.spec.task);
        self.take_name(naming, &job, &mut changes);
        if let Some(id) = &submission.request_id {
            let spec_digest = job.spec_digest.clone();
            let record = RequestRecord::Accepted { job_id: job.id, version: job.version, spec_digest };
            changes.save_request(job.owner, id, &record, attempt.was_rejected, self.clock.now());
        }
        // After the request id, so that a repeat which races its original is not taken for a full quota.
        self.take_holds(&job, before, &mut changes);
        let record = self.open_record(&job, attempt, &mut changes).await?;
        if let Err(conflict) = self.commit_or_discard(changes, record).await? {
            self.discard_task(&task).await;
            return Ok(Err(conflict));
        }
        if let Some(before) = before {
            self.discard_large_task(before).await;
        }
        tracing::info!(job = %job.id, version = job.version, "job admitted");
        metrics::JOBS.add(1, &[("event", "admitted")]);
        Ok(Ok(Admitted { version: job.version, job, repeat: false }))
    }

    /// That a selection matches nothing is a fact about a private vault. So it is a job that has failed: it costs
    /// budget, is in the audit, and meets the same limits as one that matches.
    async fn store_failed_selection(
        &self,
        mut job: Job,
        attempt: &Attempt<'_>,
        refusal: &Refusal,
    ) -> Result<Result<(), Conflict>, Error> {
        if job.oversight.is_none() {
            return Ok(Ok(()));
        }
        // Its request counts as rejected and may come again, which must not cost a second time.
        if let Some(request_id) = &attempt.submission.request_id {
            job.id = JobId::derived_from(&format!("{}\n{}\n{request_id}", job.owner, job.spec_digest));
            if self.store.job(job.id).await?.is_some() {
                return Ok(Ok(()));
            }
        }
        let now = self.clock.now();
        job.reason = refusal.to_string();
        job.withhold("it did not run");
        let mut job = Job { state: JobState::Failed, finished_at: Some(now), ending: None, handover: None, ..job };
        let event = Event { at: now, version: job.version, execution: None, message: format!("failed: {refusal}") };
        let mut changes = Changes::default();
        changes.save_job(&mut job, &[event]);
        changes.expect_room(job.owner, self.config.quota);
        let record = self.open_record(&job, attempt, &mut changes).await?;
        self.commit_or_discard(changes, record).await
    }

    /// Adds what a job on private data owes its owners: their record of it, and its charge to their budgets.
    async fn open_record(
        &self,
        job: &Job,
        attempt: &Attempt<'_>,
        changes: &mut Changes,
    ) -> Result<Option<StoredRun>, Error> {
        let Some(oversight) = &job.oversight else { return Ok(None) };
        let Submission { spec, algorithm, is_public, .. } = attempt.submission;
        let terms = Terms {
            network: spec.task.network,
            is_public: *is_public,
            services: attempt.provenance.services.clone(),
            ..Terms::new(algorithm.clone())
        };
        let record = self.seal_run_record(job.id, &RunRecord::new(spec, oversight, *is_public)).await?;
        changes.save_terms(job, &terms);
        changes.save_run_record(job, &record);
        changes.save_audit_entries(job, oversight);
        for stake in &oversight.stakes {
            changes.charge_job(job, stake, false);
        }
        Ok(Some(record))
    }

    async fn commit_or_discard(
        &self,
        changes: Changes,
        record: Option<StoredRun>,
    ) -> Result<Result<(), Conflict>, Error> {
        let outcome = self.commit(changes).await?;
        if let Some(record) = record.filter(|_| outcome.is_err()) {
            self.discard_run_record(&record).await;
        }
        Ok(outcome)
    }

    /// Keeps the reason where the sender of a queued request can look it up. An acceptance is never overwritten.
    pub async fn reject(&self, owner: Address, request_id: &str, reason: String) -> Result<(), Error> {
        let now = self.clock.now();
        let record = RequestRecord::Rejected { reason, at: now };
        for replaces in [false, true] {
            let mut changes = Changes::default();
            changes.save_request(owner, request_id, &record, replaces, now);
            if self.commit(changes).await?.is_ok() {
                break;
            }
        }
        Ok(())
    }

    /// Forgets a rejection, now that a copy of the same message has been admitted.
    pub async fn withdraw_rejection(&self, owner: Address, request_id: &str) -> Result<(), Error> {
        let record = self.store.requests(owner, &[request_id.to_owned()]).await?.pop().flatten();
        if matches!(record, Some(RequestRecord::Rejected { .. })) {
            let mut changes = Changes::default();
            changes.remove_rejection(owner, request_id);
            self.commit(changes).await?.ok();
        }
        Ok(())
    }

    pub(super) fn refusal_for(&self, conflict: Conflict) -> Option<Refusal> {
        match conflict {
            Conflict::QuotaFull => Some(Refusal::QuotaFull(self.config.quota)),
            Conflict::AgreementBusy => Some(Refusal::AgreementBusy),
            Conflict::JobBudget(most) => Some(Refusal::JobBudget(most)),
            Conflict::ByteBudget(most) => Some(Refusal::ByteBudget(most)),
            Conflict::Stale | Conflict::SlotLost | Conflict::SeatsFull => None,
        }
    }

    /// A job that is still under way has its holds already.
    pub(super) fn take_holds(&self, job: &Job, before: Option<&Job>, changes: &mut Changes) {
        if before.is_none_or(|before| before.state.is_final()) {
            changes.take_holds(job, Some(self.config.quota));
        }
    }

    /// Seats go back to the job's environment, so it cannot move while it has one, as it may after a dead letter.
    async fn expect_no_seat(&self, job: &Job) -> Result<(), Error> {
        let open = self.store.job_with_open(job.id).await?.map(|(_, open)| open).unwrap_or_default();
        if open.iter().any(|execution| execution.seated) { Err(Error::Contended) } else { Ok(()) }
    }

    async fn earlier_request(&self, submission: &Submission) -> Result<Option<RequestRecord>, Error> {
        match &submission.request_id {
            Some(id) => Ok(self.store.requests(submission.owner, std::slice::from_ref(id)).await?.pop().flatten()),
            None => Ok(None),
        }
    }

    /// Checks the submission, and fills in the operator's limits.
    fn apply_rules(&self, submission: &mut Submission) -> Result<&Environment, Refusal> {
        let (config, spec) = (&self.config, &mut submission.spec);
        let wanted = spec.environment.as_deref();
        let environment = config.environment_or_default(wanted);
        let environment =
            environment.ok_or_else(|| Refusal::NoSuchEnvironment(wanted.unwrap_or_default().to_owned()))?;

        for (index, dataset) in submission.datasets.iter().enumerate() {
            let verdict = dataset.admits(submission.owner, &submission.algorithm, config.empty_trust);
            verdict.map_err(|denial| Refusal::Denied { index, denial })?;
            if spec.task.network && !dataset.allow_network {
                return Err(Refusal::NoNetwork(format!("dataset {index}")));
            }
        }
        if spec.task.network && !environment.allow_network {
            return Err(Refusal::NoNetwork(format!("environment {:?}", environment.id)));
        }

        let timeouts = &mut spec.rules.timeouts;
        timeouts.queue_seconds.get_or_insert(config.queue_timeout_seconds);
        if spec.rules.job_type.is_finite() {
            let limit =
                if submission.purchase.is_some() { environment.max_job_duration } else { config.max_run_seconds };
            let unnamed = timeouts.total_seconds.map_or(limit, |total| total.min(limit));
            if *timeouts.execution_seconds.get_or_insert(unnamed) > limit {
                return Err(Refusal::RunTooLong(limit));
            }
        }
        Ok(environment)
    }

    fn draft(&self, submission: &Submission, environment: &Environment, digest: &str) -> Job {
        let (spec, purchase, now) = (&submission.spec, submission.purchase.as_ref(), self.clock.now());
        Job {
            id: JobId::random(),
            owner: submission.owner,
            name: spec.name.clone(),
            namespace: spec.namespace.clone(),
            labels: spec.labels.clone(),
            meta: spec.meta.clone(),
            environment: environment.id.clone(),
            pool: environment.pool.clone(),
            rules: spec.rules.clone(),
            spec_digest: digest.to_owned(),
            version: 1,
            task_version: 1,
            revision: 0,
            state: JobState::Pending,
            reason: "submitted".into(),
            ending: None,
            progress: Progress::default(),
            last: None,
            created_at: now,
            submitted_at: now,
            finished_at: None,
            keep_seconds: environment.keep_seconds(),
            delete_requested: false,
            removed: false,
            timer: None,
            holds: vec![purchase.and_then(|purchase| purchase.terms.agreement).map_or(Hold::Quota, Hold::Agreement)],
            seat: purchase.map(|_| Seat { of: environment.max_jobs }),
            single_use: purchase.is_some() || !submission.datasets.is_empty(),
            ocean: purchase.map(|purchase| purchase.terms.clone()),
            oversight: None,
            trace: Trace::current(),
            handover: spec.destination.clone().map(|to| Handover { to, state: HandoverState::Pending }),
        }
    }

    fn first_changes(&self, job: &mut Job, existing: Option<&Job>, task: &StoredTask) -> Changes {
        let mut changes = Changes::default();
        let (trigger, message) = match existing {
            Some(_) => (Trigger::JobUpdate, "updated"),
            None => (Trigger::JobRegister, "submitted"),
        };
        let event = Event { at: job.submitted_at, version: job.version, execution: None, message: message.into() };
        changes.save_job(job, &[event]);
        changes.save_task(job, task);
        if let Some(before) = existing {
            changes.remove_task(before);
            changes.keep_for_handover(before, job.submitted_at);
        }
        self.evaluate_after(job, trigger, &mut changes);
        changes
    }
}
