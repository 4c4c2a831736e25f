//! Keeps this worker in the register.

use std::time::Duration;

use divebell_shared::job::{Heartbeat, Node};
use divebell_shared::orchestrator::Error;
use tokio::time::Instant;

use crate::Context;

/// How soon the scheduler hears of a change that it places jobs by.
const COMPARE_EVERY: Duration = Duration::from_millis(500);

impl Context {
    pub(crate) fn node(&self) -> Node {
        let (now, usage) = (self.orchestrator.clock.now(), self.ledger.usage());
        Node {
            id: self.id.clone(),
            pools: self.settings.pools.clone(),
            engines: self.settings.engines.clone(),
            labels: self.settings.labels.clone(),
            capacity: self.ledger.capacity,
            used: self.ledger.capacity.minus(&usage.free),
            running: usage.running,
            draining: self.shutdown.drain.is_cancelled(),
            last_seen: now,
            alive_until: now + self.orchestrator.config.lease,
        }
    }

    fn heartbeat(&self) -> Heartbeat {
        let mut heartbeat = Heartbeat::from(self.node());
        heartbeat.outages = self.health.outages();
        heartbeat.busiest_owners = self.turns.read(|line| line.busiest_owners());
        heartbeat
    }

    pub(crate) async fn register(&self) -> Result<(), Error> {
        self.beat_if(|_, _| true).await
    }

    /// The lock keeps an older heartbeat from overwriting a newer one.
    async fn beat_if(&self, is_due: impl FnOnce(&Heartbeat, &Heartbeat) -> bool) -> Result<(), Error> {
        let mut last = self.last_heartbeat.lock().await;
        let next = self.heartbeat();
        if last.as_ref().is_none_or(|last| is_due(last, &next)) {
            self.orchestrator.store.save_heartbeat(&next).await?;
            *last = Some(next);
        }
        Ok(())
    }

    /// Sends a heartbeat ahead of its time if the scheduler would place jobs otherwise for it.
    pub(crate) async fn report_changes(&self) {
        let has_changed = |last: &Heartbeat, next: &Heartbeat| {
            // Who is busiest matters only where jobs have to wait.
            let free = self.ledger.usage().free;
            let is_crowded = self.turns.has_any() || free.millicores == 0 || free.memory_bytes == 0;
            last.outages != next.outages
                || last.node.draining != next.node.draining
                || (is_crowded && last.busiest_owners != next.busiest_owners)
        };
        if let Err(error) = self.beat_if(has_changed).await {
            tracing::warn!(%error, "a heartbeat failed");
        }
    }

    pub(crate) async fn beat_for_ever(&self) {
        let (mut beaten_at, mut has_seen_drain) = (Instant::now(), false);
        loop {
            tokio::select! {
                () = tokio::time::sleep(COMPARE_EVERY) => {}
                () = self.shutdown.drain.cancelled(), if !has_seen_drain => has_seen_drain = true,
            }
            if beaten_at.elapsed() + COMPARE_EVERY / 2 < self.orchestrator.config.lease / 4 {
                self.report_changes().await;
                continue;
            }
            beaten_at = Instant::now();
            if let Err(error) = self.register().await {
                tracing::warn!(%error, "a heartbeat failed");
            }
        }
    }

    pub(crate) async fn deregister(&self) {
        if let Err(error) = self.orchestrator.store.remove_node(&self.id).await {
            tracing::warn!(%error, "the worker could not deregister, and will be listed as lost");
        }
    }
}
