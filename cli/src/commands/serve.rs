//! `divebell serve`: the APIs, the scheduler and a worker in one process.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use divebell_functions::App;
use divebell_shared::orchestrator::{Config, Orchestrator};
use divebell_shared::settings::Vars;
use divebell_shared::telemetry::{self, Host};
use divebell_worker::{Shutdown, Worker};
use futures::future::OptionFuture;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

use super::worker::worker_settings;
use crate::embedded::Storage;
use crate::engine_room::{EngineRoom, ended_early};
use crate::signals::Signals;
use crate::{Options, identity, metrics, settings};

/// How long answers that are under way may take once the process is to end.
const FINISH_ANSWERS_WITHIN: Duration = Duration::from_secs(20);
const MAX_CONNECTIONS: usize = 1024;
/// A connection may have a file or an origin's socket open too, and jobs need the other half.
const OPEN_FILES_PER_CONNECTION: u64 = 4;
/// No other process can reach an embedded provider's queues.
const NO_WORKER: &str = "this provider has no worker and none can join it, so jobs wait until `divebell serve` is started \
    without --no-worker, or fail at their queue timeout";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where to answer. 0.0.0.0:8030 is open to other machines
    #[arg(long, default_value = "127.0.0.1:8030", value_name = "ADDR", value_parser = socket_address)]
    listen: SocketAddr,
    /// Where an embedded provider keeps its state. Unused if DIVEBELL_TABLE names a table
    #[arg(long, default_value = ".divebell", value_name = "DIR")]
    data_dir: PathBuf,
    /// Leave the running of jobs to `divebell worker`. Without DIVEBELL_TABLE none can join, and jobs only wait
    #[arg(long)]
    no_worker: bool,
    /// Serve the APIs and nothing else, as the relay for large files does
    #[arg(long)]
    api_only: bool,
}

fn socket_address(text: &str) -> Result<SocketAddr, &'static str> {
    text.parse().map_err(|_| "expected IP:PORT, such as 127.0.0.1:8030")
}

/// Raises the limit on open files as far as it goes, and gives the number of connections that fit within it.
fn make_room_for_connections() -> usize {
    let limit = getrlimit(Resource::Nofile);
    if let Err(error) = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }) {
        tracing::debug!(%error, "the limit on open files stays as it is");
    }
    let open_files = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
    let fitting = usize::try_from(open_files / OPEN_FILES_PER_CONNECTION).unwrap_or(usize::MAX);
    if fitting < MAX_CONNECTIONS {
        tracing::warn!("the limit of {open_files} open files leaves room for only {fitting} connections");
    }
    fitting.min(MAX_CONNECTIONS)
}

/// An embedded provider makes its own key if it is given none, and lets the user who started it operate it.
fn adopt_keys(vars: &mut Vars, data_dir: &Path, options: &Options) -> Result<()> {
    if vars.root_key()?.is_none() {
        let key = identity::read_or_create(&data_dir.join("provider.key"))?;
        vars.set_default("PROVIDER_PRIVATE_KEY", key.to_secret().expose());
    }
    if vars.text("DIVEBELL_OPERATORS").is_none() {
        match identity::user_key(options) {
            Ok(key) => vars.set_default("DIVEBELL_OPERATORS", key.address().to_string()),
            Err(error) => tracing::warn!("nobody operates this provider: {error:#}"),
        }
    }
    Ok(())
}

impl Args {
    pub(super) async fn run(self, options: &Options) -> Result<()> {
        let (mut vars, aws) = settings::load().await?;
        telemetry::init(&vars, Host::Server)?;
        if self.listen.ip().is_loopback() && !self.api_only && vars.text("DIVEBELL_VAULT_OWNERS").is_none() {
            vars.set_default("DIVEBELL_UNSIGNED_VAULTS", "true");
        }
        if let Some(aws) = aws {
            return self.serve(&vars, aws.orchestrator(&vars)?, None, options).await;
        }
        ensure!(
            !self.api_only,
            "--api-only needs DIVEBELL_TABLE and the other AWS settings: nothing else could run its jobs"
        );
        let storage = Storage::durable(&self.data_dir)?;
        adopt_keys(&mut vars, &self.data_dir, options)?;
        let orchestrator = storage.orchestrator(vars.sealing_key()?, Config::from_vars(&vars)?);
        orchestrator.refill().await.context("the unfinished jobs could not be taken up again")?;
        self.serve(&vars, orchestrator, Some(&storage), options).await
    }

    async fn serve(
        &self,
        vars: &Vars,
        orchestrator: Orchestrator,
        storage: Option<&Storage>,
        options: &Options,
    ) -> Result<()> {
        let app = App::new(vars, orchestrator.clone())?;
        let listener =
            TcpListener::bind(self.listen).await.with_context(|| format!("cannot listen on {}", self.listen))?;
        let shutdown = Shutdown::default();
        Signals::catch()?.steer(shutdown.clone());
        let mut worker = None;
        if !self.no_worker && !self.api_only {
            let mut settings = worker_settings(vars, options)?;
            if storage.is_some() {
                settings = settings.embedded(orchestrator.config.pools()).hiding([self.data_dir.clone()]);
            }
            worker = Some(tokio::spawn(Worker::start(orchestrator.clone(), settings, shutdown.clone()).await?.run()));
        }
        if self.no_worker && storage.is_some() {
            tracing::warn!("{NO_WORKER}");
            app.warn_submitters(NO_WORKER);
        }
        let mut engine_room = (!self.api_only).then(|| EngineRoom::start(&app, &orchestrator));
        if let Some((engine_room, storage)) = engine_room.as_mut().zip(storage) {
            engine_room.expire_items_of(storage.table.clone());
            engine_room.measure_queues_of(&orchestrator);
        }

        let max_connections = make_room_for_connections();
        let mut router = app.router();
        // A relay's one port is open to the world.
        if !metrics::serve_apart(vars).await? && !self.api_only {
            router = router.merge(metrics::router());
        }
        app.notices().into_iter().for_each(|notice| tracing::info!("{notice}"));
        if !self.api_only {
            tracing::info!("`divebell console` prints a link to the console");
        }
        tracing::info!("provider {} is listening on http://{}", app.address(), listener.local_addr()?);
        let stop_serving = CancellationToken::new();
        let mut server =
            tokio::spawn(divebell_functions::serve(listener, router, max_connections, stop_serving.clone()));

        // The APIs and the scheduler outlast the worker, so that its last jobs end and can be fetched.
        let drained = async {
            let Some(worker) = worker else {
                shutdown.drain.cancelled().await;
                return Ok(());
            };
            worker.await.map_err(|panic| ended_early::<()>("the worker", Err(panic)))
        };
        // After a failure the process ends as in a crash, which loses no job, and a service manager starts it again.
        tokio::select! {
            drained = drained => drained?,
            Some(error) = OptionFuture::from(engine_room.as_mut().map(EngineRoom::broken)) => return Err(error),
            ended = &mut server => return Err(ended_early("the HTTP server", ended)),
        }
        stop_serving.cancel();
        let answered = tokio::time::timeout(FINISH_ANSWERS_WITHIN, server);
        shutdown.abort.run_until_cancelled(answered).await;
        if let Some(engine_room) = engine_room {
            engine_room.stop().await;
        }
        Ok(())
    }
}
