//! The embedded system's storage: the table in SQLite, queues in memory, and blobs in a folder.

use std::fs::{DirBuilder, File, TryLockError};
use std::os::unix::fs::DirBuilderExt;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use divebell_shared::Clock;
use divebell_shared::blobs::DirectoryBlobs;
use divebell_shared::crypto::SealingKey;
use divebell_shared::orchestrator::{Config, Orchestrator};
use divebell_shared::queue::MemoryQueue;
use divebell_shared::store::{SqliteTable, Store};

/// Above the broker's own count, which is what should decide.
const MAX_RECEIVES: u32 = 20;

pub(crate) struct Storage {
    pub(crate) table: Arc<SqliteTable>,
    blobs: DirectoryBlobs,
    _lock: Option<File>,
}

impl Storage {
    /// For one process at a time: its queues are that process's memory.
    pub(crate) fn durable(folder: &Path) -> Result<Self> {
        let unusable = || format!("the data directory {} cannot be used", folder.display());
        DirBuilder::new().recursive(true).mode(0o700).create(folder).with_context(unusable)?;
        let lock = File::open(folder).with_context(unusable)?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => bail!("another `divebell serve` is using {}", folder.display()),
            locked => locked.with_context(unusable)?,
        }
        Ok(Self { _lock: Some(lock), ..Self::open(folder, true).with_context(unusable)? })
    }

    /// For one run, so nothing waits for the disk.
    pub(crate) fn throwaway(folder: &Path) -> Result<Self> {
        Self::open(folder, false)
    }

    fn open(folder: &Path, durable: bool) -> Result<Self> {
        Ok(Self {
            table: Arc::new(SqliteTable::open(&folder.join("store.sqlite"), durable)?),
            blobs: DirectoryBlobs::open(folder.join("blobs"), durable)?,
            _lock: None,
        })
    }

    pub(crate) fn orchestrator(&self, sealing: SealingKey, config: Config) -> Orchestrator {
        Orchestrator {
            store: Store::new(self.table.clone()),
            queue: Arc::new(MemoryQueue::new(Clock::system(), MAX_RECEIVES)),
            blobs: Arc::new(self.blobs.clone()),
            clock: Clock::system(),
            sealing,
            config: Arc::new(config),
        }
    }
}
