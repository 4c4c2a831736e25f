//! Results among the blobs. They exist for readers only once an execution's outcome names them.

use std::ops::Range;
use std::path::Path;

use futures::{StreamExt, TryStreamExt, stream};

use super::{Error, Orchestrator};
use crate::blobs::{self, ByteStream};
use crate::job::{Execution, ExecutionId, Job, JobId, Manifest, Release, ResultFile};

/// A longer manifest would make every write of the job dear.
const MAX_INLINE_MANIFEST_BYTES: usize = 4 << 10;
/// A download reads only its own page, or fetching all files would cost the square of their number.
const FILES_PER_PAGE: usize = 100;
const PAGES_AT_ONCE: usize = 16;

/// Execution ids start with their version, so this covers a version's results and its task.
pub(super) fn version_prefix(job: JobId, version: u32) -> String {
    format!("jobs/{job}/v{version}-")
}

fn folder(job: JobId, execution: ExecutionId) -> String {
    format!("jobs/{job}/{execution}/")
}

fn manifest_key(job: JobId, execution: ExecutionId, page: usize) -> String {
    format!("{}manifest-{page}", folder(job, execution))
}

pub(super) fn file_key(job: JobId, execution: ExecutionId, index: usize) -> String {
    format!("{}{index}", folder(job, execution))
}

fn malformed(error: serde_json::Error) -> blobs::Error {
    blobs::Error::Unavailable(format!("a manifest is malformed: {error}"))
}

impl Orchestrator {
    /// `index` is the file's place in the manifest. An empty file needs no blob.
    pub async fn save_result(
        &self,
        job: JobId,
        execution: ExecutionId,
        index: usize,
        file: &ResultFile,
        from: &Path,
    ) -> Result<(), Error> {
        if file.size > 0 {
            self.blobs.put_file(&file_key(job, execution, index), from).await?;
        }
        Ok(())
    }

    /// A worker that died leaves its multipart uploads open, and so does a request to start one whose answer was lost.
    /// S3 charges for them until the bucket's lifecycle rule acts.
    pub async fn abort_stray_uploads(&self, job: JobId, execution: ExecutionId, saved: &[ResultFile]) {
        let may_have_any = execution.attempt > 1 || saved.iter().any(|file| file.size > blobs::PART_BYTES);
        let Some(bucket) = self.blobs.bucket().filter(|_| may_have_any) else { return };
        let attempts = format!("{}p{}-", version_prefix(job, execution.version), execution.partition);
        if let Err(error) = bucket.abort_uploads(&attempts).await {
            tracing::warn!(%error, "unfinished uploads are left to the bucket's lifecycle rule");
        }
    }

    pub async fn save_manifest(
        &self,
        job: JobId,
        execution: ExecutionId,
        files: &[ResultFile],
    ) -> Result<Manifest, Error> {
        let encoded = serde_json::to_vec(files).map_err(malformed)?;
        if encoded.len() <= MAX_INLINE_MANIFEST_BYTES {
            return Ok(Manifest::Inline(files.to_vec()));
        }
        for (page, files) in files.chunks(FILES_PER_PAGE).enumerate() {
            let encoded = serde_json::to_vec(files).map_err(malformed)?;
            self.blobs.put(&manifest_key(job, execution, page), encoded.into()).await?;
        }
        Ok(Manifest::Stored { pages: files.len().div_ceil(FILES_PER_PAGE) })
    }

    /// For a worker whose uploads will never be named by an outcome.
    pub async fn discard_results(&self, job: JobId, execution: ExecutionId) -> Result<(), Error> {
        Ok(self.blobs.delete_prefix(&folder(job, execution)).await?)
    }

    /// Empty if the execution released nothing, or the job's results are held back, expired or deleted.
    pub async fn result_files(&self, job: &Job, execution: &Execution) -> Result<Vec<ResultFile>, Error> {
        self.result_files_in(job, execution, 0..usize::MAX).await
    }

    /// Those at these places of the list.
    pub async fn result_files_in(
        &self,
        job: &Job,
        execution: &Execution,
        places: Range<usize>,
    ) -> Result<Vec<ResultFile>, Error> {
        if job.shows(execution) { self.manifest(job, execution, places).await } else { Ok(Vec::new()) }
    }

    pub(super) async fn manifest(
        &self,
        job: &Job,
        execution: &Execution,
        places: Range<usize>,
    ) -> Result<Vec<ResultFile>, Error> {
        let manifest = execution.outcome().and_then(|outcome| outcome.results.as_ref());
        let (files, skipped) = match manifest.filter(|_| !job.results_are_gone(self.clock.now())) {
            None => return Ok(Vec::new()),
            Some(Manifest::Inline(files)) => (files.clone(), places.start),
            Some(Manifest::Stored { pages }) => {
                let wanted = places.start / FILES_PER_PAGE..places.end.div_ceil(FILES_PER_PAGE).min(*pages);
                let read = stream::iter(wanted).map(|page| self.manifest_page(job.id, execution.id, page));
                match read.buffered(PAGES_AT_ONCE).try_concat().await {
                    // An earlier version's results may have expired before the job was submitted again.
                    Err(blobs::Error::NotFound) => return Ok(Vec::new()),
                    files => (files?, places.start % FILES_PER_PAGE),
                }
            }
        };
        Ok(files.into_iter().skip(skipped).take(places.len()).collect())
    }

    async fn manifest_page(
        &self,
        job: JobId,
        execution: ExecutionId,
        page: usize,
    ) -> Result<Vec<ResultFile>, blobs::Error> {
        let bytes = blobs::collect(self.blobs.get(&manifest_key(job, execution, page), None).await?).await?;
        serde_json::from_slice(&bytes).map_err(malformed)
    }

    /// `file` is the entry at `index` of [`Self::result_files`], and `range` lies inside it.
    pub async fn open_result(
        &self,
        execution: &Execution,
        index: usize,
        file: &ResultFile,
        range: Option<Range<u64>>,
    ) -> Result<ByteStream, Error> {
        if file.size == 0 {
            return Ok(stream::empty().boxed());
        }
        Ok(self.blobs.get(&file_key(execution.job, execution.id, index), range).await?)
    }

    /// Where a client can fetch the file without going through us, if the storage offers that.
    pub async fn result_url(
        &self,
        execution: &Execution,
        index: usize,
        disposition: &str,
    ) -> Result<Option<String>, Error> {
        Ok(self.blobs.download_url(&file_key(execution.job, execution.id, index), disposition).await?)
    }

    /// Nobody can read them any more. If this fails they stay until the job expires or is deleted.
    pub(super) async fn discard_if_withheld(&self, before: &Job, job: &Job) {
        if job.has_ended_since(before)
            && matches!(job.release(), Some(Release::Withheld { .. }))
            && let Err(error) = self.blobs.delete_prefix(&version_prefix(job.id, job.version)).await
        {
            tracing::warn!(%error, job = %job.id, "withheld results were left behind");
        }
    }

    /// By version, so that one submitted meanwhile is not touched.
    pub(super) async fn delete_results(&self, job: &Job) -> Result<(), Error> {
        for version in 1..=job.version {
            self.blobs.delete_prefix(&version_prefix(job.id, version)).await?;
        }
        Ok(self.store.delete_logs(job.id).await?)
    }
}
