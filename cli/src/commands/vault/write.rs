//! `divebell vault write`: hashes a file, signs for it, and sends it in one request or in parts.

use std::io::SeekFrom;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use axum::http::Method;
use divebell_functions::wire::{EventView, NewUpload};
use divebell_shared::Clock;
use divebell_shared::blobs::ByteStream;
use divebell_shared::text::printable;
use divebell_shared::vault::{
    Content, ContentHasher, FileName, MAX_FILE_BYTES, Refusal, UploadPlan, UploadState, VaultName, parse_time,
    write_digest,
};
use futures::{StreamExt, TryStreamExt, stream};
use indicatif::ProgressBar;
use tokio::io::{AsyncReadExt, AsyncSeekExt};
use tokio_util::io::ReaderStream;

use super::{EVENT_HEADING, event_row};
use crate::client::{Client, is_not_found};
use crate::output;

/// In base64, it still fits a function's request.
const MAX_DIRECT_BYTES: u64 = 4_000_000;
const PARTS_AT_ONCE: usize = 4;
const BUFFER_BYTES: usize = 256 << 10;
const ASK_EVERY: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub(crate) struct Args {
    vault: VaultName,
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The time that the data is about: Unix seconds, a date, or RFC 3339 [default: now]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    timestamp: Option<u64>,
}

impl Args {
    pub(super) async fn run(self, client: &Client, as_json: bool) -> Result<()> {
        let mut events = Vec::new();
        for path in &self.files {
            let bar = output::progress(0, "{msg} {wide_bar} {bytes}/{total_bytes} {bytes_per_sec}");
            let event = self.write(client, path, &bar).await;
            bar.finish_and_clear();
            events.push(event.with_context(|| format!("cannot write {}", path.display()))?);
        }
        output::list(as_json, EVENT_HEADING, &events, event_row)
    }

    async fn write(&self, client: &Client, path: &Path, bar: &ProgressBar) -> Result<EventView> {
        let name = path.file_name().and_then(|name| name.to_str()).context("its name is not UTF-8")?;
        let filename: FileName = name.parse().map_err(|cause| anyhow!("{cause}"))?;
        let Content { cid, size, .. } = hash(path, bar)?;
        let (vault, timestamp) = (&self.vault, self.timestamp.unwrap_or_else(|| Clock::system().now().secs()));
        let first = format!("/vaults/{vault}/events/{cid}");
        let at = format!("{first}?filename={}", filename.escaped());
        if let Some(first) = find(client, &first).await? {
            // A provider that keeps one name for the same bytes answers with that one.
            if let Some(event) = find(client, &at).await?.filter(|event| event.filename == filename) {
                bar.suspend(|| eprintln!("{} is in the vault already", path.display()));
                return Ok(event);
            }
            let (path, other) = (path.display(), first.filename);
            bar.suspend(|| eprintln!("the bytes of {path} are in the vault already, as {other}; adding this name too"));
        }
        let signature = client.key.sign(write_digest(vault, &filename, timestamp, cid)).to_hex();
        let query = format!("cid={cid}&filename={}&timestamp={timestamp}&signature={signature}", filename.escaped());
        let (uploads, mut plan) = (format!("/vaults/{vault}/uploads"), None);
        if size > MAX_DIRECT_BYTES {
            plan = client
                .post(&uploads, &NewUpload { cid, size, filename: filename.clone(), timestamp, signature })
                .await?;
        }
        bar.reset();
        bar.set_message("sending");
        match plan {
            Some(plan) => send_parts(client, &uploads, plan, path, size, bar).await?,
            None => {
                let target = format!("/vaults/{vault}/events?{query}");
                client.upload(Method::POST, &target, size, || read(path, 0..size, bar)).await?;
            }
        }
        let event: EventView = client.get(&at).await?;
        ensure!(
            event.filename == filename,
            "this provider keeps the same bytes under one name only: {}",
            event.filename
        );
        Ok(event)
    }
}

async fn find(client: &Client, target: &str) -> Result<Option<EventView>> {
    match client.get(target).await {
        Err(error) if is_not_found(&error) => Ok(None),
        found => found.map(Some),
    }
}

fn hash(path: &Path, bar: &ProgressBar) -> Result<Content> {
    let about = path.metadata()?;
    ensure!(about.is_file(), "it is not a file");
    ensure!(about.len() > 0, Refusal::Empty);
    ensure!(about.len() <= MAX_FILE_BYTES, Refusal::TooLarge);
    bar.set_length(about.len());
    bar.set_message("hashing");
    let (file, mut hasher) = (std::fs::File::open(path)?, ContentHasher::default());
    std::io::copy(&mut std::io::BufReader::with_capacity(BUFFER_BYTES, bar.wrap_read(file)), &mut hasher)?;
    Ok(hasher.finish())
}

fn read(path: &Path, range: Range<u64>, bar: &ProgressBar) -> ByteStream {
    let (path, bar) = (path.to_owned(), bar.clone());
    let open = async move {
        let mut file = tokio::fs::File::open(path).await?;
        file.seek(SeekFrom::Start(range.start)).await?;
        std::io::Result::Ok(ReaderStream::with_capacity(file.take(range.end - range.start), BUFFER_BYTES))
    };
    stream::once(open).try_flatten().inspect_ok(move |chunk| bar.inc(chunk.len() as u64)).boxed()
}

async fn send_parts(
    client: &Client,
    uploads: &str,
    plan: UploadPlan,
    path: &Path,
    size: u64,
    bar: &ProgressBar,
) -> Result<()> {
    let put = |(index, url): (u64, String)| async move {
        let start = index.saturating_mul(plan.part_bytes).min(size);
        let end = start.saturating_add(plan.part_bytes).min(size);
        client.upload(Method::PUT, &url, end - start, || read(path, start..end, bar)).await
    };
    stream::iter((0..).zip(plan.urls)).map(Ok).try_for_each_concurrent(PARTS_AT_ONCE, put).await?;
    bar.set_message("waiting for the provider to verify it");
    let upload = format!("{uploads}/{}", plan.id);
    let mut state = client.post(&upload, &()).await?;
    loop {
        match state {
            UploadState::Stored { .. } => return Ok(()),
            UploadState::Refused { reason } => bail!("{}", printable(&reason, 300)),
            UploadState::Open | UploadState::Verifying => tokio::time::sleep(ASK_EVERY).await,
        }
        state = client.get(&upload).await?;
    }
}
