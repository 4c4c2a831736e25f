//! Whether this worker's disk, engine and registries are well. It withdraws from what they keep it from doing.

mod blame;
mod disk;
mod registries;

use std::convert::Infallible;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

pub(crate) use disk::is_full;
use divebell_shared::job::{EngineKind, Job, Outage, Work};
use registries::FailedPulls;
use tokio::sync::{OnceCell, watch};

use crate::Context;
use crate::failure::Failure;

const EXAMINE_EVERY: Duration = Duration::from_secs(2);
const ENGINE_IS_SILENT: &str = "its Docker engine does not answer";

#[derive(Default)]
pub(crate) struct Health {
    /// At most one for the disk, and one for the engine.
    outages: watch::Sender<Vec<Outage>>,
    failed_pulls: FailedPulls,
    /// How often the engine has not answered.
    silences: AtomicU64,
    /// Where the engine keeps images and containers.
    engine_folder: OnceCell<Option<String>>,
}

/// Whether a check of the engine failed because it is away, and not because of what it answered.
pub(crate) fn is_silence(failure: &Failure) -> bool {
    failure.reason.starts_with("no Docker engine answers")
}

impl Health {
    pub(crate) fn outages(&self) -> Vec<Outage> {
        let mut outages = self.outages.borrow().clone();
        outages.extend(self.failed_pulls.outages());
        outages
    }

    pub(crate) fn silences(&self) -> u64 {
        self.silences.load(Ordering::Relaxed)
    }

    pub(crate) fn stops(&self, job: &Job) -> bool {
        self.outages.borrow().iter().any(|outage| outage.stops(job))
    }

    pub(crate) async fn wait_until_fit_for(&self, job: &Job) {
        self.wait_until_none(|outage| outage.stops(job)).await;
    }

    pub(crate) async fn wait_until_fit_for_any(&self) {
        self.wait_until_none(|outage| outage.from == Work::Jobs).await;
    }

    async fn wait_until_none(&self, matters: impl Fn(&Outage) -> bool) {
        // It fails only when the sender is gone, and this owns that.
        let _ = self.outages.subscribe().wait_for(|outages| !outages.iter().any(&matters)).await;
    }

    /// `trouble` has fixed words for anyone, and the cause for the operator's log.
    fn note(&self, from: Work, trouble: Option<(&str, String)>) -> Option<Outage> {
        let found = trouble.as_ref().map(|(reason, _)| Outage::new(from.clone(), *reason));
        self.outages.send_if_modified(|outages| {
            let known = outages.extract_if(.., |outage| outage.from == from).next();
            outages.extend(found.clone());
            match (&known, &found, &trouble) {
                _ if known == found => return false,
                (_, Some(outage), Some((_, cause))) => tracing::warn!(cause, "the worker withdraws from {outage}"),
                (Some(over), ..) => tracing::info!("the worker is back, after it withdrew from {over}"),
                _ => {}
            }
            true
        });
        found
    }
}

impl Context {
    /// The one job of an embedded `divebell run` has a user who waits for it, so it fails at once instead.
    fn withdraws(&self) -> bool {
        !self.orchestrator.config.scheduler.fixed_fleet
    }

    async fn examine_disk(&self) -> Option<Outage> {
        self.health.note(Work::Jobs, disk::trouble(self.work_dir.path()).await)
    }

    async fn examine_engine(&self) -> Option<Outage> {
        if !self.settings.engines.contains(&EngineKind::Docker) {
            return None;
        }
        self.health.note(Work::Containers, self.engine_trouble().await)
    }

    async fn engine_trouble(&self) -> Option<(&'static str, String)> {
        match self.docker.check().await {
            Err(failure) if is_silence(&failure) => {
                self.health.silences.fetch_add(1, Ordering::Relaxed);
                return Some((ENGINE_IS_SILENT, failure.reason));
            }
            Err(failure) => return Some(("its Docker engine cannot be used; its log says why", failure.reason)),
            Ok(()) => {}
        }
        let folder = self.health.engine_folder.get_or_try_init(|| self.docker.data_folder()).await.ok()?.as_ref()?;
        // A worker in a container of its own cannot see that folder.
        let disk = rustix::fs::statvfs(folder.as_str()).ok()?;
        is_full(&disk).then(|| ("its Docker engine's disk is full", format!("{folder} is full")))
    }

    pub(crate) async fn examine(&self) {
        if self.withdraws() {
            tokio::join!(self.examine_disk(), self.examine_engine());
        }
    }

    pub(crate) async fn examine_for_ever(&self) -> Infallible {
        loop {
            tokio::time::sleep(EXAMINE_EVERY).await;
            self.examine().await;
        }
    }
}
