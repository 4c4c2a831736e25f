//! `divebell job`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use clap::Subcommand;
use divebell_functions::wire::{AuditRecord, Change, ExecutionView, IssuedReceipt, JobView};
use divebell_shared::job::{Event, ExecutionId, JobId, format_bytes};
use serde_json::json;

use crate::client::{Client, is_not_found};
use crate::job_name::Named;
use crate::output::{self, or_dash};
use crate::tail::Tail;
use crate::{Options, fetch};

const FOLLOW_EVERY: Duration = Duration::from_millis(500);

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Your jobs, newest first
    List {
        #[arg(long, value_parser = ["pending", "queued", "running", "completed", "failed", "stopped"])]
        state: Option<String>,
        #[arg(long)]
        namespace: Option<String>,
        #[arg(long, value_name = "KEY[=VALUE]")]
        label: Option<String>,
        /// How many to show; 0 is all
        #[arg(long, default_value_t = 50)]
        limit: usize,
    },
    /// A job, its executions and its history
    Describe { job: Named },
    /// An execution's stdout and stderr
    Logs {
        job: Named,
        /// Keep printing until it ends
        #[arg(long, short)]
        follow: bool,
        /// Such as v1-p0-a1 [default: one that is running, else the last]
        #[arg(long)]
        execution: Option<ExecutionId>,
    },
    /// Save a job's results
    Get {
        job: Named,
        /// [default: results/JOB_ID]
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Print a finished job's signed receipt, for `divebell verify`
    Receipt {
        job: Named,
        /// Each partition has its own [default: the execution that ended last]
        #[arg(long)]
        execution: Option<ExecutionId>,
    },
    /// Stop a job. What it has written so far is kept, unless you stop it as the owner of its data
    Stop {
        job: Named,
        #[arg(long)]
        reason: Option<String>,
    },
    /// Run a job again, as its next version
    Rerun { job: Named },
    /// Stop a job if need be, and delete its results for good
    Delete { job: Named },
}

impl Command {
    pub(super) async fn run(self, options: &Options) -> Result<()> {
        let client = &Client::connect(options).await?;
        let changed = match self {
            Self::List { state, namespace, label, limit } => {
                let filters = [("state", state), ("namespace", namespace), ("label", label)];
                let query: Vec<_> = filters.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
                let jobs = client.list("/api/v1/jobs", &query, if limit == 0 { usize::MAX } else { limit }).await?;
                return output::list(
                    options.json,
                    ["ID", "NAME", "TYPE", "STATE", "CREATED", "REASON"],
                    &jobs,
                    job_row,
                );
            }
            Self::Describe { job } => return describe(client, job.id(client).await?, options.json).await,
            Self::Logs { job, follow, execution } => {
                return logs(client, job.id(client).await?, execution, follow).await;
            }
            Self::Get { job, out } => return get(client, job.id(client).await?, out, options.json).await,
            Self::Receipt { job, execution } => return receipt(client, job.id(client).await?, execution).await,
            Self::Stop { job, reason } => stop(client, job.id(client).await?, reason).await?,
            Self::Rerun { job } => client.change(&client.job(job.id(client).await?).await?, "rerun", None).await?,
            Self::Delete { job } => {
                let JobView { id, version, .. } = client.job(job.id(client).await?).await?;
                client.delete(&format!("/api/v1/jobs/{id}?version={version}")).await?
            }
        };
        if options.json {
            return output::json(&changed);
        }
        output::line(format!("accepted for job {}, which is at version {}", changed.id, changed.version))
    }
}

/// A data owner cannot read another's job, and finds its version in their own record of it.
async fn stop(client: &Client, id: JobId, reason: Option<String>) -> Result<JobView> {
    let version = match client.job(id).await {
        Ok(job) => job.version,
        Err(error) if is_not_found(&error) => {
            let records: Vec<AuditRecord> = client.get(&format!("/api/v1/audit/{id}")).await.unwrap_or_default();
            records.first().ok_or(error)?.view.entry.version
        }
        Err(error) => return Err(error),
    };
    client.post(&format!("/api/v1/jobs/{id}/stop"), &Change { version, reason }).await
}

