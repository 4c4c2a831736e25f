//! Keeps a job's task sealed: in its item if it is small, among the blobs if not. Its executions' evidence too.

use super::results::version_prefix;
use super::{Error, Orchestrator};
use crate::blobs;
use crate::crypto::{Sealed, random_hex};
use crate::job::{Execution, ExecutionId, Job, JobId, Task};
use crate::receipt::Evidence;
use crate::store::StoredTask;

/// DynamoDB bills each kilobyte written, twice over in a transaction.
const MAX_INLINE_BYTES: usize = 16 << 10;

fn context(job: &Job) -> String {
    format!("task/{}/{}", job.id, job.task_version)
}

fn blob_prefix(job: &Job) -> String {
    format!("{}task-", version_prefix(job.id, job.task_version))
}

impl Orchestrator {
    pub(super) async fn seal_task(&self, job: &Job, task: &Task) -> Result<StoredTask, Error> {
        let sealed = self.sealing.seal(&context(job), task)?;
        if sealed.as_bytes().len() <= MAX_INLINE_BYTES {
            return Ok(StoredTask::Inline(sealed));
        }
        // Two submissions may race for one version, and the loser must not overwrite the winner's.
        let key = format!("{}{}", blob_prefix(job), random_hex::<8>());
        self.blobs.put(&key, sealed.as_bytes().to_vec().into()).await?;
        Ok(StoredTask::Blob(key))
    }

    pub(super) async fn discard_task(&self, task: &StoredTask) {
        if let StoredTask::Blob(key) = task
            && let Err(error) = self.blobs.delete_prefix(key).await
        {
            tracing::warn!(%error, key, "the task of a refused submission was left behind");
        }
    }

    /// Comes before the commit that removes the task's item, so that a failure here is tried again.
    pub(super) async fn delete_large_task(&self, job: &Job) -> Result<(), Error> {
        if let Some(StoredTask::Blob(key)) = self.store.task(job).await? {
            self.blobs.delete_prefix(&key).await?;
        }
        Ok(())
    }

    /// Comes after such a commit, where the task must stay if that is refused. If this fails, the blob goes with the
    /// job's results.
    pub(super) async fn discard_large_task(&self, job: &Job) {
        if let Err(error) = self.blobs.delete_prefix(&blob_prefix(job)).await {
            tracing::warn!(%error, job = %job.id, "a task that cannot run again was left behind");
        }
    }

    pub fn seal_evidence(
        &self,
        job: JobId,
        execution: ExecutionId,
        evidence: &Evidence,
    ) -> Result<Sealed<Evidence>, Error> {
        Ok(self.sealing.seal(&format!("evidence/{job}/{execution}"), evidence)?)
    }

    /// `None` if the execution's program never ran, or its worker was lost.
    pub fn evidence(&self, execution: &Execution) -> Result<Option<Evidence>, Error> {
        let sealed = execution.outcome().and_then(|outcome| outcome.evidence.as_ref());
        let context = format!("evidence/{}/{}", execution.job, execution.id);
        Ok(sealed.map(|sealed| self.sealing.open(&context, sealed)).transpose()?)
    }

    pub(super) async fn open_task(&self, job: &Job, task: &StoredTask) -> Result<Task, Error> {
        let sealed = match task {
            StoredTask::Inline(sealed) => sealed.clone(),
            StoredTask::Blob(key) => Sealed::from_bytes(blobs::collect(self.blobs.get(key, None).await?).await?),
        };
        Ok(self.sealing.open(&context(job), &sealed)?)
    }
}
