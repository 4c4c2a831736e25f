//! What a job was admitted with, as `review show` and `audit` print it.

use anyhow::Result;
use divebell_functions::wire::WhatRan;
use divebell_shared::job::{JobId, RecordedText, RunRecord, format_bytes};
use divebell_shared::policy::Tally;
use divebell_shared::text::counted;

use crate::output::{self, or_dash};

pub(super) fn amount(tally: Tally) -> String {
    format!("{}, {}", counted(tally.files, "file"), format_bytes(tally.bytes))
}

fn text(recorded: &RecordedText) -> String {
    if recorded.text.len() >= recorded.size {
        return recorded.text.clone();
    }
    format!("(the start of {} bytes with the SHA-256 {}) {}", recorded.size, recorded.sha256, recorded.text)
}

/// `run` is `None` for a job from before such records were kept.
pub(super) fn facts(
    algorithm: &str,
    program: &str,
    ran: &WhatRan,
    run: Option<&RunRecord>,
) -> Vec<(&'static str, String)> {
    let mut facts = vec![
        ("Algorithm", algorithm.to_owned()),
        ("Its SHA-256", or_dash(ran.algorithm_sha256.as_ref())),
        ("Program", ran.image.as_deref().unwrap_or(program).to_owned()),
    ];
    let Some(run) = run else {
        facts.push(("Parameters", or_dash(ran.parameters.as_ref())));
        return facts;
    };
    facts.push(("Parameters", text(&run.parameters)));
    facts.extend(run.parameter_file.as_ref().map(|file| ("/parameters.json", text(file))));
    for read in &run.datasets {
        let asked =
            if read.selections.is_empty() { String::new() } else { format!(" ({})", read.selections.join("; ")) };
        facts.push(("Files read", format!("{} of {}{asked}", counted(read.file_count as u64, "file"), read.dataset)));
    }
    let network =
        if run.network { "YES: it can send your data anywhere, and no rule or record sees that" } else { "none" };
    facts.push(("Network", network.to_owned()));
    if run.on_chain {
        facts.push(("Published", "ON A CHAIN, where anyone can read the result".to_owned()));
    }
    facts.extend(
        run.published_to
            .clone()
            .map(|place| ("Published", format!("in {place} once released, where others may be able to read them"))),
    );
    facts
}

/// The inputs that the analyst brought, and the files that were read: up to `most` of each.
pub(super) fn print_lists(run: &RunRecord, job: JobId, most: usize) -> Result<()> {
    let inputs = &run.inputs[..run.inputs.len().min(most)];
    if !inputs.is_empty() {
        output::line("")?;
        output::table(["BROUGHT BY THE JOB", "SHA-256"], inputs, |input| {
            [input.target.clone(), input.sha256.clone().unwrap_or_else(|| "not known before it runs".into())]
        })?;
    }
    let mut unlisted = run.input_count.saturating_sub(inputs.len());
    for read in run.datasets.iter().filter(|read| read.file_count > 0) {
        let files = &read.files[..read.files.len().min(most)];
        output::line("")?;
        output::table(["FILE READ", "BYTES", "CID"], files, |file| {
            [file.name.clone(), or_dash(file.size), or_dash(file.cid)]
        })?;
        unlisted += read.file_count.saturating_sub(files.len());
    }
    match unlisted {
        0 => Ok(()),
        _ if most == usize::MAX => output::line(format!("and {unlisted} more inputs, which the record does not list")),
        _ => output::line(format!("and {unlisted} more; `divebell audit {job}` lists them")),
    }
}
