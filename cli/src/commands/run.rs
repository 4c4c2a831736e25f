//! `divebell run`: submits a job to a provider, or to a whole system that lives only as long as the job.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};
use divebell_functions::App;
use divebell_functions::wire::{JobRequest, SUBMIT_PATH, Submitted};
use divebell_shared::crypto::{Key, SealingKey, random_hex};
use divebell_shared::job::{HandoverState, JobState, Source};
use divebell_shared::orchestrator::Config;
use divebell_shared::settings::Vars;
use divebell_shared::telemetry::{self, Host};
use divebell_shared::text::printable;
use divebell_worker::{Settings, Shutdown, Worker};
use serde_json::json;

use super::follow::follow;
use crate::client::Client;
use crate::embedded::Storage;
use crate::engine_room::{EngineRoom, ended_early};
use crate::job_source::JobSource;
use crate::local_inputs::LocalInputs;
use crate::placeholders::Placeholders;
use crate::{Options, fetch, output};

/// As `docker run` has it.
pub(super) const COULD_NOT_RUN: u8 = 125;
const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
pub(crate) struct FromFile {
    /// A job file in YAML or JSON, or - for standard input
    job: PathBuf,
    #[command(flatten)]
    placeholders: Placeholders,
    #[command(flatten)]
    how: How,
}

#[derive(clap::Args)]
pub(crate) struct How {
    /// Where to save the results [default: results/JOB_ID]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the job's id and return at once (needs --endpoint)
    #[arg(long, short)]
    detach: bool,
    /// Submitting again with the same id gives the same job
    #[arg(long, value_name = "ID")]
    request_id: Option<String>,
    /// Start a named job afresh even if the same spec is still under way
    #[arg(long)]
    force: bool,
    /// Show neither progress nor the job's output
    #[arg(long, short)]
    quiet: bool,
    /// Print the job as it would be submitted, and stop
    #[arg(long)]
    pub(super) dry_run: bool,
    /// Print the job's id in place of its progress and output
    #[arg(long)]
    id_only: bool,
    // The rest are for scripts that were written for Bacalhau. Its `--wait=false` is `--detach`, and the others ask
    // for what is done anyway.
    #[arg(long, hide = true, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    wait: Option<bool>,
    #[arg(long = "follow", short = 'f', hide = true)]
    _follow: bool,
    #[arg(long = "node-details", hide = true)]
    _node_details: bool,
}

impl FromFile {
    pub(super) async fn run(self, options: &Options) -> Result<ExitCode> {
        self.how.run(JobSource::read(&self.job, self.placeholders.values()?.as_ref())?, options).await
    }
}

impl How {
    pub(super) async fn run(mut self, source: JobSource, options: &Options) -> Result<ExitCode> {
        self.detach |= self.wait == Some(false);
        source.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        if self.dry_run {
            return output::line(source.text.trim_end()).map(|()| ExitCode::SUCCESS);
        }
        if let Some(out) = self.out.as_ref().filter(|out| out.exists() && !out.is_dir()) {
            bail!("--out names {}, which is not a folder", out.display());
        }
        if let Some(out) = &self.out {
            fetch::warn_unless_empty(out);
        }
        if options.endpoint.is_some() {
            let client = Client::connect(options).await?;
            let request = LocalInputs::for_endpoint(&client).request(&source).await?;
            return self.submit(&client, &source, request, options).await;
        }
        let reads_vault = source.spec.task.inputs.iter().any(|input| matches!(input.source, Source::Vault(_)));
        if reads_vault || source.spec.destination.is_some() {
            bail!("the job uses a vault, so it needs --endpoint: an embedded system starts with none");
        }
        ensure!(!self.detach, "--detach needs --endpoint: an embedded system ends with this command");
        self.run_embedded(source, options).await
    }

