//! The tasks that do in one process what the scheduler, intake, dead-letter, sweeper and chore functions do on AWS.

use std::sync::Arc;
use std::time::Duration;

use divebell_functions::App;
use divebell_shared::Clock;
use divebell_shared::orchestrator::Orchestrator;
use divebell_shared::queue::QueueName;
use divebell_shared::store::SqliteTable;
use divebell_shared::telemetry::metrics;
use tokio::task::JoinSet;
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

    /// Finishes the messages in hand.
    pub(crate) async fn stop(self) {
        self.stop.cancel();
        self.tasks.join_all().await;
    }
}
