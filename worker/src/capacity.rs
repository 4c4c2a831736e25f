//! What this machine has, and how much of it running executions have reserved.

use std::io;
use std::path::Path;
use std::sync::Arc;

use divebell_shared::job::Resources;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::sync::watch;

use crate::{Settings, health};

/// What the operator set, or else what the machine has.
pub(crate) fn measure(settings: &Settings, work_dir: &Path) -> io::Result<Resources> {
    let memory = || {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory)
    };
    let disk = rustix::fs::statvfs(work_dir)?;
    // A worker that starts on a full disk would otherwise refuse jobs for want of disk long after it is cleared.
    let blocks = if health::is_full(&disk) { disk.f_blocks } else { disk.f_bavail };
    Ok(Resources {
        millicores: settings.millicores.unwrap_or(std::thread::available_parallelism()?.get() as u64 * 1000),
        memory_bytes: settings.memory_bytes.unwrap_or_else(memory),
        disk_bytes: settings.disk_bytes.unwrap_or(blocks.saturating_mul(disk.f_frsize)),
        gpus: settings.gpus,
    })
}

/// WASM programs open their files in this process, and the usual soft limit is only 1,024.
pub(crate) fn allow_many_open_files() {
    let limit = getrlimit(Resource::Nofile);
    if let Err(error) = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }) {
        tracing::debug!(%error, "the limit on open files stays as it is");
    }
}

#[derive(Clone)]
pub(crate) struct Usage {
    pub(crate) free: Resources,
    pub(crate) running: u32,
    free_gpus: Vec<u64>,
}

pub(crate) struct Ledger {
    pub(crate) capacity: Resources,
    usage: Arc<watch::Sender<Usage>>,
}

/// Given back when dropped.
pub(crate) struct Reservation {
    usage: Arc<watch::Sender<Usage>>,
    resources: Resources,
    /// The indexes of the devices that are this execution's alone.
    pub(crate) gpus: Vec<u64>,
}

impl Ledger {
    pub(crate) fn new(capacity: Resources) -> Self {
        let usage = Usage { free: capacity, running: 0, free_gpus: (0..capacity.gpus).collect() };
        Self { capacity, usage: Arc::new(watch::Sender::new(usage)) }
    }

    pub(crate) fn usage(&self) -> Usage {
        self.usage.borrow().clone()
    }

    pub(crate) fn try_reserve(&self, resources: Resources) -> Option<Reservation> {
        let mut gpus = Vec::new();
        let fits = self.usage.send_if_modified(|usage| {
            let fits = resources.shortfall(&usage.free).is_none();
            if fits {
                gpus.extend((0..resources.gpus).filter_map(|_| usage.free_gpus.pop()));
                usage.free = usage.free.minus(&resources);
                usage.running += 1;
            }
            fits
        });
        fits.then(|| Reservation { usage: self.usage.clone(), resources, gpus })
    }

    pub(crate) async fn reserve(&self, resources: Resources) -> Reservation {
        loop {
            match self.try_reserve(resources) {
                Some(reservation) => return reservation,
                None => self.wait_until(|free| resources.shortfall(free).is_none()).await,
            }
        }
    }

    pub(crate) async fn wait_until(&self, holds: impl Fn(&Resources) -> bool) {
        // It fails only when the sender is gone, and this ledger owns that.
        let _ = self.usage.subscribe().wait_for(|usage| holds(&usage.free)).await;
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.usage.send_modify(|usage| {
            usage.free = usage.free.plus(&self.resources);
            usage.free_gpus.append(&mut self.gpus);
            usage.running -= 1;
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_gpu_is_given_out_twice() {
        let ledger = Ledger::new(Resources { gpus: 3, ..Resources::default() });
        let two = Resources { gpus: 2, ..Resources::default() };
        let first = ledger.try_reserve(two).unwrap();
        assert!(ledger.try_reserve(two).is_none());
        let second = ledger.try_reserve(Resources { gpus: 1, ..two }).unwrap();
        assert_eq!((&first.gpus[..], &second.gpus[..]), (&[2, 1][..], &[0][..]));
        drop(first);
        assert_eq!(ledger.try_reserve(two).unwrap().gpus, [1, 2]);
    }
}
