//! The worker: claims executions, and provisions, runs, filters and publishes each.

mod allow;
mod attempt;
mod buckets;
mod capacity;
mod collect;
mod engine;
mod evidence;
mod failure;
mod heartbeat;
mod inputs;
mod keeper;
mod live_logs;
mod private;
mod protection;
mod publish;
mod pull;
mod release;
mod screen;
mod settings;
mod work_dir;
mod workspace;

use std::sync::Arc;

use divebell_shared::job::EngineKind;
use divebell_shared::orchestrator::{self, Orchestrator};
pub use settings::Settings;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::buckets::Buckets;
use crate::capacity::Ledger;
use crate::engine::{DockerEngine, WasmEngine};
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
    docker: DockerEngine,
    wasm: WasmEngine,
    buckets: Buckets,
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
}

pub struct Worker(Arc<Context>);

impl Worker {
    /// Cleans up what a crashed worker left, and registers. From then on the scheduler counts on it.
    pub async fn start(orchestrator: Orchestrator, settings: Settings, shutdown: Shutdown) -> Result<Self, StartError> {
        let settings = Settings { origins: settings.origins.with_vaults(orchestrator.vaults()), ..settings };
        let unusable = |cause| StartError::WorkDir { path: settings.work_dir.display().to_string(), cause };
        let work_dir = WorkDir::open(&settings.work_dir).map_err(unusable)?;
        let docker = DockerEngine::new(&settings);
        if !settings.is_embedded {
            settings.check_engines().await?;
        }
        capacity::allow_many_open_files();
        work_dir.clean_own(&docker).await;
        let context = Context {
            id: settings.node_id.clone().unwrap_or_else(|| work_dir.node_id()),
            ledger: Ledger::new(capacity::measure(&settings, work_dir.path()).map_err(unusable)?),
            buckets: Buckets::new(&settings),
            wasm: WasmEngine::new(settings.wasm_cache.clone()),
            attempts: TaskTracker::new(),
            orchestrator,
            settings,
            work_dir,
            docker,
            shutdown,
        };
        context.register().await?;
        tracing::info!(node = context.id, "worker registered");
        Ok(Self(Arc::new(context)))
    }

    /// Returns once it has been told to drain, and every execution has ended or been handed back.
    pub async fn run(self) {
        let context = &self.0;
        let work = async {
            tokio::join!(pull::from_queues(context), pull::from_inbox(context));
            context.attempts.close();
            if tokio::time::timeout(context.settings.drain, context.attempts.wait()).await.is_err() {
                context.shutdown.abort.cancel();
                context.attempts.wait().await;
            }
        };
        tokio::select! {
            () = work => {}
            () = context.beat_for_ever() => {}
            never = protection::keep(context) => match never {},
            () = context.work_dir.clean_others_for_ever(&context.docker) => {}
        }
        context.deregister().await;
    }
}
