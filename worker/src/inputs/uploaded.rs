//! Inputs that were uploaded before their job. They become the same files as if they had come with it.

use std::io::Read;
use std::path::PathBuf;

use divebell_shared::job::Uploaded;
use divebell_shared::orchestrator::UploadParts;
use sha2::{Digest, Sha256};
use tokio::io::{AsyncWriteExt, DuplexStream};
use tokio_util::io::SyncIoBridge;

use super::{Budget, Fault, archive, save};
use crate::attempt::Attempt;
use crate::failure::blocking;

const PIPE_BYTES: usize = 1 << 20;

pub(super) async fn fetch(
    attempt: &Attempt<'_>,
    upload: &Uploaded,
    target: PathBuf,
    budget: &Budget,
) -> Result<(), Fault> {
    let opened = attempt.context.orchestrator.open_upload(attempt.job.owner, &upload.sha256).await;
    let unreachable = |_| Fault::Source { why: "the store could not be reached".into(), transient: true };
    let parts =
        opened.map_err(unreachable)?.map_err(|_| Fault::permanent("its upload is gone; submit the job again"))?;
    let first = if parts.count() == 0 { Vec::new() } else { parts.read(0).await? };
    let is_archive = upload.archive && archive::is_gzipped_tar(&first);

    let (writer, reader) = tokio::io::duplex(PIPE_BYTES);
    let reader = SyncIoBridge::new(reader);
    let budget = budget.clone();
    let saving = blocking(move || place(reader, is_archive, &target, &budget));
    let (sent, saved) = tokio::join!(send(&parts, first, writer), saving);
    // Missing or other bytes explain whatever else went wrong.
    if sent? != upload.sha256 {
        return Err(Fault::permanent("its SHA-256 is not the one that was checked when the job was admitted"));
    }
    saved
}

fn place(bytes: impl Read, is_archive: bool, target: &std::path::Path, budget: &Budget) -> Result<(), Fault> {
    if is_archive {
        archive::unpack(flate2::read::GzDecoder::new(bytes), target, false, budget)
    } else {
        save::reader(bytes, target, budget)
    }
}

/// Gives the SHA-256 of all parts.
async fn send(parts: &UploadParts<'_>, first: Vec<u8>, mut writer: DuplexStream) -> Result<String, Fault> {
    let mut hasher = Sha256::new();
    let mut first = Some(first);
    for index in 0..parts.count() {
        let part = match first.take() {
            Some(part) => part,
            None => parts.read(index).await?,
        };
        hasher.update(&part);
        // The reader leaves at an archive's end, or with a fault of its own. The rest must be hashed all the same.
        writer.write_all(&part).await.ok();
    }
    Ok(hex::encode(hasher.finalize()))
}
