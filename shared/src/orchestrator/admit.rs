//! Admission: the data owners' and the operator's rules, applied once for every front door.

use super::{CONFLICT_ROUNDS, Error, Orchestrator, Refusal};
use crate::crypto::{Address, SealError, sha256_hex};
use crate::environment::Environment;
use crate::job::{Event, Handover, HandoverState, Hold, Job, JobId, JobSpec, JobState, OceanTerms, Progress, Seat};
use crate::policy;
use crate::store::{Changes, Conflict, RequestRecord, StoredTask, Trigger};
use crate::telemetry::{Trace, metrics};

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

/// An Ocean job: a run that has been paid for on chain, or that an environment offers for free.
#[derive(Clone, Debug)]
pub struct Purchase {
    pub terms: OceanTerms,
    /// A stopped or failed job of the same owner, to be run again under its id.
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

impl Orchestrator {
    /// Once this returns a job, that job is stored and will reach a final state.
    pub async fn admit(&self, mut submission: Submission) -> Result<Result<Admitted, Refusal>, Error> {
        let digest = sha256_hex(serde_json::to_vec(&submission.spec).map_err(|_| SealError::Seal)?);
        for round in 0..CONFLICT_ROUNDS {
            let earlier = self.earlier_request(&submission).await?;
            if let Some(RequestRecord::Accepted { job_id, version, spec_digest }) = earlier {
                let job = self.store.job(job_id).await?.filter(|_| spec_digest == digest);
                return Ok(job.map(|job| Admitted { job, version, repeat: true }).ok_or(Refusal::RequestIdReused));
            }
            if round == 0
                && let Err(refusal) = self.attach_vaults(&mut submission).await?
            {
                return Ok(Err(refusal));
            }
            let existing = self.existing_job(&submission).await?;
            // A spent budget of bytes would refuse no write here, and the job could still signal.
            let terms = self.check_terms(Some(submission.owner), &submission.datasets).await?;
            let drafted = self.apply_rules(&mut submission).and_then(|environment| {
                terms?;
                let job =
                    Job { oversight: self.oversee(&mut submission)?, ..self.draft(&submission, environment, &digest) };
                succeed(job, existing.as_ref(), &submission)
            });
            let mut job = match drafted {
                Ok(job) => job,
                // The job in the way may be this very request's, stored a moment ago.
                Err(_) if self.earlier_request(&submission).await? != earlier => continue,
                Err(refusal) => return Ok(Err(refusal)),
            };

            if let Some(before) = existing.as_ref().filter(|before| before.environment != job.environment) {
                self.expect_no_seat(before).await?;
            }

            let task = self.seal_task(&job, &submission.spec.task).await?;
            let mut changes = self.first_changes(&mut job, existing.as_ref(), &task);
            if let Some(id) = &submission.request_id {
                let record =
                    RequestRecord::Accepted { job_id: job.id, version: job.version, spec_digest: digest.clone() };
                changes.save_request(job.owner, id, &record, earlier.is_some(), self.clock.now());
            }
            // Last, so that a repeat which races its original is not taken for a full quota.
            self.take_holds(&job, existing.as_ref(), &mut changes);
            if let Some(oversight) = &job.oversight {
                changes.save_audit_entries(&job, oversight);
                changes.charge_job(&job, oversight);
            }
            let Err(conflict) = self.commit(changes).await? else {
                tracing::info!(job = %job.id, version = job.version, "job admitted");
                metrics::JOBS.add(1, &[("event", "admitted")]);
                return Ok(Ok(Admitted { version: job.version, job, repeat: false }));
            };
            self.discard_task(&task).await;
            match self.refusal_for(conflict) {
                Some(refusal) => return Ok(Err(refusal)),
                None => self.clock.back_off(round).await,
            }
        }
        Err(Error::Contended)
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

    async fn existing_job(&self, submission: &Submission) -> Result<Option<Job>, Error> {
        let Submission { owner, spec, purchase, .. } = submission;
        Ok(match (purchase.as_ref().and_then(|purchase| purchase.restart), &spec.name) {
            (Some(id), _) => self.store.job(id).await?.filter(|job| job.owner == *owner && job.ocean.is_some()),
            (None, Some(name)) => self.store.job_named(*owner, &spec.namespace, name).await?,
            (None, None) => None,
        })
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
        existing.into_iter().for_each(|before| changes.remove_task(before));
        self.evaluate_after(job, trigger, &mut changes);
        changes
    }
}

/// Makes the draft the next version of the job that it updates or restarts, if there is one.
fn succeed(draft: Job, existing: Option<&Job>, submission: &Submission) -> Result<Job, Refusal> {
    let is_restart = submission.purchase.as_ref().is_some_and(|purchase| purchase.restart.is_some());
    let Some(before) = existing else {
        return if is_restart { Err(Refusal::NoSuchJob) } else { Ok(draft) };
    };
    if is_restart && !matches!(before.state, JobState::Stopped | JobState::Failed) {
        return Err(Refusal::WrongState(before.state));
    }
    // Its audit entry and its review would be left open.
    if before.oversight.is_some() && !before.state.is_final() {
        return Err(Refusal::WrongState(before.state));
    }
    // The next version would call off the deletion of this one's results.
    if before.delete_requested && (is_restart || !before.removed) {
        return Err(Refusal::Gone);
    }
    if before.spec_digest == draft.spec_digest && !before.state.is_final() && !submission.force {
        return Err(Refusal::Unchanged(before.id));
    }
    let version = before.version + 1;
    let &Job { id, revision, created_at, timer, .. } = before;
    Ok(Job { id, revision, created_at, timer, version, task_version: version, ..draft })
}
