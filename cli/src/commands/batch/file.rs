//! A batch file: one job a line, as JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use divebell_shared::crypto::sha256_hex;
use divebell_shared::jobfile;
use divebell_shared::text;
use serde_json::Value;

use crate::job_source::{JobSource, read_input, refusal, unlocated};
use crate::placeholders::Values;

const MAX_BYTES: usize = 128 << 20;
const MAX_JOBS: usize = 200_000;
const PROBLEMS_SHOWN: usize = 20;

pub(super) struct Entry {
    pub(super) line: usize,
    /// Made from the job itself, so that it is the same whenever the file is read, and wherever the line has moved.
    pub(super) request_id: String,
    /// The request id has only their paths, so that `status` works after they have changed or gone.
    pub(super) has_local_inputs: bool,
    job: String,
}

pub(super) struct Batch {
    pub(super) entries: Vec<Entry>,
    base: PathBuf,
}

/// A line with its placeholders filled, whose names are added to `used`.
fn fill(line: &str, values: Option<&Values>, used: &mut BTreeSet<String>) -> Result<String> {
    let Some(values) = values.filter(|_| line.contains("{{")) else { return Ok(line.to_owned()) };
    let filled = jobfile::fill(line, &values.by_name).map_err(|problems| refusal(&problems, unlocated))?;
    used.extend(filled.names);
    Ok(filled.text)
}

impl Batch {
    /// Every line is checked before any is sent.
    pub(super) fn read(file: &Path, run_id: &str, values: Option<&Values>) -> Result<Self> {
        let (bytes, base) = read_input(file, MAX_BYTES)?;
        ensure!(bytes.len() <= MAX_BYTES, "{} is above the limit of 128 MiB; split it", file.display());
        let text = text::decode(&bytes).with_context(|| file.display().to_string())?;
        let is_jobs = text.lines().take(PROBLEMS_SHOWN).any(|line| line.trim_start().starts_with('{'));
        ensure!(
            is_jobs || text.lines().take(PROBLEMS_SHOWN).all(|line| line.trim().is_empty()),
            "{} is not one JSON job a line; for a job file, use `divebell run`",
            file.display()
        );
        let (mut batch, mut problems) = (Self { entries: Vec::new(), base }, Vec::new());
        let (mut repeats, mut names) = (BTreeMap::<String, u32>::new(), BTreeSet::new());
        let mut used = BTreeSet::new();
        for (line, text) in (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty()) {
            ensure!(batch.entries.len() < MAX_JOBS, "{} has more than the limit of {MAX_JOBS} jobs", file.display());
            match fill(text, values, &mut used).and_then(|text| batch.check(&text, &mut names)) {
                Ok(source) => {
                    let has_local_inputs = source.relative_inputs().next().is_some();
                    let job = source.text;
                    let digest = sha256_hex(format!("{run_id}\n{job}"));
                    let repeat = repeats.entry(digest.clone()).and_modify(|count| *count += 1).or_default();
                    batch.entries.push(Entry {
                        line,
                        request_id: format!("batch-{digest}-{repeat}"),
                        has_local_inputs,
                        job,
                    });
                }
                Err(error) => problems.push(format!("{}:{line}: {error:#}", file.display())),
            }
            if problems.len() == PROBLEMS_SHOWN {
                break;
            }
        }
        ensure!(problems.is_empty(), "{}\nnothing was sent", problems.join("\nerror: "));
        ensure!(!batch.entries.is_empty(), "{} holds no job", file.display());
        values.iter().flat_map(|values| values.unused(&used)).for_each(|warning| eprintln!("warning: {warning}"));
        Ok(batch)
    }

    /// Gives the job in one spelling.
    fn check(&self, line: &str, names: &mut BTreeSet<(String, String)>) -> Result<JobSource> {
        let invalid =
            |error: serde_json::Error| anyhow!("column {}: expected one job as a JSON object", error.column());
        let source = JobSource::from_json(&serde_json::from_str::<Value>(line).map_err(invalid)?, self.base.clone())?;
        if let Some(name) = &source.spec.name
            && !names.insert((source.spec.namespace.clone(), name.clone()))
        {
            bail!(
                "the name {name:?} is used twice, so this job would replace the other; leave Name out, or make each its own"
            );
        }
        Ok(source)
    }

    pub(super) fn source(&self, entry: &Entry) -> Result<JobSource> {
        JobSource::from_json(&serde_json::from_str(&entry.job)?, self.base.clone())
    }
}
