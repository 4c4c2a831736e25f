//! What a job that has ended gives to its destination, and the record of that.

use super::results::file_key;
use super::{CONFLICT_ROUNDS, Error, Orchestrator};
use crate::job::{Cause, Event, Execution, ExecutionId, HandoverState, Job, JobId, JobState, ResultFile};
use crate::store::{Changes, Trigger};

const PAGE: usize = 100;

/// A result that its job's owner may have.
pub struct Released {
    pub partition: u32,
    pub file: ResultFile,
    /// Its key among the blobs.
    pub key: String,
}

impl Orchestrator {
    /// The results of each execution that exited with 0. The inner error says why there are none.
    pub async fn released(&self, job: &Job) -> Result<Result<Vec<Released>, String>, Error> {
        let files = self.released_by_execution(job).await?;
        Ok(files.map(|files| files.into_iter().map(|(_, released)| released).collect()))
    }

    /// As [`Self::released`], with the execution that made each.
    pub async fn released_by_execution(
        &self,
        job: &Job,
    ) -> Result<Result<Vec<(ExecutionId, Released)>, String>, Error> {
        if job.state != JobState::Completed {
            return Ok(Err(format!(
                "the job {}",
                if job.state == JobState::Failed { "failed" } else { "was stopped" }
            )));
        }
        let succeeded = |execution: &&Execution| {
            job.exit_code_of(execution) == Some(0) && execution.outcome().is_some_and(|end| end.cause == Cause::Exited)
        };
        let (mut released, mut after) = (Vec::new(), None);
        loop {
            let page = self.store.closed_executions(job.id, Some(job.version), after.as_deref(), PAGE).await?;
            for execution in page.items.iter().filter(succeeded) {
                let (partition, files) = (execution.id.partition, self.result_files(job, execution).await?);
                let entry = |(index, file)| Released { partition, file, key: file_key(job.id, execution.id, index) };
                released.extend(files.into_iter().enumerate().map(entry).map(|file| (execution.id, file)));
            }
            after = page.next;
            if after.is_none() {
                let nothing = "no execution exited with 0, or its results are gone";
                return Ok(if released.is_empty() { Err(nothing.into()) } else { Ok(released) });
            }
        }
    }

    /// The job as it was at the end of `version`, for publishing that version's results. `None` if a later version has
    /// come, and they are not waiting to be published.
    pub async fn job_to_hand_over(&self, id: JobId, version: u32) -> Result<Option<Job>, Error> {
        let Some(current) = self.store.job(id).await? else { return Ok(None) };
        if current.version == version {
            return Ok(Some(current));
        }
        // A deletion covers every version.
        let (delete_requested, removed) = (current.delete_requested, current.removed);
        let kept = self.store.kept_for_handover(id, version).await?;
        Ok(kept.map(|job| Job {
            delete_requested: delete_requested || job.delete_requested,
            removed: removed || job.removed,
            ..job
        }))
    }

    /// If the job has a later version by now, only its history tells.
    pub async fn record_handover(&self, job: &Job, state: HandoverState) -> Result<(), Error> {
        let message = match &state {
            HandoverState::Done { place } => format!("the results are published at {place}"),
            HandoverState::Failed { reason } => format!("the results were not published: {reason}"),
            HandoverState::Pending => return Ok(()),
        };
        for round in 0..CONFLICT_ROUNDS {
            let Some(mut stored) = self.store.job(job.id).await? else { return Ok(()) };
            let mut changes = Changes::default();
            if stored.version == job.version {
                let Some(handover) = stored.handover.as_mut().filter(|handover| handover.state != state) else {
                    return Ok(());
                };
                handover.state = state.clone();
            } else if self.store.kept_for_handover(job.id, job.version).await?.is_some() {
                changes.remove_handover(job);
            } else {
                return Ok(());
            }
            let event = Event { at: self.clock.now(), version: job.version, execution: None, message: message.clone() };
            changes.save_job(&mut stored, &[event]);
            self.evaluate_after(&stored, Trigger::JobUpdate, &mut changes);
            if self.commit(changes).await?.is_ok() {
                return Ok(());
            }
            self.clock.back_off(round).await;
        }
        Err(Error::Contended)
    }
}
