//! `divebell verify`: checks a receipt against files, with no network.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use divebell_shared::job::{ResultFile, STDOUT, is_safe_relative_path};
use divebell_shared::receipt::{Receipt, Statement, commitment, digest_of, hash_file};
use divebell_shared::text::{self, printable};

use crate::Options;
use crate::job_source::read_input;
use crate::output::{self, or_dash};

/// Room for 10,000 outputs with the longest names.
const MAX_RECEIPT_BYTES: usize = 32 << 20;
const PROBLEMS_SHOWN: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The file that `divebell job receipt` printed
    receipt: PathBuf,
    /// The folder of results, which must hold all of them and nothing else
    #[arg(required_unless_present = "input")]
    results: Option<PathBuf>,
    /// Check that the input of this name was this file or folder
    #[arg(long, value_name = "NAME=PATH", requires = "salt")]
    input: Vec<String>,
    /// From `divebell audit --json` for your dataset, or from `divebell job receipt` for a job's own input
    #[arg(long, value_name = "HEX")]
    salt: Option<String>,
}

impl Args {
    pub(super) fn run(self, options: &Options) -> Result<()> {
        let (bytes, _) = read_input(&self.receipt, MAX_RECEIPT_BYTES)?;
        ensure!(bytes.len() <= MAX_RECEIPT_BYTES, "the receipt is above the limit of 32 MiB");
        let receipt: Receipt = serde_json::from_str(&text::decode(&bytes)?).context("the file is not a receipt")?;
        let statement = receipt.open().context("the receipt is invalid")?;
        let signer = statement.provider;
        if let Some(expected) = options.provider.filter(|expected| *expected != signer) {
            bail!("the receipt was signed by {signer}, not by {expected}");
        }
        if let Some(folder) = &self.results {
            let problems = compare(&statement, folder, &self.receipt)
                .with_context(|| format!("cannot read {}", folder.display()))?;
            let shown: Vec<_> = problems.iter().take(PROBLEMS_SHOWN).map(|problem| printable(problem, 300)).collect();
            ensure!(problems.is_empty(), "{}", shown.join("\nerror: "));
        }
        for input in &self.input {
            check_input(&statement, input, self.salt.as_deref().unwrap_or_default())?;
        }
        if options.provider.is_none() {
            eprintln!(
                "warning: anyone can sign a receipt; pass --provider ADDRESS to insist on the provider that you trust"
            );
        }
        if options.json { output::json(&statement) } else { self.report(statement) }
    }

    fn report(&self, statement: Statement) -> Result<()> {
        let outputs = if self.results.is_some() { statement.outputs.len() } else { 0 };
        let facts = [
            ("Verified", format!("the signature, {outputs} outputs and {} inputs", self.input.len())),
            ("Provider", statement.provider.to_string()),
            ("Consumer", statement.consumer.to_string()),
            ("Job", format!("{} {}: {}", statement.job, statement.state, statement.reason)),
            ("Algorithm", or_dash(statement.algorithm)),
            ("Image", or_dash(statement.image)),
            ("Parameters", or_dash(statement.parameters)),
        ];
        output::rows(facts.map(|(name, value)| [name.to_owned(), value]))
    }
}

/// As `divebell job get` saves it, or else under the name that Ocean's status gives it.
fn names_of(file: &ResultFile) -> [&str; 2] {
    let in_ocean = file.path.split_once('/').map(|(_, name)| name);
    [&file.path, in_ocean.or((file.path == STDOUT).then_some("algorithm.log")).unwrap_or(&file.path)]
}

/// All that is at or below a path, but for the folders.
#[derive(Default)]
struct Contents {
    files: BTreeSet<PathBuf>,
    /// Links, pipes and devices. They are never followed or opened.
    others: BTreeSet<PathBuf>,
}

impl Contents {
    fn of(root: &Path) -> std::io::Result<Self> {
        let mut contents = Self::default();
        let mut left = vec![root.to_owned()];
        while let Some(path) = left.pop() {
            let kind = path.symlink_metadata()?.file_type();
            if kind.is_dir() {
                for entry in path.read_dir()? {
                    left.push(entry?.path());
                }
            } else if kind.is_file() {
                contents.files.insert(path);
            } else {
                contents.others.insert(path);
            }
        }
        Ok(contents)
    }
}

fn compare(statement: &Statement, folder: &Path, receipt: &Path) -> std::io::Result<Vec<String>> {
    let folder = folder.canonicalize()?;
    let Contents { files: mut unclaimed, others } = Contents::of(&folder)?;
    let mut problems = Vec::new();
    for file in &statement.outputs {
        let mut paths =
            names_of(file).into_iter().filter(|name| is_safe_relative_path(name)).map(|name| folder.join(name));
        match paths.find(|path| unclaimed.remove(path)) {
            Some(path) if hash_file(&path)? == (file.sha256.clone(), file.size) => {}
            Some(_) => problems.push(format!("{} differs from the receipt", file.path)),
            None => problems.push(format!("{} is missing", file.path)),
        }
    }
    let exit_file = folder.join("exitCode");
    if unclaimed.remove(&exit_file) && std::fs::read(exit_file)? != or_dash(statement.exit_code).as_bytes() {
        problems.push("exitCode differs from the receipt".into());
    }
    unclaimed.remove(&receipt.canonicalize().unwrap_or_default());
    let name = |path: &Path| path.strip_prefix(&folder).unwrap_or(path).display().to_string();
    problems.extend(unclaimed.iter().map(|path| format!("{} is not in the receipt", name(path))));
    problems.extend(
        others.iter().map(|path| format!("{} is a link or a special file, and not in the receipt", name(path))),
    );
    Ok(problems)
}

fn check_input(statement: &Statement, input: &str, salt: &str) -> Result<()> {
    let (name, path) = input.split_once('=').context("--input takes NAME=PATH")?;
    let names = || printable(&statement.inputs.iter().map(|input| &*input.name).collect::<Vec<_>>().join(", "), 1000);
    let listed = statement.inputs.iter().find(|input| input.name == name);
    let listed = listed.ok_or_else(|| anyhow!("the receipt has no input {name}; it has {}", names()))?;
    let committed = listed.commitment.as_ref().with_context(|| format!("the receipt does not commit to {name}"))?;
    let contents = Path::new(path).canonicalize().and_then(|root| Contents::of(&root));
    let Contents { files, others } = contents.with_context(|| format!("cannot read {path}"))?;
    if let Some(other) = others.first() {
        let other = printable(&other.to_string_lossy(), 300);
        // No dataset holds one. An input that is named by its target may be a worker's own folder, which can.
        ensure!(name.starts_with('/'), "{other} is a link or a special file, and the job read none as {name}");
        eprintln!("warning: the receipt says nothing of links and special files, such as {other}");
    }
    let hashes: std::io::Result<_> = files.iter().map(|file| Ok(hash_file(file)?.0)).collect();
    let digest = digest_of(hashes.with_context(|| format!("cannot read {path}"))?);
    ensure!(
        commitment(salt, &digest) == *committed,
        "{path} is not what the job read as {name}, or the salt is another's"
    );
    Ok(())
}
