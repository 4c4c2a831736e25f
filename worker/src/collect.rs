//! Looks at what a program wrote. It follows no link and opens nothing but regular files.

use std::fs::{self, Metadata, Permissions, ReadDir};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use divebell_shared::job::{Cause, ResultFile, ResultPath, is_safe_relative_path};
use divebell_shared::receipt::hash_file;
use tokio::time::Instant;

use crate::engine::{DockerEngine, Logs};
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

/// What is in a program's writable folders.
#[derive(Clone, Copy, Default)]
pub(crate) struct Usage {
    pub(crate) bytes: u64,
    pub(crate) entries: u64,
}

/// What a dead program left in its result paths.
#[derive(Default)]
pub(crate) struct Listed {
    /// Each result path's files by name, and where they are.
    files: Vec<(String, PathBuf)>,
    pub(crate) left_out: u64,
    /// The result paths that hold no file.
    pub(crate) empty: Vec<ResultPath>,
    /// Whether it made files or folders outside its result paths.
    pub(crate) wrote_elsewhere: bool,
    /// The limit that the results passed. Only the logs are then released.
    pub(crate) refused: Option<Failure>,
}

pub(crate) struct Collected {
    /// The logs, then each result path's files by name.
    pub(crate) files: Vec<Found>,
    /// As in `Listed`.
    pub(crate) refused: Option<Failure>,
}

fn over_limit(reason: String) -> Failure {
    Failure::new(Cause::OverLimit, reason)
}

fn hidden() -> Failure {
    over_limit("the program hid a folder from the check of its disk limit".into())
}

fn too_many_entries() -> Failure {
    over_limit(format!("the program passed the limit of {MAX_ENTRIES} files and folders"))
}

