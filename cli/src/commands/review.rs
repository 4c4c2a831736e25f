//! `divebell review`: a data owner looks at results, and lets them out or not.

use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;
use divebell_functions::wire::{Change, ResultSet, ReviewRecord, ReviewView};
use divebell_shared::job::JobId;
use serde_json::json;

use super::run_record::{self, amount};
use crate::client::Client;
use crate::output::{self, or_dash};
use crate::{Options, fetch};

/// `divebell audit JOB` lists them all.
const FILES_SHOWN: usize = 20;
const BLOCKED: &str = "the rules as they are now do not let these results out, or cannot be read";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// The jobs whose results wait for your word
    List,
    /// What a job ran, and what it would let out
    Show {
        job: JobId,
        /// Save the files here, to look at them
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Let the results out
    Approve { job: JobId },
    /// Withhold the results, which are then deleted
    Reject {
        job: JobId,
        /// The consumer is told this
        #[arg(long)]
        reason: Option<String>,
    },
}

impl Command {
    pub(super) async fn run(self, options: &Options) -> Result<()> {
        let client = &Client::connect(options).await?;
        let (job, action, reason) = match self {
            Self::List => {
                let reviews: Vec<ReviewView> = client.list("/api/v1/reviews", &[], usize::MAX).await?;
                return output::list(
                    options.json,
                    ["JOB", "CONSUMER", "RESULTS", "DEADLINE", "DATASETS"],
                    &reviews,
                    |review| {
                        let ReviewView { job, consumer, tally, until, datasets, .. } = review;
                        [job.to_string(), consumer.to_string(), amount(*tally), until.to_string(), datasets.join(",")]
                    },
                );
            }
            Self::Show { job, out } => return show(client, job, out, options.json).await,
            Self::Approve { job } => (job, "approve", None),
            Self::Reject { job, reason } => (job, "reject", reason),
        };
        let path = format!("/api/v1/reviews/{job}");
        let ReviewRecord { mut review, run, is_blocked, .. } = client.get(&path).await?;
        let change: Change =
            client.post(&format!("{path}/{action}"), &Change { version: review.version, reason }).await?;
        review.waiting_for.retain(|reviewer| *reviewer != client.key.address());
        match (action, review.waiting_for.first()) {
            _ if options.json => output::json(&change),
            ("approve", _) if is_blocked => output::line(format!("approved, but {BLOCKED}")),
            ("approve", None) if run.is_some_and(|run| run.on_chain) => {
                output::line("approved; the result goes on a chain, where anyone can read it")
            }
            ("approve", None) => output::line("approved"),
            ("approve", Some(other)) => output::line(format!("approved; the results still wait for {other}")),
            _ => output::line("rejected"),
        }
    }
}

async fn show(client: &Client, job: JobId, out: Option<PathBuf>, as_json: bool) -> Result<()> {
    let path = format!("/api/v1/reviews/{job}");
    let record: ReviewRecord = client.get(&path).await?;
    let sets: Vec<ResultSet> = client.list(&format!("{path}/results"), &[], usize::MAX).await?;
    if let Some(out) = &out {
        fetch::warn_unless_empty(out);
        fetch::from(client, &path, record.review.partitions, out, &[]).await?;
    }
    if as_json {
        return output::json(&json!({"review": record, "results": sets, "out": out}));
    }
    let ReviewRecord { review, run, is_blocked, .. } = record;
    let mut facts = vec![("Consumer", review.consumer.to_string()), ("Datasets", review.datasets.join(", "))];
    facts.extend(run_record::facts(&review.algorithm, &review.program, &review.ran, run.as_ref()));
    facts.extend([
        ("Ending", review.reason),
        ("Results", amount(review.tally)),
        ("Deadline", review.until.to_string()),
    ]);
    facts.extend(is_blocked.then(|| ("Blocked", BLOCKED.to_owned())));
    output::facts(facts)?;
    if let Some(run) = &run {
        run_record::print_lists(run, job, FILES_SHOWN)?;
    }
    output::line("")?;
    let files: Vec<_> = sets.iter().flat_map(|set| set.files.iter().map(move |file| (&set.execution, file))).collect();
    output::table(["PARTITION", "EXIT", "BYTES", "FILE"], &files, |(execution, file)| {
        [execution.partition.to_string(), or_dash(execution.exit_code), file.size.to_string(), file.path.clone()]
    })?;
    match out {
        Some(out) => output::line(format!("\nthe files are in {}", out.display())),
        None => output::line("\nadd --out DIR to save the files and look at them"),
    }
}
