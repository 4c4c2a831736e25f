//! What becomes of a message that has had all its deliveries, and how the operator sends it round again.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{CONFLICT_ROUNDS, Disposition, Error, Orchestrator, Refusal};
use crate::blobs;
use crate::crypto::sha256_hex;
use crate::job::{Cause, Event, ExecutionId, ExecutionState, Job, JobId, JobState, Outcome};
use crate::queue::{Delivery, Message, Outgoing, QueueName};
use crate::store::{self, Changes, DeadLetter, Trigger};

const REDRIVE_PAGE: usize = 100;
/// How far one call reads past letters that have to stay.
const MAX_REDRIVE_PAGES: usize = 10;

#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Redriven {
    pub redriven: u32,
    /// Letters that are no longer needed, or that cannot be sent again, each with the reason.
    pub dropped: Vec<String>,
    /// Whether there are more letters than one call takes.
    pub more: bool,
}

/// What a redrive did, and what it left for the next.
#[derive(Debug, Default, Serialize, Deserialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct RedriveReport {
    #[serde(flatten)]
    pub done: Redriven,
    /// Letters that stay because their jobs cannot start yet, each with the reason.
    #[serde(default)]
    pub kept: Vec<String>,
}

fn live_version(job: &Job) -> Option<u32> {
    (!job.state.is_final()).then_some(job.version)
}

impl Orchestrator {
    /// Handles one message from the dead-letter queue: its job is failed with a reason, and the letter is kept.
    pub async fn handle_dead_letter(&self, delivery: &Delivery) -> Disposition {
        let buried = match Message::decode(&delivery.body) {
            Some(Message::Evaluate { job, evaluation }) => self.bury_evaluation(job, &evaluation).await,
            Some(Message::Execute { job, execution }) => self.bury_offer(job, execution).await,
            None => self.bury_other(&delivery.body).await,
        };
        buried.map(|()| Disposition::Done).unwrap_or_else(|error| {
            tracing::error!(%error, "a dead letter could not be dealt with");
            Disposition::Retry(self.config.broker.visibility)
        })
    }

    /// One that fails nothing has an id of its own, or it would replace the letter that can start the job again.
    fn letter(&self, job: JobId, failed_version: Option<u32>, reason: &str) -> DeadLetter {
        let id = failed_version.map_or_else(|| job.to_string(), |version| format!("{job}-v{version}"));
        DeadLetter {
            id,
            at: self.clock.now(),
            reason: reason.to_owned(),
            job: Some(job),
            failed_version,
            intake_blob: None,
        }
    }

    /// Does without the scheduler, which may be what is broken.
    async fn bury_evaluation(&self, id: JobId, evaluation: &str) -> Result<(), Error> {
        for round in 0..CONFLICT_ROUNDS {
            let (evaluations, slot) = self.store.evaluations(id).await?;
            // A copy of the message got through meanwhile.
            if evaluations.iter().all(|stored| stored.id != evaluation) {
                return Ok(());
            }
            let mut changes = Changes::default();
            changes.remove_evaluation(id, evaluation);
            changes.free_slot(id, slot.map(|slot| slot.token));
            let mut used_up = None;
            match self.store.job(id).await {
                Ok(Some(job)) => {
                    let tries = self.config.broker.max_receives;
                    let reason = format!("the scheduler could not evaluate the job in {tries} deliveries");
                    tracing::error!(job = %id, "{reason}");
                    changes.save_dead_letter(&self.letter(id, live_version(&job), &reason));
                    self.fail_outright(&job, reason, &mut changes);
                    used_up = Some(job).filter(|job| job.single_use);
                }
                Ok(None) => {}
                // It cannot be failed, and trying again would only fill the dead-letter queue with copies.
                Err(error @ store::Error::Malformed { .. }) => {
                    tracing::error!(job = %id, %error, "a job was set aside");
                    changes.save_dead_letter(&self.letter(id, None, &error.to_string()));
                }
                Err(error) => return Err(error.into()),
            }
            if self.commit(changes).await?.is_ok() {
                if let Some(job) = used_up {
                    self.discard_large_task(&job).await;
                }
                return Ok(());
            }
            self.clock.back_off(round).await;
        }
        Err(Error::Contended)
    }

    fn fail_outright(&self, before: &Job, reason: String, changes: &mut Changes) {
        if before.state.is_final() {
            return;
        }
        let now = self.clock.now();
        let event = Event { at: now, version: before.version, execution: None, message: format!("failed: {reason}") };
        let mut job = Job { state: JobState::Failed, reason, finished_at: Some(now), ..before.clone() };
        job.withhold("the job could not be scheduled");
        changes.save_job(&mut job, &[event]);
        Self::release_if_ended(before, &job, changes);
        // If the scheduler recovers, this closes the job's executions.
        self.evaluate_after(&job, Trigger::JobCancel, changes);
    }

