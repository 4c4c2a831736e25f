//! `divebell worker`: runs jobs for a provider on AWS.

use anyhow::{Context, Result};
use divebell_shared::settings::Vars;
use divebell_shared::telemetry::{self, Host};
use divebell_worker::{Settings, Shutdown, Worker};

use crate::signals::Signals;
use crate::{Options, identity, metrics, settings};

/// The files that may hold keys are kept from jobs.
pub(super) fn worker_settings(vars: &Vars, options: &Options) -> Result<Settings> {
    Ok(Settings::from_vars(vars)?.hiding(identity::path(options).into_iter().chain(options.env_file.clone())))
}

pub(super) async fn run(options: &Options) -> Result<()> {
    let (vars, aws) = settings::load().await?;
    telemetry::init(&vars, Host::Server)?;
    let aws = aws.context("a worker needs DIVEBELL_TABLE, DIVEBELL_BUCKET and DIVEBELL_QUEUE_URL_PREFIX; for one machine, use `divebell serve`")?;
    metrics::serve_apart(&vars).await?;
    let shutdown = Shutdown::default();
    let signals = Signals::catch()?;
    let worker = Worker::start(aws.orchestrator(&vars)?, worker_settings(&vars, options)?, shutdown.clone()).await?;
    signals.steer(shutdown);
    worker.run().await;
    Ok(())
}
