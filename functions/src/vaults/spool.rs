//! Receives a write's body into a temporary file, and hashes it on the way.
//!
//! No thread waits for a client: one is taken for each batch of bytes that has come.

use std::io::Write;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use divebell_shared::job::format_bytes;
use divebell_shared::vault::{Content, ContentHasher};
use futures::StreamExt;
use tempfile::NamedTempFile;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

use crate::body;
use crate::bounds::{Pool, Share, Threads};
use crate::error::{ApiError, Result};
use crate::server::{Connection, Stage};

const MAX_SPOOLS: usize = 64;
const MAX_UNPROVED_DISK_BYTES: usize = 4 << 30;
const MAX_SIGNED_DISK_BYTES: usize = 20 << 30;
const TIME_LIMIT: Duration = Duration::from_hours(6);
const SILENCE: Duration = Duration::from_secs(60);
const GRACE: Duration = Duration::from_secs(1);
/// A write has no place and no file until this much has come. So a small one never waits, and an idle one holds
/// nothing but its connection.
const FIRST_BATCH_BYTES: usize = 64 << 10;
const BATCH_BYTES: usize = 512 << 10;
const START_BYTES: usize = 32;

/// What the writes of one kind may hold between them.
pub(super) struct Spools {
    places: Pool,
    disk: Pool,
    threads: Threads,
    time_limit: Duration,
    /// The stage of a connection whose write has a place.
    stage: Stage,
}

/// For writes that anyone could have sent.
pub(super) static UNPROVED: Spools = Spools::bounded(MAX_UNPROVED_DISK_BYTES, TIME_LIMIT);
/// For writes that their vault's owner has signed, where any key may own a vault.
pub(super) static SIGNED: Spools = Spools::bounded(MAX_SIGNED_DISK_BYTES, TIME_LIMIT);
/// For those of an owner whom the operator has named.
pub(super) static NAMED: Spools = Spools {
    places: Pool::new("writes", Pool::UNLIMITED, None),
    disk: Pool::new("writes", Pool::UNLIMITED, None),
    threads: Threads::new(8),
    time_limit: Duration::MAX,
    stage: Stage::Named,
};

pub(super) struct Spooled {
    pub(super) file: NamedTempFile,
    pub(super) content: Content,
    /// The file's first bytes.
    pub(super) start: Vec<u8>,
}

/// A write's body, yet to be read.
pub(super) struct Incoming<'a> {
    pub(super) body: Body,
    /// `None` in a function.
    pub(super) connection: Option<&'a Connection>,
}

impl Spools {
    const fn bounded(disk_bytes: usize, time_limit: Duration) -> Self {
        Self {
            places: Pool::new("writes", MAX_SPOOLS, Some(GRACE)),
            disk: Pool::new("writes", disk_bytes, Some(GRACE)),
            threads: Threads::new(2),
            time_limit,
            stage: Stage::Working,
        }
    }

    pub(super) async fn receive(
        &'static self,
        incoming: Incoming<'_>,
        hasher: ContentHasher,
        limit: u64,
    ) -> Result<Spooled> {
        let shed = CancellationToken::new();
        let (place, disk) = (self.places.share(&shed), self.disk.share(&shed));
        let copied = place.unless_shed(self.copy(incoming, Sink::new(hasher), limit, &place, &disk));
        let late = |_| ApiError::new(StatusCode::REQUEST_TIMEOUT, "The file did not arrive within 6 hours.");
        timeout(self.time_limit, copied).await.map_err(late)?
    }

