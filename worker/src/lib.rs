//! The worker: claims executions, and provisions, runs, filters and publishes each.

mod allow;
mod attempt;
mod buckets;
mod capacity;
mod collect;
mod endpoints;
mod engine;
mod evidence;
mod failure;
mod health;
mod heartbeat;
mod inbox;
mod inputs;
mod keeper;
mod line;
mod live_logs;
mod private;
mod protection;
mod publish;
mod pull;
mod release;
mod screen;
mod settings;
mod take;
mod turns;
mod work_dir;
mod workspace;

use std::sync::Arc;

use divebell_shared::job::{EngineKind, Heartbeat};
use divebell_shared::orchestrator::{self, Orchestrator};
pub use settings::Settings;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::buckets::Buckets;
use crate::capacity::Ledger;
use crate::engine::{DockerEngine, WasmEngine};
use crate::health::Health;
use crate::turns::Turns;
use crate::work_dir::WorkDir;

#[derive(Debug, thiserror::Error)]
pub enum StartError {
    #[error("the work directory {path} cannot be used: {cause}")]
    WorkDir { path: String, cause: std::io::Error },
    #[error("{0}. Start it, or set DIVEBELL_ENGINES=wasm")]
    NoDocker(String),
    #[error("the worker could not register: {0}")]
    Register(#[from] orchestrator::Error),
}

/// Asks a worker to end: first gently, then at once.
#[derive(Clone, Default)]
pub struct Shutdown {
    /// Take nothing new, and let what runs finish within the drain time.
    pub drain: CancellationToken,
    /// Hand back whatever still runs.
    pub abort: CancellationToken,
}

/// What all of a worker's tasks share.
struct Context {
    id: String,
    orchestrator: Orchestrator,
    settings: Settings,
    work_dir: WorkDir,
    ledger: Ledger,
    turns: Turns,
    health: Health,
    last_heartbeat: tokio::sync::Mutex<Option<Heartbeat>>,
    docker: DockerEngine,
    wasm: WasmEngine,
    buckets: Buckets,
    /// The attempts, and the offers that wait for their turn.
    attempts: TaskTracker,
    shutdown: Shutdown,
}

impl Settings {
    /// The engines that are set, if all of them work here.
    pub async fn check_engines(&self) -> Result<String, StartError> {
        if self.engines.contains(&EngineKind::Docker) {
            let docker = DockerEngine::new(self);
            docker.check().await.map_err(|failure| StartError::NoDocker(failure.reason))?;
        }
        Ok(self.engines.iter().map(ToString::to_string).collect::<Vec<_>>().join(" and "))
    }

    /// Runs a tiny container, with no registry, as a job's is run. Gives a sentence for each thing that the engine does
    /// not enforce, or why the container failed. It is `None` if no container engine is set, or none answers.
    pub async fn try_container(&self) -> Option<Result<Vec<String>, String>> {
        let docker = DockerEngine::for_trial(self);
        if !self.engines.contains(&EngineKind::Docker) || docker.check().await.is_err() {
            return None;
        }
        Some(match WorkDir::open(&self.work_dir) {
            Ok(work_dir) => docker.trial(&work_dir).await.map_err(|failure| failure.reason),
            Err(cause) => Err(StartError::WorkDir { path: self.work_dir.display().to_string(), cause }.to_string()),
        })
    }
}

pub struct Worker(Arc<Context>);

impl Worker {
    /// Cleans up what a crashed worker left, and registers. From then on the scheduler counts on it. If its
    /// engine is away, it takes no container jobs until that is back.
    pub async fn start(orchestrator: Orchestrator, settings: Settings, shutdown: Shutdown) -> Result<Self, StartError> {
        let settings = Settings { origins: settings.origins.with_vaults(orchestrator.vaults()), ..settings };
        let unusable = |cause| StartError::WorkDir { path: settings.work_dir.display().to_string(), cause };
        let work_dir = WorkDir::open(&settings.work_dir).map_err(unusable)?;
        let docker = DockerEngine::new(&settings);
        // An engine that is away may come back. One that answers and cannot be used is the operator's to mend.
        if !settings.is_embedded
            && settings.engines.contains(&EngineKind::Docker)
            && let Err(failure) = docker.check().await
            && !health::is_silence(&failure)
        {
            return Err(StartError::NoDocker(failure.reason));
        }
        capacity::allow_many_open_files();
        work_dir.clean_own(&docker).await;
        let capacity = capacity::measure(&settings, work_dir.path()).map_err(unusable)?;
        let context = Context {
            id: settings.node_id.clone().unwrap_or_else(|| work_dir.node_id()),
            ledger: Ledger::new(capacity),
            turns: Turns::new(capacity, orchestrator.clock.clone()),
            health: Health::default(),
            last_heartbeat: tokio::sync::Mutex::default(),
            buckets: Buckets::new(&settings),
            wasm: WasmEngine::new(settings.wasm_cache.clone()),
            attempts: TaskTracker::new(),
            orchestrator,
            settings,
            work_dir,
            docker,
            shutdown,
        };
        context.examine().await;
        context.register().await?;
        tracing::info!(node = context.id, "worker registered");
        Ok(Self(Arc::new(context)))
    }

    /// Returns once it has been told to drain, and every execution has ended or been handed back.
    pub async fn run(self) {
        let context = &self.0;
        let work = async {
            tokio::join!(pull::from_queues(context), inbox::read(context));
            context.attempts.close();
            if tokio::time::timeout(context.settings.drain, context.attempts.wait()).await.is_err() {
                context.shutdown.abort.cancel();
                context.attempts.wait().await;
            }
        };
        tokio::select! {
            () = work => {}
            () = context.beat_for_ever() => {}
            never = context.examine_for_ever() => match never {},
            never = protection::keep(context) => match never {},
            () = context.work_dir.clean_others_for_ever(&context.docker) => {}
        }
        context.deregister().await;
        context.work_dir.clean_abandoned(&context.docker).await;
    }
}
