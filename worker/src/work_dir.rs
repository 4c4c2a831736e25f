//! Where a worker keeps its workspaces. Each worker on a machine locks one numbered slot, so a slot that is not locked
//! holds only what a dead worker left, and any worker may clean it.

use std::fs::{self, DirBuilder, File};
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::engine::DockerEngine;
use crate::failure::blocking;
use crate::workspace::{self, CONTAINER_MARK};

const CLEAN_EVERY: Duration = Duration::from_secs(30);
/// A container that an outage left may still be running, with no limit on its time.
const CLEAN_ABANDONED_EVERY: Duration = Duration::from_secs(3);
const SLOT_PREFIX: &str = "slot-";

struct Slot {
    path: PathBuf,
    _lock: File,
}

impl Slot {
    /// `None` if a live worker has it.
    fn take(base: &Path, number: u32) -> io::Result<Option<Self>> {
        let path = base.join(format!("{SLOT_PREFIX}{number}"));
        // Private, because the folders inside are open to whichever user a container runs as.
        DirBuilder::new().recursive(true).mode(0o700).create(&path)?;
        let lock = File::open(&path)?;
        match lock.try_lock() {
            Ok(()) => Ok(Some(Self { path, _lock: lock })),
            Err(fs::TryLockError::WouldBlock) => Ok(None),
            Err(fs::TryLockError::Error(error)) => Err(error),
        }
    }

    fn workspaces(&self) -> Vec<PathBuf> {
        fs::read_dir(&self.path).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
    }

    async fn clean(&self, docker: &DockerEngine) {
        for leftover in self.workspaces() {
            tracing::info!(workspace = %leftover.display(), "removing what an earlier worker left");
            remove(leftover, docker).await;
        }
    }
}

async fn remove(leftover: PathBuf, docker: &DockerEngine) {
    if leftover.join(CONTAINER_MARK).exists()
        && let Err(failure) = docker.remove_container(&leftover).await
    {
        tracing::debug!(%failure, "a container stays until the engine answers");
    }
    if let Err(error) = blocking(move || workspace::remove_tree(&leftover)).await {
        tracing::warn!(%error, "a workspace could not be removed");
    }
}

pub(crate) struct WorkDir {
    base: PathBuf,
    number: u32,
    slot: Slot,
}

impl WorkDir {
    pub(crate) fn open(base: &Path) -> io::Result<Self> {
        DirBuilder::new().recursive(true).mode(0o700).create(base)?;
        let base = base.canonicalize()?;
        // Under a shared /tmp, somebody else could have made it first.
        let about = base.metadata()?;
        if ![0, rustix::process::geteuid().as_raw()].contains(&about.uid()) || about.mode() & 0o002 != 0 {
            return Err(io::Error::other("it belongs to another user, or anyone may write to it"));
        }
        let mut number = 0;
        loop {
            if let Some(slot) = Slot::take(&base, number)? {
                return Ok(Self { base, number, slot });
            }
            number += 1;
        }
    }

    pub(crate) fn base(&self) -> &Path {
        &self.base
    }

    pub(crate) fn path(&self) -> &Path {
        &self.slot.path
    }

    /// The same after a restart, and different for each worker on the machine.
    pub(crate) fn node_id(&self) -> String {
        let place = divebell_shared::crypto::sha256_hex(self.slot.path.as_os_str().as_encoded_bytes());
        let host = rustix::system::uname().nodename().to_string_lossy().into_owned();
        format!("{host}-{}", place.get(..6).unwrap_or_default())
    }

    pub(crate) async fn clean_own(&self, docker: &DockerEngine) {
        self.slot.clean(docker).await;
    }

    /// Removes the containers of this worker's finished attempts, where the engine was away when they ended.
    pub(crate) async fn clean_abandoned(&self, docker: &DockerEngine) {
        for leftover in self.slot.workspaces().into_iter().filter(|path| workspace::is_abandoned(path)) {
            remove(leftover, docker).await;
        }
    }

    /// Removes what dead workers and finished attempts have left.
    pub(crate) async fn clean_others_for_ever(&self, docker: &DockerEngine) {
        let abandoned = async {
            loop {
                tokio::time::sleep(CLEAN_ABANDONED_EVERY).await;
                self.clean_abandoned(docker).await;
            }
        };
        tokio::join!(abandoned, self.clean_free_slots_for_ever(docker));
    }

    async fn clean_free_slots_for_ever(&self, docker: &DockerEngine) {
        loop {
            let names = fs::read_dir(&self.base).into_iter().flatten().flatten().map(|entry| entry.file_name());
            let numbers: Vec<u32> =
                names.filter_map(|name| name.to_str()?.strip_prefix(SLOT_PREFIX)?.parse().ok()).collect();
            for number in numbers.into_iter().filter(|number| *number != self.number) {
                if let Ok(Some(slot)) = Slot::take(&self.base, number) {
                    slot.clean(docker).await;
                }
            }
            tokio::time::sleep(CLEAN_EVERY).await;
        }
    }
}