    async fn bury_offer(&self, job: JobId, id: ExecutionId) -> Result<(), Error> {
        let Some((job, mut execution, _)) = self.store.offer(job, id).await?.filter(|(_, e, _)| e.is_pending()) else {
            return Ok(());
        };
        let reason = "workers received the execution again and again, and none could claim it";
        tracing::error!(job = %job.id, execution = %id, "{reason}");
        let mut changes = Changes::default();
        changes.save_dead_letter(&self.letter(job.id, live_version(&job), reason));
        self.commit(changes).await?.ok();
        execution.state = ExecutionState::Ended(Outcome::new(self.clock.now(), Cause::Platform, reason));
        if self.save_and_evaluate(&mut execution, job.rules.priority).await? { Ok(()) } else { Err(Error::Contended) }
    }

    /// An intake request, or something unreadable. It may hold credentials, so it is kept sealed.
    async fn bury_other(&self, body: &str) -> Result<(), Error> {
        let id: String = sha256_hex(body).chars().take(32).collect();
        let key = format!("dead-letters/{id}");
        self.blobs.put(&key, self.sealing.seal(&key, &body)?.as_bytes().to_vec().into()).await?;
        let reason =
            "an intake request that could not be admitted in time, or a message that cannot be read".to_owned();
        tracing::error!(letter = id, "{reason}");
        let mut changes = Changes::default();
        let at = self.clock.now();
        changes.save_dead_letter(&DeadLetter {
            id,
            at,
            reason,
            job: None,
            failed_version: None,
            intake_blob: Some(key),
        });
        self.commit(changes).await.map(drop)
    }

    /// Runs the jobs that dead letters failed again, as new versions, and puts other messages back on the intake queue.
    pub async fn redrive(&self) -> Result<Redriven, Error> {
        Ok(self.redrive_and_report().await?.done)
    }

    /// As [`Self::redrive`], and names the letters that stay.
    pub async fn redrive_and_report(&self) -> Result<RedriveReport, Error> {
        let (mut report, mut after) = (RedriveReport::default(), None);
        for _ in 0..MAX_REDRIVE_PAGES {
            let page = self.store.dead_letters(after.as_deref(), REDRIVE_PAGE).await?;
            for letter in &page.items {
                match self.redrive_one(letter).await? {
                    Ok(()) => report.done.redriven += 1,
                    // This passes, and the letter is the only way to start the job again.
                    Err(refusal @ Refusal::QuotaFull(_)) => {
                        report.kept.push(format!("{}: {refusal}", letter.id));
                        continue;
                    }
                    Err(refusal) => report.done.dropped.push(format!("{}: {refusal}", letter.id)),
                }
                self.remove_letter(letter).await?;
            }
            after = page.next;
            // Callers go on while there are more, so that is said only by a call that got somewhere.
            let has_removed_any = report.done.redriven > 0 || !report.done.dropped.is_empty();
            if has_removed_any || after.is_none() {
                report.done.more = after.is_some();
                break;
            }
        }
        Ok(report)
    }

    async fn remove_letter(&self, letter: &DeadLetter) -> Result<(), Error> {
        let mut changes = Changes::default();
        changes.remove_dead_letter(&letter.id);
        self.commit(changes).await?.ok();
        if let Some(key) = &letter.intake_blob {
            self.blobs.delete_prefix(key).await?;
        }
        Ok(())
    }

    async fn redrive_one(&self, letter: &DeadLetter) -> Result<Result<(), Refusal>, Error> {
        match (letter.job, letter.failed_version, &letter.intake_blob) {
            (Some(job), Some(version), _) => Ok(self.restart_failed(job, version).await?.map(drop)),
            (Some(job), None, _) => {
                self.enqueue(self.evaluation(job, "redrive".into(), Trigger::Redrive, 0, self.clock.now())).await?;
                Ok(Ok(()))
            }
            (None, _, Some(key)) => {
                let sealed = match self.blobs.get(key, None).await {
                    Err(blobs::Error::NotFound) => return Ok(Err(Refusal::Gone)),
                    found => blobs::collect(found?).await?,
                };
                let body = self.sealing.open(key, &crate::crypto::Sealed::from_bytes(sealed))?;
                Ok(Ok(self.queue.send(&QueueName::Intake, &[Outgoing { body, delay: Duration::ZERO }]).await?))
            }
            (None, _, None) => Ok(Err(Refusal::Gone)),
        }
    }
}
