//! One attempt's folder: its inputs under `root`, and the folders that its program may write to.

use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use divebell_shared::job::{EngineKind, ResultPath, Task};

use crate::collect::Usage;
use crate::failure::{Failure, blocking};

/// This file says that the workspace's container may still exist. It is empty while an attempt sees to that.
pub(crate) const CONTAINER_MARK: &str = "container";
/// The least that a file, folder or link costs, so that countless empty ones pass the disk limit too.
pub(crate) const ENTRY_BYTES: u64 = 4096;
/// How deep inputs and what a program writes may go. Every use of a path takes time for each of its parts.
pub(crate) const MAX_LEVELS: usize = 100;
const INPUTS_FOLDER: &str = "root";
pub(crate) const SCRATCH_PATH: &str = "/tmp";
/// Deeper than this, what a program left is moved up before it is removed, so that no path grows too long.
const MAX_REMOVAL_DEPTH: usize = 12;
/// A folder with more folders than this in it is read in parts, so that their paths take little memory.
const REMOVALS_AT_ONCE: usize = 1000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mount {
    pub(crate) host: PathBuf,
    pub(crate) guest: String,
    pub(crate) writable: bool,
}

#[derive(Clone)]
pub(crate) struct Workspace {
    path: PathBuf,
    result_paths: Vec<ResultPath>,
    has_scratch: bool,
    /// What the writable folders held before the program started.
    pub(crate) given: Arc<OnceLock<Usage>>,
}

