//! Whether the work directory's disk can take a job.

use std::io::{self, Write};
use std::path::Path;

use rustix::fs::StatVfs;

use crate::failure::blocking;

/// With less than this free a disk is full. For a small disk it is a twentieth.
const MIN_FREE_BYTES: u64 = 32 << 20;
const SMALL_DISK_SHARE: u64 = 20;
const MIN_FREE_INODES: u64 = 16;

pub(crate) fn is_full(disk: &StatVfs) -> bool {
    let [free, size] = [disk.f_bavail, disk.f_blocks].map(|blocks| blocks.saturating_mul(disk.f_frsize));
    // Some file systems have no fixed number of inodes, and report 0.
    free < MIN_FREE_BYTES.min(size / SMALL_DISK_SHARE) || (disk.f_files > 0 && disk.f_favail < MIN_FREE_INODES)
}

/// Fixed words, and the cause.
pub(super) async fn trouble(folder: &Path) -> Option<(&'static str, String)> {
    let path = folder.to_owned();
    let error = blocking(move || try_writing(&path)).await.err()?;
    let reason = match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "its disk is full",
        _ => "its disk cannot be written to",
    };
    Some((reason, format!("{}: {error}", folder.display())))
}

fn try_writing(folder: &Path) -> io::Result<()> {
    if is_full(&rustix::fs::statvfs(folder)?) {
        return Err(io::ErrorKind::StorageFull.into());
    }
    tempfile::tempfile_in(folder)?.write_all(b"well")
}
