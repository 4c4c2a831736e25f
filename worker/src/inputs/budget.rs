//! What one input may cost the worker: bytes, files and folders, and depth.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use tokio_util::sync::CancellationToken;

use super::Fault;
use crate::workspace::{ENTRY_BYTES, MAX_LEVELS};

#[derive(Clone, Copy, Default)]
pub(super) struct Cost {
    pub(super) bytes: u64,
    /// Files and folders.
    pub(super) entries: u64,
}

#[derive(Default)]
struct Spent {
    bytes: AtomicU64,
    entries: AtomicU64,
    /// Those among the entries that were made on the way to another.
    parents: AtomicU64,
}

#[derive(Clone)]
pub(super) struct Budget {
    /// Depth counts from here.
    root: PathBuf,
    room: Cost,
    spent: Arc<Spent>,
    /// Ends the work on other threads once nobody waits for it.
    stop: CancellationToken,
}

fn add(counter: &AtomicU64, amount: u64) -> u64 {
    counter.fetch_add(amount, Ordering::Relaxed).saturating_add(amount)
}

impl Budget {
    pub(super) fn new(root: PathBuf, room: Cost, stop: CancellationToken) -> Self {
        Self { root, room, spent: Arc::default(), stop }
    }

    /// For another try, which writes the files again but finds their folders there.
    pub(super) fn renewed(&self) -> Result<Self, Fault> {
        let next = Self { spent: Arc::default(), ..self.clone() };
        next.spend_on_parents(self.spent.parents.load(Ordering::Relaxed))?;
        Ok(next)
    }

    pub(super) fn spent(&self) -> Cost {
        Cost { bytes: self.spent.bytes.load(Ordering::Relaxed), entries: self.spent.entries.load(Ordering::Relaxed) }
    }

    pub(super) fn spend(&self, bytes: u64) -> Result<(), Fault> {
        if self.stop.is_cancelled() {
            return Err(Fault::permanent("it is no longer wanted"));
        }
        if add(&self.spent.bytes, bytes) > self.room.bytes { Err(Fault::OverDisk) } else { Ok(()) }
    }

    pub(super) fn spend_on_entries(&self, count: u64) -> Result<(), Fault> {
        if add(&self.spent.entries, count) > self.room.entries {
            return Err(Fault::TooManyEntries);
        }
        self.spend(count * ENTRY_BYTES)
    }

    fn spend_on_parents(&self, count: u64) -> Result<(), Fault> {
        add(&self.spent.parents, count);
        self.spend_on_entries(count)
    }

    /// Charges for a file or folder that is about to be made, and for each missing folder above it.
    pub(super) fn spend_on_path(&self, path: &Path) -> Result<(), Fault> {
        if path.strip_prefix(&self.root).unwrap_or(path).components().count() > MAX_LEVELS {
            return Err(Fault::permanent(format!("it is deeper than the limit of {MAX_LEVELS} levels of folders")));
        }
        let missing = path.ancestors().skip(1).take_while(|folder| !folder.exists()).count();
        self.spend_on_parents(missing as u64)?;
        self.spend_on_entries(1)
    }
}
