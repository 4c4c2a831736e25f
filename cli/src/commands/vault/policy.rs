//! `divebell vault policy`: flags change the rules that they name, and leave the others.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use divebell_functions::wire::{NewRules, VaultView};
use divebell_shared::json::check_unique_keys;
use divebell_shared::policy::{OutputPolicy, algorithm_digest};
use divebell_shared::settings::{json_or_file, read_text};
use divebell_shared::vault::{Refusal, Rules, VaultName};
use serde_json::json;

use super::changes;
use crate::client::Client;
use crate::job_source::JobSource;
use crate::local_inputs::task_as_sent;
use crate::output;
use crate::placeholders::{Placeholders, Values};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Such as lab.readings
    vault: VaultName,
    /// Let this address compute on it, or * for everyone
    #[arg(long, value_name = "ADDRESS")]
    allow: Vec<String>,
    /// Refuse this address, whoever else is allowed
    #[arg(long, value_name = "ADDRESS")]
    deny: Vec<String>,
    /// Trust the algorithm of this job file, or one by its digest, or * for any code
    #[arg(long, value_name = "JOB|DIGEST")]
    trust: Vec<String>,
    /// Take an address, a job file's algorithm, a digest or * off every list
    #[arg(long, value_name = "ENTRY")]
    remove: Vec<String>,
    /// Hold each job's results until you approve them
    #[arg(long, value_name = "true|false", num_args = 0..=1, default_missing_value = "true")]
    review: Option<bool>,
    /// Let jobs have outbound access
    #[arg(long, value_name = "true|false")]
    network: Option<bool>,
    /// Let contracts run jobs whose result is put on a chain
    #[arg(long, value_name = "true|false")]
    public_results: Option<bool>,
    /// Change the output policy's rules that this JSON, or JSON file, names. null takes a rule away
    #[arg(long, value_name = "JSON|FILE")]
    output: Option<String>,
    /// Start from the rules in this JSON file, in place of the present ones
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    #[command(flatten)]
    placeholders: Placeholders,
}

/// A job file stands for its algorithm's digest.
fn entry(text: &str, values: Option<&Values>) -> Result<String> {
    if text == "*" || text.starts_with("sha256:") || text.parse::<divebell_shared::crypto::Address>().is_ok() {
        return Ok(text.to_owned());
    }
    let source = JobSource::read(Path::new(text), values)?;
    source.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    let task = task_as_sent(&source)?;
    algorithm_digest(&task).map_err(|why| anyhow!("{text} cannot be trusted by digest: {why}"))
}

fn remove(list: &mut Vec<String>, entry: &str) {
    list.retain(|listed| !listed.eq_ignore_ascii_case(entry));
}

fn add(list: &mut Vec<String>, entry: &str) {
    remove(list, entry);
    list.push(entry.to_owned());
}

impl Args {
    pub(super) async fn run(self, client: &Client, as_json: bool) -> Result<()> {
        let path = format!("/vaults/{}", self.vault);
        let mut view: VaultView = client.get(&path).await?;
        let present = view.rules.clone().ok_or(Refusal::PublicRules)?;
        let rules = self.edit(present.clone())?;
        if rules != present {
            view = client
                .put(&format!("{path}/rules"), &NewRules { revision: view.revision, rules: json!(rules) })
                .await?;
        }
        let rules = view.rules.unwrap_or_default();
        let loosened = changes::loosened(&present, &rules);
        if as_json {
            loosened.iter().for_each(|change| eprintln!("loosened: {change}"));
            return output::json(&rules);
        }
        let each = |name: &'static str, list: &[String], none: &str| {
            let entries = if list.is_empty() { vec![none.to_owned()] } else { list.to_vec() };
            entries.into_iter().map(move |entry| [name.to_owned(), entry])
        };
        let (set, unset) = (json!(rules.output), json!(OutputPolicy::default()));
        let limits = set.as_object().into_iter().flatten().filter(|(name, value)| unset[name] != **value);
        let limits: Vec<String> = limits.map(|(name, value)| format!("{name}: {value}")).collect();
        let rows = each("Allowed", &rules.allow, "nobody but you")
            .chain(each("Denied", &rules.deny, "-"))
            .chain(each("Trusted", &rules.algorithms, "no algorithm"))
            .chain(each("Network", &[rules.network.to_string()], ""))
            .chain(each("Public results", &[rules.public_results.to_string()], ""))
            .chain(each("Output", &limits, "anything may leave"));
        output::rows(rows.chain(loosened.into_iter().map(|change| ["Loosened".to_owned(), change])))
    }

    fn edit(&self, mut rules: Rules) -> Result<Rules> {
        if let Some(file) = &self.file {
            let text = read_text(file).map_err(|cause| anyhow!(cause))?;
            let json = serde_json::from_str(&text).with_context(|| format!("{} is not JSON", file.display()))?;
            let read = check_unique_keys(text.as_bytes()).and_then(|()| Rules::from_json(json));
            rules = read.map_err(|cause| anyhow!("{}: {cause}", file.display()))?;
        }
        if let Some(output) = &self.output {
            let policy = json_or_file(output).and_then(|text| changes::merge_output(&rules.output, &text));
            rules.output = policy.map_err(|cause| anyhow!("--output: {cause}"))?;
        }
        let values = self.placeholders.values()?;
        for text in &self.remove {
            let entry = entry(text, values.as_ref())?;
            changes::warning_about_removing(&rules, &entry).inspect(|warning| eprintln!("warning: {warning}"));
            [&mut rules.allow, &mut rules.deny, &mut rules.algorithms, &mut rules.output.previewers]
                .into_iter()
                .for_each(|list| remove(list, &entry));
        }
        self.allow.iter().for_each(|address| add(&mut rules.allow, address));
        self.deny.iter().for_each(|address| add(&mut rules.deny, address));
        for text in &self.trust {
            add(&mut rules.algorithms, &entry(text, values.as_ref())?);
        }
        if let Some(review) = self.review {
            rules.output.review = review.then(|| rules.output.review.unwrap_or_default());
        }
        rules.network = self.network.unwrap_or(rules.network);
        rules.public_results = self.public_results.unwrap_or(rules.public_results);
        Ok(rules)
    }
}
