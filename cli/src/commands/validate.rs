//! `divebell validate`.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use crate::job_source::JobSource;
use crate::placeholders::Placeholders;
use crate::{Options, output};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A job file in YAML or JSON, or - for standard input
    job: PathBuf,
    #[command(flatten)]
    placeholders: Placeholders,
}

impl Args {
    pub(super) fn run(self, options: &Options) -> Result<()> {
        let source = JobSource::read(&self.job, self.placeholders.values()?.as_ref())?;
        let missing =
            source.relative_inputs().filter(|(path, read_write)| !read_write && !source.base.join(path).exists());
        let missing = missing.map(|(path, _)| {
            let hint = if path.contains('\\') { "; use / between folders" } else { "" };
            format!("{}: the input {path} does not exist{hint}", self.job.display())
        });
        let warnings: Vec<String> = source.warnings.iter().cloned().chain(missing).collect();
        let (spec, rules) = (&source.spec, &source.spec.rules);
        if options.json {
            return output::json(&json!({"name": spec.name, "rules": rules, "warnings": warnings}));
        }
        warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
        let (inputs, results) = (spec.task.inputs.len(), spec.task.result_paths.len());
        let (kind, engine, count) = (rules.job_type, rules.engine, rules.count);
        output::line(format!(
            "valid: {kind} job, {engine} engine, count {count}, inputs {inputs}, result paths {results}"
        ))
    }
}
