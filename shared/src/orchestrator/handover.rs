//! What a job that has ended gives to its destination, and the record of that.

use super::results::file_key;
use super::{Error, Orchestrator};
use crate::job::{Cause, Execution, ExecutionId, HandoverState, Job, JobState, ResultFile};
use crate::store::Trigger;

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

    /// A later version of the job is left alone.
    pub async fn record_handover(&self, job: &Job, state: HandoverState) -> Result<(), Error> {
        let message = match &state {
            HandoverState::Done { place } => format!("the results are published at {place}"),
            HandoverState::Failed { reason } => format!("the results were not published: {reason}"),
            HandoverState::Pending => return Ok(()),
        };
        let record = |stored: &mut Job| {
            if let Some(handover) = stored.handover.as_mut().filter(|_| stored.version == job.version) {
                handover.state = state.clone();
            }
            Ok(())
        };
        self.change(job.id, Trigger::JobUpdate, &message, record).await.map(drop)
    }
}
