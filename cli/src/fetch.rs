//! Saves a job's results. Names come from an algorithm, so each is checked, and each file against its hash.

use std::collections::BTreeSet;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use axum::http::Method;
use divebell_functions::wire::{JobView, ResultSet};
use divebell_shared::job::{ResultFile, is_safe_relative_path};
use divebell_shared::store::Page;
use divebell_shared::text::printable;
use futures::{StreamExt, TryStreamExt, stream};
use indicatif::ProgressBar;
use sha2::{Digest, Sha256};
use tokio::io::AsyncWriteExt;

use crate::client::Client;
use crate::output;

const FILES_AT_ONCE: usize = 8;
/// After this many files have failed, the rest would fail too: the provider is away, or the disk is full.
const MAX_FAULTS: usize = 10;
const MAX_REMARKS: usize = 10;

#[derive(Default)]
pub(crate) struct Fetched {
    pub(crate) files: usize,
    /// That of the first partition whose code is not 0.
    pub(crate) failing_code: Option<i64>,
    /// What follows the ending in the executions' reasons, such as that files were left out.
    pub(crate) remarks: BTreeSet<String>,
}

impl Fetched {
    fn count(&mut self, set: &ResultSet) {
        self.files += set.files.len();
        self.failing_code = self.failing_code.or(set.execution.exit_code.filter(|code| *code != 0));
        let remarks = set.execution.reason.as_deref().and_then(|reason| reason.split_once("; "));
        if let Some((_, remarks)) = remarks.filter(|_| self.remarks.len() < MAX_REMARKS) {
            self.remarks.insert(remarks.to_owned());
        }
    }
}

pub(crate) fn default_folder(job: &JobView) -> PathBuf {
    Path::new("results").join(job.id.to_string())
}

/// Files that are there already could be taken for the job's own.
pub(crate) fn warn_unless_empty(out: &Path) {
    if out.read_dir().is_ok_and(|mut all| all.next().is_some()) {
        eprintln!("warning: {} is not empty; files that this job does not write will stay there", out.display());
    }
}

/// Each of `folders` is made even if the program wrote nothing to it.
pub(crate) async fn results(client: &Client, job: &JobView, out: &Path, folders: &[&str]) -> Result<Fetched> {
    from(client, &format!("/api/v1/jobs/{}", job.id), job.rules.count, out, folders).await
}

/// `base` is the path of a job, or of its review. A file that cannot be saved does not keep the others back.
pub(crate) async fn from(
    client: &Client,
    base: &str,
    partitions: u32,
    out: &Path,
    folders: &[&str],
) -> Result<Fetched> {
    let bar = output::progress(0, "fetching results {wide_bar} {bytes}/{total_bytes}");
    let (mut fetched, mut faults, mut after) = (Fetched::default(), Vec::new(), None);
    'pages: loop {
        let path = format!("{base}/results");
        let page: Page<ResultSet> = client.page(&path, &[], after.as_deref()).await?;
        for set in page.items {
            let folder = if partitions == 1 { out.to_owned() } else { out.join(set.execution.partition.to_string()) };
            faults.extend(save_set(client, base, &set, &folder, &bar).await?);
            if faults.len() >= MAX_FAULTS {
                faults.push("no more files were tried".into());
                break 'pages;
            }
            folders.iter().try_for_each(|name| create_folder(&folder.join(name)))?;
            fetched.count(&set);
        }
        after = page.next;
        if after.is_none() {
            break;
        }
    }
    bar.finish_and_clear();
    if !faults.is_empty() {
        bail!("{}", faults.join("\nerror: "));
    }
    Ok(fetched)
}

fn create_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

/// Gives a message for each file that was not saved. Only a whole set gets its `exitCode`.
async fn save_set(
    client: &Client,
    base: &str,
    set: &ResultSet,
    folder: &Path,
    bar: &ProgressBar,
) -> Result<Vec<String>> {
    create_folder(folder)?;
    bar.inc_length(set.files.iter().fold(0, |sum, file| file.size.saturating_add(sum)));
    let save = |(index, file): (usize, ResultFile)| async move {
        let target = format!("{base}/executions/{}/results/{index}", set.execution.id);
        let error = save_file(client, &target, &file, folder, bar).await.err()?;
        Some(format!("cannot save {} in {}: {error:#}", printable(&file.path, 200), folder.display()))
    };
    let saved = stream::iter(set.files.clone()).enumerate().map(save).buffer_unordered(FILES_AT_ONCE);
    let mut faults: Vec<String> = saved.filter_map(std::future::ready).take(MAX_FAULTS).collect().await;
    faults.sort();
    let exit_file = folder.join("exitCode");
    match set.execution.exit_code.filter(|_| faults.is_empty()) {
        Some(code) => std::fs::write(exit_file, code.to_string())?,
        // An earlier run's must not pass for this one's.
        None if exit_file.exists() => std::fs::remove_file(exit_file)?,
        None => {}
    }
    Ok(faults)
}

/// A file appears whole, or not at all.
async fn save_file(client: &Client, target: &str, file: &ResultFile, folder: &Path, bar: &ProgressBar) -> Result<()> {
    ensure!(is_safe_relative_path(&file.path), "its name would leave the folder");
    let path = folder.join(&file.path);
    let parent = path.parent().unwrap_or(folder);
    std::fs::create_dir_all(parent)?;
    let draft = tempfile::Builder::new().permissions(PermissionsExt::from_mode(0o666)).tempfile_in(parent)?;
    if file.size > 0 {
        let mut body = client.send(Method::GET, target, Vec::new()).await?.body;
        let mut writer = tokio::io::BufWriter::with_capacity(256 << 10, tokio::fs::File::from_std(draft.reopen()?));
        let (mut hasher, mut length) = (Sha256::new(), 0);
        while let Some(chunk) = body.try_next().await? {
            length += chunk.len() as u64;
            ensure!(length <= file.size, "it is longer than was announced");
            hasher.update(&chunk);
            writer.write_all(&chunk).await?;
            bar.inc(chunk.len() as u64);
        }
        writer.flush().await?;
        ensure!(hex::encode(hasher.finalize()) == file.sha256, "its SHA-256 is not the one that was announced");
    }
    draft.persist(path)?;
    Ok(())
}