fn job_row(job: &JobView) -> [String; 6] {
    let (kind, state) = (job.rules.job_type.to_string(), job.state.to_string());
    [job.id.to_string(), or_dash(job.name.as_ref()), kind, state, job.created_at.to_string(), job.reason.clone()]
}

fn execution_row(execution: &ExecutionView) -> [String; 4] {
    let phase =
        || execution.phases.last().map_or_else(|| "waiting for a worker".to_owned(), |(phase, _)| phase.to_string());
    let mut state = execution.reason.clone().unwrap_or_else(phase);
    state.extend(execution.published_at.iter().map(|place| format!("; published at {place}")));
    [execution.id.to_string(), or_dash(execution.node.as_ref()), or_dash(execution.exit_code), state]
}

async fn describe(client: &Client, id: JobId, as_json: bool) -> Result<()> {
    let job = client.job(id).await?;
    let executions: Vec<ExecutionView> = client.list(&format!("/api/v1/jobs/{id}/executions"), &[], usize::MAX).await?;
    let history: Vec<Event> = client.list(&format!("/api/v1/jobs/{id}/history"), &[], usize::MAX).await?;
    if as_json {
        return output::json(&json!({"job": job, "executions": executions, "history": history}));
    }
    let (rules, resources) = (&job.rules, &job.rules.resources);
    let facts = [
        ("ID", job.id.to_string()),
        ("Name", format!("{}/{}", job.namespace, or_dash(job.name.as_ref()))),
        ("Type", format!("{} ({}), count {}, priority {}", rules.job_type, rules.engine, rules.count, rules.priority)),
        ("Environment", job.environment.clone()),
        (
            "Resources",
            format!("{}m CPU, {}, {} GPU", resources.millicores, format_bytes(resources.memory_bytes), resources.gpus),
        ),
        ("Version", job.version.to_string()),
        ("State", format!("{}: {}", job.state, job.reason)),
        ("Created", job.created_at.to_string()),
        ("Finished", or_dash(job.finished_at)),
        ("Results expire", or_dash(job.results_expire_at)),
    ];
    output::rows(facts.map(|(name, value)| [name.to_owned(), value]))?;
    output::line("")?;
    output::table(["EXECUTION", "NODE", "EXIT", "STATE"], &executions, execution_row)?;
    output::line("")?;
    let event_row = |event: &Event| [event.at.to_string(), or_dash(event.execution), event.message.clone()];
    output::table(["TIME", "EXECUTION", "EVENT"], &history, event_row)
}

async fn logs(client: &Client, id: JobId, mut execution: Option<ExecutionId>, follow: bool) -> Result<()> {
    let mut tail = loop {
        let job = client.job(id).await?;
        execution = execution.or(job.open.first().or(job.last.as_ref()).map(|execution| execution.id));
        match execution {
            Some(execution) => break Tail::new(id, execution),
            None if follow && !job.state.is_final() => tokio::time::sleep(FOLLOW_EVERY).await,
            None => bail!("the job has run nothing; it is {}: {}", job.state, job.reason),
        }
    };
    while !tail.catch_up(client).await? && follow {
        tokio::time::sleep(FOLLOW_EVERY).await;
    }
    Ok(())
}

async fn receipt(client: &Client, id: JobId, execution: Option<ExecutionId>) -> Result<()> {
    let query = execution.map(|execution| format!("?execution={execution}")).unwrap_or_default();
    let IssuedReceipt { receipt, salt } = client.get(&format!("/api/v1/jobs/{id}/receipt{query}")).await?;
    salt.iter().for_each(|salt| eprintln!("the salt of the commitments to your own inputs is {salt}"));
    output::json(&receipt)
}

async fn get(client: &Client, id: JobId, out: Option<PathBuf>, as_json: bool) -> Result<()> {
    let job = client.job(id).await?;
    let out = out.unwrap_or_else(|| fetch::default_folder(&job));
    let files = fetch::results(client, &job, &out, &[]).await?.files;
    ensure!(files > 0, "the job has no results; it is {}: {}", job.state, job.reason);
    if !job.state.is_final() {
        eprintln!("warning: the job is still {}, so these are not all of its results", job.state);
    }
    if as_json {
        output::json(&json!({"out": out, "files": files}))
    } else {
        output::line(format!("results are in {}", out.display()))
    }
}