/// `None` if a live program has removed it meanwhile.
fn open_folder(folder: &Path, is_live: bool) -> Result<Option<ReadDir>, Failure> {
    // Only once the program is dead is a folder sure not to have become a link.
    if !is_live {
        fs::set_permissions(folder, Permissions::from_mode(0o700))?;
    }
    match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Err(hidden()),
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
            // A folder that may be listed but not entered.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Err(hidden()),
            Err(_) if is_live => continue,
            found => found?,
        };
        entries += 1;
        if entries > MAX_ENTRIES {
            return Err(too_many_entries());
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

/// Fails as soon as the program has added more than `room` to what it was given.
fn check_disk(workspace: &Workspace, is_live: bool, room: u64, limit: u64) -> Result<Usage, Failure> {
    let root = workspace.writable();
    let room = room.saturating_add(given(workspace).bytes);
    let mut used = Usage::default();
    walk(&root, is_live, |path, about| {
        let size = about.blocks().saturating_mul(512).max(ENTRY_BYTES);
        // The worker made the folders at the top, so only their growth is the program's.
        let is_top = path.parent() == Some(root.as_path());
        used.bytes = used.bytes.saturating_add(if is_top { size - ENTRY_BYTES } else { size });
        used.entries += u64::from(!is_top);
        if used.bytes > room { Err(Failure::over_disk(limit)) } else { Ok(()) }
    })?;
    Ok(used)
}

fn given(workspace: &Workspace) -> Usage {
    workspace.given.get().copied().unwrap_or_default()
}

/// Takes all that the writable folders hold now to be the image's, and not the program's.
pub(crate) async fn note_given(workspace: &Workspace) -> Result<(), Failure> {
    let workspace = workspace.clone();
    blocking(move || {
        // As for a live program, since the walk after a dead one closes its folders.
        let used = check_disk(&workspace, true, u64::MAX, u64::MAX)?;
        workspace.given.get_or_init(|| used);
        Ok(())
    })
    .await
}

/// Whether all that is below `root` belongs to the worker's own user. It is `false` if that cannot be told.
pub(crate) fn is_all_ours(root: &Path) -> bool {
    let user = rustix::process::geteuid().as_raw();
    walk(root, true, |_, about| if about.uid() == user { Ok(()) } else { Err(hidden()) }).is_ok()
}

/// The same check as `check_disk`, by the engine, which can look into folders that are closed to the worker.
async fn check_hidden(docker: &DockerEngine, workspace: &Workspace, room: u64, limit: u64) -> Result<(), Failure> {
    let used = docker.measure(workspace.path()).await.map_err(|failure| {
        tracing::warn!(%failure, "a folder that is closed to the worker could not be measured");
        // A program may be able to stall the tools, which must not earn it another attempt.
        hidden()
    })?;
    if used.entries > MAX_ENTRIES {
        return Err(too_many_entries());
    }
    let top_folders = fs::read_dir(workspace.writable())?.count() as u64 + 1;
    let bytes = used.bytes.max(used.entries * ENTRY_BYTES).saturating_sub(top_folders * ENTRY_BYTES);
    if bytes > room.saturating_add(given(workspace).bytes) { Err(Failure::over_disk(limit)) } else { Ok(()) }
}

/// Resolves once the program has written more than `room`. `limit` is the figure that its owner knows.
pub(crate) async fn watch_disk(docker: &DockerEngine, workspace: &Workspace, room: u64, limit: u64) -> Failure {
    let mut pause = WATCH_EVERY;
    loop {
        tokio::time::sleep(pause).await;
        let started = Instant::now();
        let watched = workspace.clone();
        let checked = match blocking(move || check_disk(&watched, true, room, limit)).await {
            Err(failure) if failure == hidden() => check_hidden(docker, workspace, room, limit).await,
            checked => checked.map(drop),
        };
        if let Err(failure) = checked {
            return failure;
        }
        // A large tree is measured less often, so that watching stays a small part of the work.
        pause = WATCH_EVERY.max(started.elapsed() * 5);
    }
}

/// Fails if a program that is dead has left more than `limit`.
pub(crate) async fn measure_disk(workspace: &Workspace, limit: u64) -> Result<(), Failure> {
    let workspace = workspace.clone();
    blocking(move || check_disk(&workspace, false, limit, limit).map(drop)).await
}

/// The program must be dead.
pub(crate) async fn list(workspace: &Workspace, room: u64, limit: u64) -> Result<Listed, Failure> {
    let workspace = workspace.clone();
    match blocking(move || list_results(&workspace, room, limit)).await {
        Err(failure) if failure.cause == Cause::OverLimit => Ok(Listed { refused: Some(failure), ..Listed::default() }),
        listed => listed,
    }
}

/// Nothing more may be written to the logs.
pub(crate) async fn results(listed: Listed, logs: &Logs) -> Result<Collected, Failure> {
    let wanted = logs.files().into_iter().chain(listed.files);
    let files = blocking(move || wanted.map(hash).collect::<io::Result<_>>()).await?;
    Ok(Collected { files, refused: listed.refused })
}

/// Sizes are what a reader would get, so a sparse file counts in full.
fn list_results(workspace: &Workspace, room: u64, limit: u64) -> Result<Listed, Failure> {
    // The limit may have ended the program between two looks, over a file that is no result.
    let used = check_disk(workspace, false, room, limit)?;
    let mut listed = Listed::default();
    let (mut bytes, mut entries) = (0_u64, 0);
    for (result, root) in workspace.results() {
        let (first, left_out_before) = (listed.files.len(), listed.left_out);
        walk(&root, false, |path, about| {
            entries += 1;
            if about.is_dir() {
                return Ok(());
            }
            let name =
                path.strip_prefix(&root).ok().and_then(Path::to_str).map(|inner| format!("{}/{inner}", result.name));
            match name.filter(|name| about.is_file() && is_safe_relative_path(name)) {
                Some(name) => listed.files.push((name, path.to_owned())),
                None => listed.left_out += 1,
            }
            bytes = bytes.saturating_add(about.len());
            match listed.files.len() {
                _ if bytes > room => Err(Failure::over_disk(limit)),
                0..=MAX_RESULT_FILES => Ok(()),
                _ => Err(over_limit(format!("the results passed the limit of {MAX_RESULT_FILES} files"))),
            }
        })?;
        listed.files[first..].sort_by(|a, b| a.1.cmp(&b.1));
        if (listed.files.len(), listed.left_out) == (first, left_out_before) {
            listed.empty.push(result.clone());
        }
    }
    listed.wrote_elsewhere = used.entries > entries + given(workspace).entries;
    Ok(listed)
}

fn hash((path, at): (String, PathBuf)) -> io::Result<Found> {
    fs::set_permissions(&at, Permissions::from_mode(0o600))?;
    let (sha256, size) = hash_file(&at)?;
    Ok(Found { file: ResultFile { path, size, sha256 }, at })
}