    async fn copy(
        &'static self,
        Incoming { body, connection }: Incoming<'_>,
        mut sink: Sink,
        limit: u64,
        place: &Share,
        disk: &Share,
    ) -> Result<Spooled> {
        if body.size_hint().lower() > limit {
            return Err(too_large(limit));
        }
        let silent = |_| ApiError::new(StatusCode::REQUEST_TIMEOUT, "No byte of the file arrived for 60 s.");
        let mut chunks = body.into_data_stream();
        let mut batch = Vec::new();
        let mut size = 0;
        let mut has_place = false;
        while let Some(chunk) = timeout(SILENCE, chunks.next()).await.map_err(silent)? {
            let chunk = chunk.map_err(|_| body::broke_off())?;
            size += chunk.len() as u64;
            if size > limit {
                return Err(too_large(limit));
            }
            batch.extend_from_slice(&chunk);
            if !has_place && batch.len() > FIRST_BATCH_BYTES {
                place.grow(1).await?;
                has_place = true;
                if let Some(connection) = connection {
                    connection.enter(self.stage);
                }
            }
            place.add_progress(chunk.len());
            if batch.len() >= BATCH_BYTES {
                disk.grow(batch.len()).await?;
                let full = std::mem::take(&mut batch);
                sink = self.threads.run(move || sink.add(&full)).await??;
            }
        }
        Ok(self.threads.run(move || sink.add(&batch)?.finish()).await??)
    }
}

fn too_large(limit: u64) -> ApiError {
    ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, format!("The file is above the limit of {}.", format_bytes(limit)))
}

/// The blocking half. It moves to a thread and back for each batch.
struct Sink {
    file: Option<NamedTempFile>,
    hasher: Box<ContentHasher>,
    start: Vec<u8>,
}

impl Sink {
    fn new(hasher: ContentHasher) -> Self {
        Self { file: None, hasher: Box::new(hasher), start: Vec::new() }
    }

    fn take_file(&mut self) -> std::io::Result<NamedTempFile> {
        self.file.take().map_or_else(|| tempfile::Builder::new().prefix("divebell-write-").tempfile(), Ok)
    }

    fn add(mut self, bytes: &[u8]) -> std::io::Result<Self> {
        self.start.extend(bytes.iter().take(START_BYTES.saturating_sub(self.start.len())));
        self.hasher.update(bytes);
        let mut file = self.take_file()?;
        file.write_all(bytes)?;
        Ok(Self { file: Some(file), ..self })
    }

    fn finish(mut self) -> std::io::Result<Spooled> {
        Ok(Spooled { file: self.take_file()?, content: self.hasher.finish(), start: self.start })
    }
}

#[cfg(test)]
mod tests {
    use std::convert::Infallible;

    use futures::stream;

    use super::*;

    /// A write of `batches` that then ends, or stays open and silent.
    async fn write(spools: &'static Spools, batches: usize, ends: bool) -> Result<u64> {
        let sent = stream::repeat(Ok::<_, Infallible>(vec![0; BATCH_BYTES])).take(batches);
        let body = if ends { Body::from_stream(sent) } else { Body::from_stream(sent.chain(stream::pending())) };
        let spooled = spools.receive(Incoming { body, connection: None }, ContentHasher::default(), u64::MAX).await?;
        Ok(spooled.file.as_file().metadata()?.len())
    }

    #[tokio::test]
    async fn writes_share_a_total_of_disk() {
        static SPOOLS: Spools = Spools::bounded(2 * BATCH_BYTES, TIME_LIMIT);
        assert_eq!(write(&SPOOLS, 2, true).await.unwrap(), 2 * BATCH_BYTES as u64);
        assert!(write(&SPOOLS, 3, true).await.unwrap_err().reason().contains("too many writes"));
    }

    #[tokio::test]
    async fn a_stalled_write_gives_its_disk_to_one_that_goes_on() {
        static SPOOLS: Spools = Spools::bounded(2 * BATCH_BYTES, TIME_LIMIT);
        let (stalled, honest) = tokio::join!(biased; write(&SPOOLS, 1, false), write(&SPOOLS, 2, true));
        assert!(stalled.unwrap_err().reason().contains("too many writes"));
        assert_eq!(honest.unwrap(), 2 * BATCH_BYTES as u64);
    }

    #[tokio::test]
    async fn a_write_has_a_total_time() {
        static SPOOLS: Spools = Spools::bounded(BATCH_BYTES, Duration::from_millis(10));
        assert!(write(&SPOOLS, 1, false).await.unwrap_err().reason().contains("did not arrive within"));
    }
}
