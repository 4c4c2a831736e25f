//! Gets a job's inputs from this machine to a provider elsewhere: small ones with the job, and large ones before it.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use axum::http::Method;
use divebell_functions::wire::{Attachment, JobRequest, UploadSize};
use divebell_shared::job::{Task, Uploaded};
use divebell_shared::orchestrator::UploadProgress;
use futures::{TryStreamExt, stream};

use crate::client::Client;
use crate::job_source::JobSource;
use crate::output;
use crate::pack::{Packed, pack};

/// In base64, and with the job, they must fit a request to a function.
const MAX_ATTACHED_BYTES: u64 = 3 << 20;
/// Likewise, for a message on the intake queue.
const MAX_QUEUED_BYTES: u64 = 700 << 10;
/// Each must arrive within a minute, so more would need a faster line.
const PARTS_AT_ONCE: usize = 2;

/// Packs and uploads each input once, however many jobs have it.
pub(crate) struct LocalInputs<'a> {
    client: &'a Client,
    /// How much may go with one job.
    room: u64,
    /// By `SourcePath`.
    known: BTreeMap<String, Known>,
}

struct Known {
    name: Uploaded,
    size: u64,
    /// Kept if it is small enough to go with a job.
    bytes: Option<Vec<u8>>,
    is_uploaded: bool,
}

/// The paths of the inputs on this machine.
fn paths(source: &JobSource) -> Result<BTreeSet<&String>> {
    let mut paths = BTreeSet::new();
    for (path, read_write) in source.relative_inputs() {
        let name = shown(source, path);
        if read_write {
            bail!("the input {name} is ReadWrite, and a provider elsewhere cannot write to this machine");
        }
        ensure!(paths.insert(path), "the input {name} is used twice, and can be sent for one Target only");
    }
    Ok(paths)
}

/// The inputs of a one-line job count from the root, which a reader would not guess.
fn shown(source: &JobSource, path: &str) -> String {
    if source.base == Path::new("/") { format!("/{path}") } else { path.to_owned() }
}

fn cannot_send(source: &JobSource, path: &str) -> String {
    format!("the input {} cannot be sent", shown(source, path))
}

/// The task as a provider would have it, for its digest. That is the same however an input travels.
pub(crate) fn task_as_sent(source: &JobSource) -> Result<Task> {
    let mut request = JobRequest::default();
    for path in paths(source)? {
        let packed = pack(&source.base.join(path)).with_context(|| cannot_send(source, path))?;
        request.uploads.insert(path.clone(), packed.name);
    }
    let mut task = source.spec.task.clone();
    request.fill(&mut task);
    Ok(task)
}

impl<'a> LocalInputs<'a> {
    pub(crate) fn for_endpoint(client: &'a Client) -> Self {
        Self { client, room: MAX_ATTACHED_BYTES, known: BTreeMap::new() }
    }

    pub(crate) fn for_queue(client: &'a Client) -> Self {
        Self { room: MAX_QUEUED_BYTES, ..Self::for_endpoint(client) }
    }

    /// A request for the job. What does not fit into it has been uploaded.
    pub(crate) async fn request(&mut self, source: &JobSource) -> Result<JobRequest> {
        let mut by_size = Vec::new();
        for path in paths(source)? {
            by_size.push((self.learn(source, path).await.with_context(|| cannot_send(source, path))?, path));
        }
        // The smallest go with the job, so that a file of parameters does.
        by_size.sort();
        let mut request = source.request();
        let mut room = self.room;
        for (size, path) in by_size {
            let known = self.known.get_mut(path).with_context(|| cannot_send(source, path))?;
            if let Some(bytes) = &known.bytes {
                if size <= room {
                    room -= size;
                    request.files.insert(path.clone(), Attachment { data: bytes.clone(), archive: known.name.archive });
                    continue;
                }
                if !known.is_uploaded {
                    upload(self.client, &known.name, size, &bytes[..])
                        .await
                        .with_context(|| cannot_send(source, path))?;
                    known.is_uploaded = true;
                }
            }
            request.uploads.insert(path.clone(), known.name.clone());
        }
        Ok(request)
    }

    /// Gives the input's size. One that can go with no job is uploaded at once, so that its packed form need not stay.
    async fn learn(&mut self, source: &JobSource, path: &str) -> Result<u64> {
        let vacant = match self.known.entry(path.to_owned()) {
            Entry::Occupied(known) => return Ok(known.get().size),
            Entry::Vacant(vacant) => vacant,
        };
        let Packed { name, size, mut content } = pack(&source.base.join(path))?;
        content.rewind()?;
        let bytes = if size <= self.room {
            let mut bytes = Vec::new();
            content.read_to_end(&mut bytes)?;
            Some(bytes)
        } else {
            upload(self.client, &name, size, content).await?;
            None
        };
        vacant.insert(Known { name, size, is_uploaded: bytes.is_none(), bytes });
        Ok(size)
    }
}

async fn upload(client: &Client, name: &Uploaded, size: u64, mut content: impl Read) -> Result<()> {
    let target = format!("/api/v1/uploads/{}", name.sha256);
    let progress: UploadProgress = client.put(&target, &UploadSize::new(size)).await?;
    if progress.stored {
        return Ok(());
    }
    ensure!(progress.part_bytes > 0, "the provider asks for empty parts");
    let bar = output::progress(size, "uploading {wide_bar} {bytes}/{total_bytes} {bytes_per_sec}");
    let parts = (0..size.div_ceil(progress.part_bytes)).map(|index| {
        let mut part = Vec::new();
        content.by_ref().take(progress.part_bytes).read_to_end(&mut part)?;
        Ok((format!("{target}/parts/{index}"), part))
    });
    let send = async |(target, part): (String, Vec<u8>)| {
        let length = part.len() as u64;
        client.send(Method::PUT, &target, part).await?;
        bar.inc(length);
        anyhow::Ok(())
    };
    let sent = stream::iter(parts).try_for_each_concurrent(PARTS_AT_ONCE, send).await;
    bar.finish_and_clear();
    sent?;
    client.post::<UploadProgress>(&target, &()).await.map(drop)
}
