//! Keeps what a job was admitted with, for its data owners. It is sealed, since parameters may be private.

use super::{Error, Orchestrator};
use crate::blobs;
use crate::crypto::{Sealed, random_hex};
use crate::job::{JobId, RunRecord};
use crate::store::StoredRun;

fn summary_context(job: JobId) -> String {
    format!("record-summary/{job}")
}

impl Orchestrator {
    /// A long record goes among the blobs, outside the job's own folder, since it outlasts the results.
    pub(super) async fn seal_run_record(&self, job: JobId, record: &RunRecord) -> Result<StoredRun, Error> {
        let summary = record.summary();
        let whole = (summary != *record).then(|| format!("records/{job}-{}", random_hex::<8>()));
        if let Some(key) = &whole {
            self.blobs.put(key, self.sealing.seal(key, record)?.as_bytes().to_vec().into()).await?;
        }
        Ok(StoredRun { summary: self.sealing.seal(&summary_context(job), &summary)?, whole })
    }

    pub(super) async fn discard_run_record(&self, record: &StoredRun) {
        if let Some(key) = &record.whole
            && let Err(error) = self.blobs.delete_prefix(key).await
        {
            tracing::warn!(%error, key, "the record of a refused submission was left behind");
        }
    }

    /// What the job was admitted with, with long lists and texts cut short. `None` if no such record was kept.
    pub async fn run_summary(&self, job: JobId, version: u32) -> Result<Option<RunRecord>, Error> {
        let Some(stored) = self.store.stored_run(job, version).await? else { return Ok(None) };
        Ok(Some(self.sealing.open(&summary_context(job), &stored.summary)?))
    }

    /// The whole of what the job was admitted with. `None` if no such record was kept.
    pub async fn run_record(&self, job: JobId, version: u32) -> Result<Option<RunRecord>, Error> {
        let Some(stored) = self.store.stored_run(job, version).await? else { return Ok(None) };
        let Some(key) = &stored.whole else {
            return Ok(Some(self.sealing.open(&summary_context(job), &stored.summary)?));
        };
        let sealed = Sealed::from_bytes(blobs::collect(self.blobs.get(key, None).await?).await?);
        Ok(Some(self.sealing.open(key, &sealed)?))
    }
}
