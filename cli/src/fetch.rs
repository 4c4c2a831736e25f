//! Saves a job's results. Names come from an algorithm, so each is checked, and each file against its hash.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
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

#[derive(Default)]
pub(crate) struct Fetched {
    pub(crate) files: usize,
    /// That of the first partition whose code is not 0.
    pub(crate) failing_code: Option<i64>,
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

/// `base` is the path of a job, or of its review.
pub(crate) async fn from(
    client: &Client,
    base: &str,
    partitions: u32,
    out: &Path,
    folders: &[&str],
) -> Result<Fetched> {
    let bar = output::progress(0, "fetching results {wide_bar} {bytes}/{total_bytes}");
    let (mut fetched, mut after) = (Fetched::default(), None);
    loop {
        let path = format!("{base}/results");
        let page: Page<ResultSet> = client.page(&path, &[], after.as_deref()).await?;
        for set in page.items {
            let folder = if partitions == 1 { out.to_owned() } else { out.join(set.execution.partition.to_string()) };
            save_set(client, base, &set, &folder, &bar).await?;
            folders.iter().try_for_each(|name| create_folder(&folder.join(name)))?;
            fetched.files += set.files.len();
            fetched.failing_code = fetched.failing_code.or(set.execution.exit_code.filter(|code| *code != 0));
        }
        after = page.next;
        if after.is_none() {
            bar.finish_and_clear();
            return Ok(fetched);
        }
    }
}

fn create_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

async fn save_set(client: &Client, base: &str, set: &ResultSet, folder: &Path, bar: &ProgressBar) -> Result<()> {
    create_folder(folder)?;
    bar.inc_length(set.files.iter().fold(0, |sum, file| file.size.saturating_add(sum)));
    let save = |(index, file): (usize, ResultFile)| async move {
        let target = format!("{base}/executions/{}/results/{index}", set.execution.id);
        let saved = save_file(client, &target, &file, folder, bar).await;
        saved.with_context(|| format!("cannot save {} in {}", printable(&file.path, 200), folder.display()))
    };
    stream::iter(set.files.clone()).enumerate().map(Ok).try_for_each_concurrent(FILES_AT_ONCE, save).await?;
    let exit_file = folder.join("exitCode");
    match set.execution.exit_code {
        Some(code) => std::fs::write(exit_file, code.to_string())?,
        // An earlier run's must not pass for this one's.
        None if exit_file.exists() => std::fs::remove_file(exit_file)?,
        None => {}
    }
    Ok(())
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
