//! The tasks that do in one process what the scheduler, intake, dead-letter, sweeper and chore functions do on AWS.

use std::sync::Arc;
use std::time::Duration;

use anyhow::anyhow;
use divebell_functions::App;
use divebell_shared::Clock;
use divebell_shared::orchestrator::Orchestrator;
use divebell_shared::queue::QueueName;
use divebell_shared::store::SqliteTable;
use divebell_shared::telemetry::metrics;
use tokio::task::{JoinError, JoinSet};
use tokio_util::sync::CancellationToken;

const SWEEP_AT_LEAST_EVERY: Duration = Duration::from_secs(10);
const MEASURE_EVERY: Duration = Duration::from_secs(5);
const EXPIRE_EVERY: Duration = Duration::from_secs(60);

pub(crate) struct EngineRoom {
    tasks: JoinSet<()>,
    stop: CancellationToken,
}

impl EngineRoom {
    pub(crate) fn start(app: &Arc<App>, orchestrator: &Orchestrator) -> Self {
        let mut room = Self { tasks: JoinSet::new(), stop: CancellationToken::new() };
        for queues in [QueueName::evaluations(), vec![QueueName::Intake], vec![QueueName::DeadLetters]] {
            let (app, orchestrator, stop) = (app.clone(), orchestrator.clone(), room.stop.clone());
            room.tasks.spawn(async move {
                let app = &*app;
                orchestrator.consume(&queues, &stop, |delivery| async move { app.handle(&delivery).await }).await;
            });
        }
        let (chores, stop) = (app.clone(), room.stop.clone());
        room.tasks.spawn(async move {
            let both = futures::future::join(chores.do_chores_for_ever(), chores.follow_chains_for_ever());
            stop.run_until_cancelled(both).await;
        });
        let orchestrator = orchestrator.clone();
        room.repeat(SWEEP_AT_LEAST_EVERY.min(orchestrator.config.lease / 2), move || {
            let orchestrator = orchestrator.clone();
            async move { orchestrator.sweep().await.map(drop).map_err(|error| format!("a sweep failed: {error}")) }
        });
        room
    }

    /// DynamoDB does this by itself.
    pub(crate) fn expire_items_of(&mut self, table: Arc<SqliteTable>) {
        self.repeat(EXPIRE_EVERY, move || {
            let (table, now) = (table.clone(), Clock::system().now());
            async move { table.expire(now).await.map_err(|error| format!("items could not be expired: {error}")) }
        });
    }

    /// SQS reports its own to CloudWatch.
    pub(crate) fn measure_queues_of(&mut self, orchestrator: &Orchestrator) {
        let orchestrator = orchestrator.clone();
        self.repeat(MEASURE_EVERY, move || {
            let (queue, names) = (orchestrator.queue.clone(), QueueName::all(&orchestrator.config.pools()));
            async move {
                for name in &names {
                    let depth = queue.depth(name).await.map_err(|error| error.to_string())?;
                    for (state, count) in
                        [("ready", depth.ready), ("inflight", depth.inflight), ("waiting", depth.waiting)]
                    {
                        metrics::QUEUED.set(count, &[("queue", &name.to_string()), ("state", state)]);
                    }
                }
                Ok(())
            }
        });
    }

    fn repeat<F>(&mut self, every: Duration, work: impl Fn() -> F + Send + 'static)
    where
        F: Future<Output = Result<(), String>> + Send,
    {
        let stop = self.stop.clone();
        self.tasks.spawn(async move {
            while stop.run_until_cancelled(tokio::time::sleep(every)).await.is_some() {
                if let Err(failure) = work().await {
                    tracing::warn!("{failure}");
                }
            }
        });
    }

    /// Resolves if a task ends before it is told to. Jobs would then be taken and never run, so the process has to end.
    pub(crate) async fn broken(&mut self) -> anyhow::Error {
        match self.tasks.join_next().await {
            Some(ended) => ended_early("a task of the scheduler", ended),
            None => std::future::pending().await,
        }
    }

    /// Finishes the messages in hand.
    pub(crate) async fn stop(mut self) {
        self.stop.cancel();
        while self.tasks.join_next().await.is_some() {}
    }
}

/// The error for a task that should have run as long as the process.
pub(crate) fn ended_early<T>(what: &str, ended: Result<T, JoinError>) -> anyhow::Error {
    let how = ended.map_or_else(|error| error.to_string(), |_| "it returned".to_owned());
    anyhow!("{what} has ended ({how}). This is a bug in Divebell; start it again")
}

#[cfg(test)]
mod tests {
    use futures::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_task_that_panics_is_reported_and_the_others_still_stop() {
        let mut room = EngineRoom { tasks: JoinSet::new(), stop: CancellationToken::new() };
        room.repeat(Duration::from_millis(1), async || Err("a failure that passes".into()));
        tokio::time::sleep(Duration::from_millis(20)).await;
        assert!(room.broken().now_or_never().is_none());

        room.repeat(Duration::from_millis(1), async || panic!("planted"));
        assert!(room.broken().await.to_string().contains("planted"));
        room.stop().await;
    }
}