impl Workspace {
    pub(crate) async fn create(mut path: PathBuf, task: &Task) -> Result<Self, Failure> {
        // What an earlier try at the same execution abandoned may be removed at any moment.
        if path.exists() {
            path.as_mut_os_string().push(format!("-{}", divebell_shared::crypto::random_hex::<4>()));
        }
        let taken =
            task.result_paths.iter().map(|result| &result.path).chain(task.inputs.iter().map(|input| &input.target));
        // WASI cannot mount a file, so the scratch folder would hide an input that is to be inside it.
        let would_hide = task.engine.kind() == EngineKind::Wasm
            && task.inputs.iter().any(|input| Path::new(&input.target).starts_with(SCRATCH_PATH));
        let has_scratch = !would_hide && taken.into_iter().all(|path| path != SCRATCH_PATH);
        let workspace = Self { path, result_paths: task.result_paths.clone(), has_scratch, given: Arc::default() };
        blocking(move || {
            make_folders(&workspace.root())?;
            make_folders(&workspace.writable())?;
            for mount in workspace.mounts() {
                make_writable_folder(&mount.host)?;
                // A mount point cannot be made later, inside a folder that is mounted read-only.
                make_folders(&workspace.inside(&mount.guest))?;
            }
            Ok(workspace)
        })
        .await
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The program's `/`, as far as inputs go.
    pub(crate) fn root(&self) -> PathBuf {
        self.path.join(INPUTS_FOLDER)
    }

    /// `guest` is an absolute path with no `..`.
    pub(crate) fn inside(&self, guest: &str) -> PathBuf {
        self.root().join(guest.trim_start_matches('/'))
    }

    /// Where an input is on this machine.
    pub(crate) fn locate(&self, target: &str, mounts: &[Mount]) -> PathBuf {
        mounts
            .iter()
            .find(|mount| mount.guest == target)
            .map_or_else(|| self.inside(target), |mount| mount.host.clone())
    }

    /// All that the program can write to is under this.
    pub(crate) fn writable(&self) -> PathBuf {
        writable_in(&self.path)
    }

    /// The program's `/tmp`.
    pub(crate) fn scratch(&self) -> PathBuf {
        self.writable().join("scratch")
    }

    /// Each result path's name, and its folder.
    pub(crate) fn results(&self) -> impl Iterator<Item = (&ResultPath, PathBuf)> {
        self.result_paths.iter().enumerate().map(|(index, result)| (result, self.writable().join(index.to_string())))
    }

    pub(crate) fn mounts(&self) -> Vec<Mount> {
        let results = self.results().map(|(result, host)| Mount { host, guest: result.path.clone(), writable: true });
        let scratch = Mount { host: self.scratch(), guest: SCRATCH_PATH.into(), writable: true };
        results.chain(self.has_scratch.then_some(scratch)).collect()
    }

    pub(crate) async fn remove(self) {
        if let Err(error) = blocking(move || remove_tree(&self.path)).await {
            tracing::error!(%error, "a workspace could not be removed");
        }
    }
}

pub(crate) fn writable_in(workspace: &Path) -> PathBuf {
    workspace.join("writable")
}

/// Removes all of a workspace that can go now. If its container may still exist, the rest is left for the cleaner.
pub(crate) fn remove_tree(workspace: &Path) -> io::Result<()> {
    // The inputs go first: they are the worker's own files, so nothing that a program did can keep them here.
    let inputs = workspace.join(INPUTS_FOLDER);
    if inputs.exists() {
        remove_all_but(&inputs, None)?;
    }
    let mark = workspace.join(CONTAINER_MARK);
    if !mark.exists() {
        return remove_all_but(workspace, None);
    }
    let removed = remove_all_but(workspace, Some(&mark));
    // A length takes no room, so this works on a full disk.
    File::options().write(true).open(&mark)?.set_len(1)?;
    // Another user's files stay until the engine has handed them over.
    removed.or_else(|error| if error.kind() == io::ErrorKind::PermissionDenied { Ok(()) } else { Err(error) })
}

pub(crate) fn is_abandoned(workspace: &Path) -> bool {
    fs::metadata(workspace.join(CONTAINER_MARK)).is_ok_and(|mark| mark.len() > 0)
}

/// Open to the container's user whatever the worker's umask. The slot above keeps other users out.
pub(crate) fn make_folders(path: &Path) -> io::Result<()> {
    let missing: Vec<&Path> = path.ancestors().take_while(|folder| !folder.exists()).collect();
    fs::create_dir_all(path)?;
    missing.into_iter().try_for_each(|folder| fs::set_permissions(folder, Permissions::from_mode(0o755)))
}

pub(crate) fn make_writable_folder(path: &Path) -> io::Result<()> {
    make_folders(path)?;
    fs::set_permissions(path, Permissions::from_mode(0o777))
}

/// Removes a folder, whatever depth and modes its program gave its folders. It follows no link.
/// A file at its top that is `kept` stays.
fn remove_all_but(workspace: &Path, kept: Option<&Path>) -> io::Result<()> {
    let mut hoisted = 0_u64;
    let mut folders = vec![(workspace.to_owned(), 0)];
    while let Some((folder, depth)) = folders.last().cloned() {
        let before = folders.len();
        for entry in fs::read_dir(&folder)? {
            let (path, is_folder) = entry.and_then(|entry| Ok((entry.path(), entry.file_type()?.is_dir())))?;
            if is_folder {
                fs::set_permissions(&path, Permissions::from_mode(0o700))?;
                if depth < MAX_REMOVAL_DEPTH {
                    folders.push((path, depth + 1));
                } else {
                    hoisted += 1;
                    fs::rename(
                        path,
                        workspace.join(format!("deep-{hoisted}-{}", divebell_shared::crypto::random_hex::<4>())),
                    )?;
                }
            } else if kept != Some(path.as_path()) {
                fs::remove_file(path)?;
            }
            if folders.len() >= before + REMOVALS_AT_ONCE {
                break;
            }
        }
        // A folder that had folders in it is read again once they are gone.
        if folders.len() == before {
            folders.pop();
            if depth > 0 || kept.is_none() {
                fs::remove_dir(folder)?;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_and_wide_tree_goes_and_what_it_links_to_stays() {
        let outside = tempfile::tempdir().unwrap();
        let (workspace, kept) = (outside.path().join("workspace"), outside.path().join("kept"));
        let deep = workspace.join("d/".repeat(100));
        fs::create_dir_all(&deep).unwrap();
        fs::create_dir_all(kept.join("inner")).unwrap();
        for name in 0..=REMOVALS_AT_ONCE {
            fs::create_dir(workspace.join(name.to_string())).unwrap();
        }
        std::os::unix::fs::symlink(&kept, deep.join("link")).unwrap();
        fs::set_permissions(&deep, Permissions::from_mode(0o000)).unwrap();
        remove_tree(&workspace).unwrap();
        assert!(!workspace.exists() && kept.join("inner").exists());
    }
}
