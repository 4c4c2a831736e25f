//! Writes an input's bytes to a file, within the job's disk limit.

use std::fs::{File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use divebell_shared::blobs::ByteStream;
use divebell_shared::origin::FetchError;
use futures::StreamExt;
use sha2::{Digest, Sha256};
use tokio::io::AsyncWriteExt;

use super::{Budget, Fault};
use crate::failure::blocking;
use crate::workspace::make_folders;

const BUFFER_BYTES: usize = 1 << 20;

pub(super) fn folder(path: &Path, budget: &Budget) -> Result<(), Fault> {
    budget.spend_on_path(path)?;
    Ok(make_folders(path)?)
}

/// Readable and runnable by the container's user. The mount is what keeps it from being written.
pub(super) fn create(path: &Path, budget: &Budget) -> Result<File, Fault> {
    budget.spend_on_path(path)?;
    make_folders(path.parent().unwrap_or(path))?;
    let file = File::create(path)?;
    file.set_permissions(Permissions::from_mode(0o755))?;
    Ok(file)
}

pub(super) async fn stream(
    mut body: ByteStream,
    path: &Path,
    sha256: Option<&str>,
    budget: &Budget,
) -> Result<(), Fault> {
    let (path, shared) = (path.to_owned(), budget.clone());
    let file = blocking(move || create(&path, &shared)).await?;
    let mut file = tokio::io::BufWriter::with_capacity(BUFFER_BYTES, tokio::fs::File::from_std(file));
    let mut hasher = sha256.map(|_| Sha256::new());
    while let Some(chunk) = body.next().await {
        let chunk = chunk.map_err(FetchError::of_body)?;
        budget.spend(chunk.len() as u64)?;
        hasher.iter_mut().for_each(|hasher| hasher.update(&chunk));
        file.write_all(&chunk).await?;
    }
    file.flush().await?;
    if hasher.map(|hasher| hex::encode(hasher.finalize())).as_deref() != sha256 {
        return Err(Fault::permanent("its SHA-256 is not the one that was checked when the job was admitted"));
    }
    Ok(())
}

/// The blocking form.
pub(super) fn reader(mut source: impl Read, path: &Path, budget: &Budget) -> Result<(), Fault> {
    let mut file = create(path, budget)?;
    let mut buffer = vec![0; 64 << 10];
    loop {
        let unreadable =
            |error: io::Error| Fault::permanent(format!("it cannot be read to its end ({})", error.kind()));
        match source.read(&mut buffer).map_err(unreadable)? {
            0 => return Ok(()),
            count => {
                budget.spend(count as u64)?;
                file.write_all(&buffer[..count])?;
            }
        }
    }
}
