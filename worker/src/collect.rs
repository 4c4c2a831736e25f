//! Looks at what a program wrote. It follows no link and opens nothing but regular files.

use std::fs::{self, Metadata, Permissions, ReadDir};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use divebell_shared::job::{Cause, ResultFile, is_safe_relative_path};
use divebell_shared::receipt::hash_file;
use tokio::time::Instant;

use crate::engine::Logs;
use crate::failure::{Failure, blocking};
use crate::workspace::{ENTRY_BYTES, MAX_LEVELS, Workspace};

const MAX_RESULT_FILES: usize = 10_000;
/// Files, folders and links, in results and scratch space together.
const MAX_ENTRIES: u64 = 200_000;
/// Well short of the system's limit on a path, past which a folder could not be measured.
const MAX_PATH_BYTES: usize = 3000;
const WATCH_EVERY: Duration = Duration::from_millis(250);

#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) file: ResultFile,
    pub(crate) at: PathBuf,
}

pub(crate) struct Collected {
    /// The logs, then each result path's files by name.
    pub(crate) files: Vec<Found>,
    pub(crate) left_out: u64,
    /// The limit that the results passed. Only the logs are then released.
    pub(crate) refused: Option<Failure>,
}

fn over_limit(reason: String) -> Failure {
    Failure::new(Cause::OverLimit, reason)
}

/// `None` if a live program has removed it meanwhile.
fn open_folder(folder: &Path, is_live: bool) -> Result<Option<ReadDir>, Failure> {
    // Only once the program is dead is a folder sure not to have become a link.
    if !is_live {
        fs::set_permissions(folder, Permissions::from_mode(0o700))?;
    }
    match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            Err(over_limit("the program hid a folder from the check of its disk limit".into()))
        }
        Err(_) if is_live => Ok(None),
        listing => Ok(Some(listing?)),
    }
}

/// Calls `visit` for everything below `root`. With `is_live` the program may be changing it meanwhile.
fn walk(
    root: &Path,
    is_live: bool,
    mut visit: impl FnMut(&Path, &Metadata) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut entries = 0;
    // One open listing for each level, so that a wide folder costs no memory.
    let mut listings = Vec::from_iter(open_folder(root, is_live)?);
    while let Some(listing) = listings.last_mut() {
        let Some(entry) = listing.next() else {
            listings.pop();
            continue;
        };
        let (path, about) = match entry.and_then(|entry| Ok((entry.path(), entry.metadata()?))) {
            Err(_) if is_live => continue,
            found => found?,
        };
        entries += 1;
        if entries > MAX_ENTRIES {
            return Err(over_limit(format!("the program passed the limit of {MAX_ENTRIES} files and folders")));
        }
        if path.as_os_str().len() > root.as_os_str().len() + MAX_PATH_BYTES {
            return Err(over_limit(format!("the program passed the limit of {MAX_PATH_BYTES} bytes in a path")));
        }
        if listings.len() > MAX_LEVELS {
            return Err(over_limit(format!("the program passed the limit of {MAX_LEVELS} levels of folders")));
        }
        visit(&path, &about)?;
        if about.is_dir() {
            listings.extend(open_folder(&path, is_live)?);
        }
    }
    Ok(())
}

fn check_disk(root: &Path, is_live: bool, room: u64, limit: u64) -> Result<(), Failure> {
    let mut used = 0_u64;
    walk(root, is_live, |path, about| {
        let size = about.blocks().saturating_mul(512).max(ENTRY_BYTES);
        // The worker made the folders at the top, so only their growth is the program's.
        let given = if path.parent() == Some(root) { ENTRY_BYTES } else { 0 };
        used = used.saturating_add(size - given);
        if used > room { Err(Failure::over_disk(limit)) } else { Ok(()) }
    })
}

/// Resolves once the program has written more than `room`. `limit` is the figure that its owner knows.
pub(crate) async fn watch_disk(workspace: &Workspace, room: u64, limit: u64) -> Failure {
    let mut pause = WATCH_EVERY;
    loop {
        tokio::time::sleep(pause).await;
        let (started, root) = (Instant::now(), workspace.writable());
        if let Err(failure) = blocking(move || check_disk(&root, true, room, limit)).await {
            return failure;
        }
        // A large tree is measured less often, so that watching stays a small part of the work.
        pause = WATCH_EVERY.max(started.elapsed() * 5);
    }
}

/// Fails if a program that is dead has left more than `limit`.
pub(crate) async fn measure_disk(workspace: &Workspace, limit: u64) -> Result<(), Failure> {
    let root = workspace.writable();
    blocking(move || check_disk(&root, false, limit, limit)).await
}

/// The program must be dead.
pub(crate) async fn results(workspace: &Workspace, logs: &Logs, room: u64, limit: u64) -> Result<Collected, Failure> {
    let (workspace, mut wanted) = (workspace.clone(), logs.files());
    blocking(move || {
        let (left_out, refused) = match list(&workspace, room, limit) {
            Ok((files, left_out)) => {
                wanted.extend(files);
                (left_out, None)
            }
            Err(failure) if failure.cause == Cause::OverLimit => (0, Some(failure)),
            Err(failure) => return Err(failure),
        };
        Ok(Collected { files: wanted.into_iter().map(hash).collect::<io::Result<_>>()?, left_out, refused })
    })
    .await
}

/// Sizes are what a reader would get, so a sparse file counts in full.
fn list(workspace: &Workspace, room: u64, limit: u64) -> Result<(Vec<(String, PathBuf)>, u64), Failure> {
    // The limit may have ended the program between two looks, over a file that is no result.
    check_disk(&workspace.writable(), false, room, limit)?;
    let (mut files, mut left_out, mut bytes) = (Vec::new(), 0, 0_u64);
    for (result, root) in workspace.results() {
        let first = files.len();
        walk(&root, false, |path, about| {
            if about.is_dir() {
                return Ok(());
            }
            let name =
                path.strip_prefix(&root).ok().and_then(Path::to_str).map(|inner| format!("{}/{inner}", result.name));
            match name.filter(|name| about.is_file() && is_safe_relative_path(name)) {
                Some(name) => files.push((name, path.to_owned())),
                None => left_out += 1,
            }
            bytes = bytes.saturating_add(about.len());
            match files.len() {
                _ if bytes > room => Err(Failure::over_disk(limit)),
                0..=MAX_RESULT_FILES => Ok(()),
                _ => Err(over_limit(format!("the results passed the limit of {MAX_RESULT_FILES} files"))),
            }
        })?;
        files[first..].sort_by(|a, b| a.1.cmp(&b.1));
    }
    Ok((files, left_out))
}

fn hash((path, at): (String, PathBuf)) -> io::Result<Found> {
    fs::set_permissions(&at, Permissions::from_mode(0o600))?;
    let (sha256, size) = hash_file(&at)?;
    Ok(Found { file: ResultFile { path, size, sha256 }, at })
}
