//! `divebell audit`: a data owner's record of who ran what, and what left.

use anyhow::Result;
use divebell_functions::wire::{AuditRecord, AuditView};
use divebell_shared::job::{Disclosure, JobId, JobState, RunRecord, withheld_because};
use divebell_shared::store::AuditEntry;
use divebell_shared::vault::VaultName;

use super::run_record::{self, amount};
use crate::Options;
use crate::client::Client;
use crate::output::{self, or_dash};

#[derive(clap::Args)]
pub(crate) struct Audit {
    /// A dataset's DID or vault:NAME, or a job's id for its whole record [default: all of your datasets]
    dataset: Option<String>,
    /// How many to show; 0 is all
    #[arg(long, default_value_t = 100)]
    limit: usize,
}

impl Audit {
    pub(super) async fn run(self, options: &Options) -> Result<()> {
        let client = Client::connect(options).await?;
        if let Some(job) = self.dataset.as_ref().and_then(|text| text.parse().ok()) {
            return of_job(&client, job, options.json).await;
        }
        let dataset = self.dataset.map(|name| name.parse().map_or(name, |vault: VaultName| vault.dataset()));
        let query: Vec<_> = dataset.clone().map(|dataset| ("dataset", dataset)).into_iter().collect();
        let most = if self.limit == 0 { usize::MAX } else { self.limit };
        let records: Vec<AuditRecord> = client.list("/api/v1/audit", &query, most).await?;
        if let Some(dataset) = dataset.filter(|_| records.is_empty()) {
            eprintln!("no job has read a dataset of yours that is named {dataset:?}");
        }
        output::list(options.json, ["TIME", "DATASET", "CONSUMER", "ALGORITHM", "JOB", "WHAT LEFT"], &records, row)
    }
}

fn row(record: &AuditRecord) -> [String; 6] {
    let AuditView { entry, ran } = &record.view;
    // Unpublished code has no name but its hash, or its image.
    let unnamed = ran.algorithm_sha256.as_ref().or(ran.image.as_ref()).filter(|_| entry.algorithm == "raw");
    let AuditEntry { submitted_at, dataset, consumer, algorithm, job, .. } = entry;
    [
        submitted_at.to_string(),
        dataset.clone(),
        consumer.to_string(),
        unnamed.unwrap_or(algorithm).clone(),
        job.to_string(),
        what_left(record),
    ]
}

/// In our own words alone. The reason for a stop or a failure may hold an analyst's.
fn what_left(record: &AuditRecord) -> String {
    let mut left = results_that_left(record);
    if !record.previewed_by.is_empty() {
        let reviewers = record.previewed_by.join(", ");
        left = format!("any or all of its results, to {reviewers} for review; to its consumer, {left}");
    }
    match &record.run {
        Some(run) if run.network => format!("unknown, since it had a network; as results, {left}"),
        Some(run) if run.on_chain && record.view.entry.released.is_some() => {
            format!("{left}, for a contract on a chain")
        }
        None if record.view.entry.released.is_none() => {
            format!("{left}; logs that were followed were not recorded then")
        }
        _ => left,
    }
}

fn results_that_left(record: &AuditRecord) -> String {
    let entry = &record.view.entry;
    let has_no_file =
        |run: &RunRecord| run.datasets.iter().any(|read| read.file_count == 0 && !read.selections.is_empty());
    match (entry.released, entry.state) {
        (Some(tally), state) if state.is_final() => amount(tally),
        (Some(tally), _) => format!("{} so far", amount(tally)),
        (None, _) if record.run.as_ref().is_some_and(has_no_file) => "that a selection could not be met".into(),
        (None, JobState::Failed) if entry.reason.starts_with(&withheld_because("")) => {
            format!("nothing ({})", entry.reason)
        }
        (None, JobState::Stopped) => "nothing (the job was stopped)".into(),
        (None, state) if state.is_final() => "nothing (the job failed)".into(),
        (None, _) => "nothing yet".into(),
    }
}

async fn of_job(client: &Client, job: JobId, as_json: bool) -> Result<()> {
    let mut records: Vec<AuditRecord> = client.get(&format!("/api/v1/audit/{job}")).await?;
    let received: Vec<Disclosure> = client.list(&format!("/api/v1/audit/{job}/received"), &[], usize::MAX).await?;
    for record in &mut records {
        record.received = received.clone();
        record.more_received = false;
    }
    if as_json {
        return output::json(&records);
    }
    for record in &records {
        print_entry(record)?;
        output::line("")?;
    }
    let is_from_before = records.iter().any(|record| record.run.is_none());
    if is_from_before {
        output::line("An earlier Divebell admitted this job, and did not record who fetched what.")?;
    }
    if records.iter().any(|record| record.view.entry.version > 1) {
        output::line("This is its last version. `divebell audit` lists the earlier ones.")?;
    }
    if received.is_empty() {
        return if is_from_before {
            Ok(())
        } else {
            output::line("Nobody else has received any of its files or logs.")
        };
    }
    output::table(["RECEIVED BY", "TIME", "EXECUTION", "BYTES", "WHAT"], &received, |part| {
        let what = match &part.path {
            Some(path) => path.clone(),
            None if part.is_hidden => "(any or all of its results, for review; which is hidden until a release)".into(),
            None => "(the names and sizes of its results)".into(),
        };
        let bytes = or_dash(part.path.as_ref().map(|_| part.bytes));
        [part.to.clone(), part.at.to_string(), part.execution.to_string(), bytes, what]
    })
}

fn print_entry(record: &AuditRecord) -> Result<()> {
    let AuditView { entry, ran } = &record.view;
    let mut facts = vec![
        ("Dataset", entry.dataset.clone()),
        ("Consumer", entry.consumer.to_string()),
        ("Submitted", entry.submitted_at.to_string()),
    ];
    facts.extend(run_record::facts(&entry.algorithm, &entry.program, ran, record.run.as_ref()));
    for decision in &record.decisions {
        let reason = decision.reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
        facts.push(("Decision", format!("{} by {} at {}{reason}", decision.verdict, decision.by, decision.at)));
    }
    let ending = entry.finished_at.map(|at| format!("{} at {at}, with the reason {:?}", entry.state, entry.reason));
    facts.push(("Ending", ending.unwrap_or_else(|| "it has not ended".into())));
    facts.push(("What left", what_left(record)));
    output::facts(facts)?;
    record.run.as_ref().map_or(Ok(()), |run| run_record::print_lists(run, entry.job, usize::MAX))
}
