//! What an owner can do to a job once it is admitted: stop it, run it again, delete its results.

use super::{CONFLICT_ROUNDS, Error, Orchestrator, Refusal};
use crate::job::{Ending, Event, Job, JobId, JobState, Progress};
use crate::store::{Changes, Trigger};

fn expect_version(job: &Job, version: Option<u32>) -> Result<(), Refusal> {
    if version.is_some_and(|version| version != job.version) { Err(Refusal::WrongVersion(job.version)) } else { Ok(()) }
}

fn ask_to_stop(job: &mut Job, reason: &str) {
    if !job.state.is_final() {
        job.ending.get_or_insert_with(|| Ending { state: JobState::Stopped, reason: reason.to_owned() });
    }
}

impl Orchestrator {
    /// Stopping a stopped job changes nothing. With `version`, a later version is left alone.
    pub async fn stop(&self, id: JobId, version: Option<u32>, reason: &str) -> Result<Result<Job, Refusal>, Error> {
        self.change(id, Trigger::JobCancel, &format!("stop requested: {reason}"), |job| {
            expect_version(job, version)?;
            if matches!(job.state, JobState::Completed | JobState::Failed) {
                return Err(Refusal::WrongState(job.state));
            }
            ask_to_stop(job, reason);
            Ok(())
        })
        .await
    }

    /// Runs the same task as a new version. Executions of the old one are stopped.
    pub async fn rerun(&self, id: JobId, version: Option<u32>) -> Result<Result<Job, Refusal>, Error> {
        self.change(id, Trigger::JobRerun, "rerun", |job| {
            expect_version(job, version)?;
            if matches!(job.state, JobState::Pending | JobState::Queued) {
                return Err(Refusal::WrongState(job.state));
            }
            self.next_version(job)
        })
        .await
    }

    pub(super) async fn restart_failed(&self, id: JobId, version: u32) -> Result<Result<Job, Refusal>, Error> {
        self.change(id, Trigger::Redrive, "redriven by the operator", |job| {
            expect_version(job, Some(version))?;
            if job.state != JobState::Failed {
                return Err(Refusal::WrongState(job.state));
            }
            self.next_version(job)
        })
        .await
    }

    /// Stops the job if need be. Its results are unreadable from now on, and deleted as soon as it has ended.
    pub async fn delete(&self, id: JobId) -> Result<Result<Job, Refusal>, Error> {
        let marked = self.change(id, Trigger::JobCancel, "deletion requested", |job| {
            ask_to_stop(job, "deleted by its owner");
            job.delete_requested = true;
            Ok(())
        });
        let marked = marked.await?;
        // The scheduler would do this too, but "deleted" should be true by the time that it is said.
        if let Some(job) = marked.as_ref().ok().filter(|job| job.state.is_final() && !job.removed) {
            self.delete_results(job).await?;
        }
        Ok(marked)
    }

    fn next_version(&self, job: &mut Job) -> Result<(), Refusal> {
        let now = self.clock.now();
        if job.single_use {
            return Err(Refusal::SingleUse);
        }
        if job.results_are_gone(now) {
            return Err(Refusal::Gone);
        }
        job.version += 1;
        (job.state, job.reason, job.ending) = (JobState::Pending, "submitted".into(), None);
        (job.progress, job.last) = (Progress::default(), None);
        (job.submitted_at, job.finished_at) = (now, None);
        job.handover.iter_mut().for_each(|handover| handover.state = crate::job::HandoverState::Pending);
        Ok(())
    }

    /// Adds the evaluation that a change to the job causes. The job must have been saved in `changes`.
    pub(super) fn evaluate_after(&self, job: &Job, trigger: Trigger, changes: &mut Changes) {
        let id = format!("job-r{}", job.revision);
        changes.add_evaluation(self.evaluation(job.id, id, trigger, job.rules.priority, self.clock.now()));
    }

    pub(super) async fn change(
        &self,
        id: JobId,
        trigger: Trigger,
        message: &str,
        edit: impl Fn(&mut Job) -> Result<(), Refusal>,
    ) -> Result<Result<Job, Refusal>, Error> {
        self.change_with(id, trigger, message, edit, |_, _| {}).await
    }

    /// `also` adds writes that belong to the change.
    pub(super) async fn change_with(
        &self,
        id: JobId,
        trigger: Trigger,
        message: &str,
        edit: impl Fn(&mut Job) -> Result<(), Refusal>,
        also: impl Fn(&Job, &mut Changes),
    ) -> Result<Result<Job, Refusal>, Error> {
        for round in 0..CONFLICT_ROUNDS {
            let Some(before) = self.store.job(id).await? else { return Ok(Err(Refusal::NoSuchJob)) };
            let mut job = before.clone();
            match edit(&mut job) {
                Err(refusal) => return Ok(Err(refusal)),
                Ok(()) if job == before => return Ok(Ok(job)),
                Ok(()) => {}
            }
            let event =
                Event { at: self.clock.now(), version: job.version, execution: None, message: message.to_owned() };
            let mut changes = Changes::default();
            changes.save_job(&mut job, &[event]);
            self.evaluate_after(&job, trigger, &mut changes);
            also(&job, &mut changes);
            if job.version != before.version {
                self.take_holds(&job, Some(&before), &mut changes);
                changes.keep_for_handover(&before, self.clock.now());
            }
            match self.commit(changes).await?.map_err(|conflict| self.refusal_for(conflict)) {
                Ok(()) => return Ok(Ok(job)),
                Err(Some(refusal)) => return Ok(Err(refusal)),
                Err(None) => self.clock.back_off(round).await,
            }
        }
        Err(Error::Contended)
    }
}