    /// The job is this machine's user's own, so it may reach whatever they may.
    async fn run_embedded(self, source: JobSource, options: &Options) -> Result<ExitCode> {
        let mut vars = Vars::from_env();
        telemetry::init(&vars, Host::Command)?;
        vars.set_default("DIVEBELL_MAX_ATTEMPTS", "1");
        vars.set_default("DIVEBELL_ENVIRONMENTS", r#"[{"allowNetwork": true}]"#);
        vars.set_default("ALLOW_NON_PUBLIC_IP", "true");
        let mut config = Config::from_vars(&vars)?;
        config.scheduler.fixed_fleet = true;
        let settings = Settings::from_vars(&vars)?.embedded(config.pools()).trusting(source.base.clone());

        let folder =
            tempfile::Builder::new().prefix("divebell-run-").permissions(PermissionsExt::from_mode(0o700)).tempdir()?;
        let key = Key::random();
        let orchestrator = Storage::throwaway(folder.path())?.orchestrator(SealingKey::derived_from(&key), config);
        let own = [("PROVIDER_PRIVATE_KEY", key.to_secret().expose().to_owned()), ("DIVEBELL_SUBMITTERS", "*".into())];
        let app = App::new(&own.into_iter().collect(), orchestrator.clone())?;
        let shutdown = Shutdown::default();
        let mut worker = tokio::spawn(Worker::start(orchestrator.clone(), settings, shutdown.clone()).await?.run());
        let mut engine_room = EngineRoom::start(&app, &orchestrator);

        let client = Client::in_process(app.router(), key, app.address());
        let result = tokio::select! {
            result = self.submit(&client, &source, source.request(), options) => result,
            error = engine_room.broken() => Err(error),
            ended = &mut worker => return Err(ended_early("the worker", ended)),
        };
        shutdown.drain.cancel();
        shutdown.abort.cancel();
        worker.await?;
        engine_room.stop().await;
        result
    }

    async fn submit(
        self,
        client: &Client,
        source: &JobSource,
        mut request: JobRequest,
        options: &Options,
    ) -> Result<ExitCode> {
        request.request_id = Some(self.request_id.unwrap_or_else(random_hex::<16>));
        request.force = self.force;
        let Submitted { job, warnings, .. } = client.post(SUBMIT_PATH, &request).await?;
        // Those about the job file come first, and have been shown.
        for warning in warnings.iter().skip(source.warnings.len()) {
            eprintln!("warning: {}", printable(warning, 500));
        }
        if self.detach {
            return (if options.json { output::json(&job) } else { output::line(job.id) }).map(|()| ExitCode::SUCCESS);
        }
        if self.id_only && !options.json {
            output::line(job.id)?;
        }
        let is_quiet = self.quiet || self.id_only || options.json;
        let (job, was_interrupted) = follow(client, job, is_quiet).await?;
        let out = self.out.unwrap_or_else(|| fetch::default_folder(&job));
        let folders: Vec<&str> = source.spec.task.result_paths.iter().map(|result| result.name.as_str()).collect();
        let fetched = fetch::results(client, &job, &out, &folders).await?;
        let code = match (job.state, fetched.failing_code) {
            (JobState::Completed, None) if matches!(job.publication, Some(HandoverState::Failed { .. })) => {
                COULD_NOT_RUN
            }
            (JobState::Completed, code) => code.map_or(0, |code| u8::try_from(code).unwrap_or(1)),
            _ if was_interrupted => INTERRUPTED,
            _ => COULD_NOT_RUN,
        };
        let saved = (fetched.files > 0).then_some(&out);
        if options.json {
            output::json(&json!({"job": job, "out": saved, "exitCode": code}))?;
        }
        if job.state != JobState::Completed {
            eprintln!(
                "error: the job {}: {}",
                if job.state == JobState::Failed { "failed" } else { "was stopped" },
                printable(&job.reason, 2000)
            );
        } else if !is_quiet {
            eprintln!("completed: {}", printable(&job.reason, 2000));
        }
        // Neither `--quiet` nor a reason that only counts the partitions may hide these.
        let has_shown_reason = options.json || !is_quiet || job.state != JobState::Completed;
        for remarks in fetched.remarks.iter().filter(|remarks| !(has_shown_reason && job.reason.contains(*remarks))) {
            eprintln!("note: {}", printable(remarks, 2000));
        }
        match &job.publication {
            Some(HandoverState::Done { place }) if !is_quiet => eprintln!("published at {}", printable(place, 200)),
            Some(HandoverState::Failed { reason }) => {
                eprintln!("error: nothing was published: {}", printable(reason, 300))
            }
            _ => {}
        }
        if let Some(out) = saved.filter(|_| !is_quiet) {
            eprintln!("results are in {}", out.display());
        }
        Ok(code.into())
    }
}
