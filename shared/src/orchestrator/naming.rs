//! What a submission is to the job that has its name: the next version of that job, or a job of its own.
//!
//! A job that reads private data never shares its id with another run. So an owner who approves an id approves the
//! run that they saw, and each run keeps its results and its receipt.

use super::{Error, Orchestrator, Refusal, Submission};
use crate::Timestamp;
use crate::job::{Ending, Event, Job, JobState, RESTARTS};
use crate::store::{Changes, Name, Trigger};

/// The name that a submission comes under, and the job that has it.
#[derive(Default)]
pub(super) struct Naming {
    name: Option<Name>,
    is_restart: bool,
    /// The submission's place among queued messages.
    order: Option<Timestamp>,
    /// A later message has been admitted under the name.
    is_overtaken: bool,
}

impl Orchestrator {
    pub(super) async fn naming(&self, submission: &Submission, order: Option<Timestamp>) -> Result<Naming, Error> {
        let Submission { owner, spec, purchase, .. } = submission;
        if let Some(id) = purchase.as_ref().and_then(|purchase| purchase.restart) {
            let name = match self.store.job(id).await?.filter(|job| job.owner == *owner && job.ocean.is_some()) {
                Some(job) => Some(self.store.ocean_name(job).await?),
                None => None,
            };
            return Ok(Naming { name, is_restart: true, ..Naming::default() });
        }
        let Some(text) = &spec.name else { return Ok(Naming::default()) };
        let name = self.store.job_name(*owner, &spec.namespace, text).await?;
        let latest = if order.is_some() { self.store.message_order(&name).await? } else { None };
        Ok(Naming { name: Some(name), is_restart: false, order, is_overtaken: order < latest })
    }

    /// Passes the name to `job`, which has been saved in `changes`.
    pub(super) fn take_name(&self, naming: &Naming, job: &Job, changes: &mut Changes) {
        let Some(name) = naming.name.as_ref().filter(|_| !naming.is_overtaken) else { return };
        if let Some(order) = naming.order {
            changes.save_message_order(name, order, self.clock.now());
        }
        // An update writes the name too, so that it cannot pass to another job at the same moment.
        changes.give_name(name, job.id);
        // As an update would have, this ends a job that reads no private data.
        let is_replaced = |before: &&Job| before.id != job.id && before.oversight.is_none() && !before.state.is_final();
        if let Some(before) = naming.holder().filter(is_replaced) {
            let reason = format!("replaced by job {}", job.id);
            let event =
                Event { at: self.clock.now(), version: before.version, execution: None, message: reason.clone() };
            let mut stopped = before.clone();
            stopped.ending.get_or_insert(Ending { state: JobState::Stopped, reason });
            changes.save_job(&mut stopped, &[event]);
            self.evaluate_after(&stopped, Trigger::JobCancel, changes);
        }
    }
}

impl Naming {
    fn holder(&self) -> Option<&Job> {
        self.name.as_ref()?.job.as_ref()
    }

    /// The job of which `job` is the next version, if it is not one of its own.
    pub(super) fn earlier_version_of(&self, job: &Job) -> Option<&Job> {
        self.holder().filter(|before| before.id == job.id)
    }

    /// Gives the draft its id and version.
    pub(super) fn place(&self, mut draft: Job, force: bool) -> Result<Job, Refusal> {
        let Some(before) = self.holder() else {
            return if self.is_restart { Err(Refusal::NoSuchJob) } else { Ok(draft) };
        };
        let is_separate = draft.oversight.is_some() || before.oversight.is_some();
        if self.is_overtaken {
            return if is_separate { Ok(draft) } else { Err(Refusal::WrongVersion(before.version)) };
        }
        if self.is_restart && !matches!(before.state, JobState::Stopped | JobState::Failed) {
            return Err(Refusal::WrongState(before.state));
        }
        // A next version would call off the deletion of this one's results.
        if before.delete_requested && (self.is_restart || !(before.removed || is_separate)) {
            return Err(Refusal::Gone);
        }
        let is_under_way = !before.state.is_final() && (before.ending.is_none() || !is_separate);
        if before.spec_digest == draft.spec_digest && is_under_way && !force {
            return Err(Refusal::Unchanged(before.id));
        }
        if !is_separate {
            let version = before.version + 1;
            let &Job { id, revision, created_at, timer, .. } = before;
            return Ok(Job { id, revision, created_at, timer, version, task_version: version, ..draft });
        }
        if self.is_restart {
            draft.name = Some(before.ocean_id().to_string());
            draft.meta.insert(RESTARTS.to_owned(), before.id.to_string());
        }
        Ok(draft)
    }
}
