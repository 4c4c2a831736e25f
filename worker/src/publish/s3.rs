//! A copy of the results in a bucket that the job names.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use divebell_shared::blobs::{self, Blobs};
use divebell_shared::job::S3Location;
use futures::{StreamExt, TryStreamExt, stream};

use super::{FILES_AT_ONCE, persistently};
use crate::attempt::Attempt;
use crate::buckets::explain_outage;
use crate::failure::blocking;

/// The key with its placeholders filled in, if the operator allows writing there.
pub(super) fn key(attempt: &Attempt<'_>, location: &S3Location) -> Result<String, String> {
    let mut key = location.key.trim_end_matches(".tar.gz").trim_end_matches('/').to_owned();
    // Else the partitions would overwrite each other.
    if attempt.job.rules.count != 1 && !key.contains("{executionID}") {
        key += "/{executionID}";
    }
    let now: String =
        attempt.context.orchestrator.clock.now().to_string().chars().filter(char::is_ascii_digit).collect();
    let (date, time) = now.split_at_checked(8).unwrap_or_default();
    let (job, execution) = (attempt.job.id.to_string(), attempt.full_id());
    for (name, value) in [
        ("{jobID}", &*job),
        ("{executionID}", &execution),
        ("{nodeID}", &attempt.context.id),
        ("{date}", date),
        ("{time}", time),
    ] {
        key = key.replace(name, value);
    }
    attempt.context.settings.allowed.check_object(location, &key, true)?;
    Ok(key)
}

pub(super) async fn publish(
    attempt: &Attempt<'_>,
    location: &S3Location,
    gzip: bool,
    files: Vec<(String, PathBuf)>,
) -> Result<String, String> {
    let key = key(attempt, location)? + if gzip { ".tar.gz" } else { "/" };
    let objects = if gzip {
        let packed = attempt.workspace.path().join("results.tar.gz");
        let object = (key.clone(), packed.clone());
        blocking(move || pack(&files, &packed))
            .await
            .map_err(|error| format!("they could not be packed ({})", error.kind()))?;
        vec![object]
    } else {
        files.into_iter().map(|(name, at)| (format!("{key}{name}"), at)).collect()
    };
    let bucket = &attempt.context.buckets.open(location).await?;
    let is_final = |error: &blobs::Error| !matches!(error, blobs::Error::Unavailable(_));
    let put = |(key, at): (String, PathBuf)| async move { persistently(is_final, || bucket.put_file(&key, &at)).await };
    match stream::iter(objects).map(Ok).try_for_each_concurrent(FILES_AT_ONCE, put).await {
        Ok(()) => Ok(format!("s3://{}/{key}", location.bucket_name())),
        Err(blobs::Error::Unavailable(cause)) => Err(explain_outage(&cause).into()),
        Err(error) => Err(error.to_string()),
    }
}

fn pack(files: &[(String, PathBuf)], to: &Path) -> io::Result<()> {
    let mut archive = tar::Builder::new(flate2::write::GzEncoder::new(File::create(to)?, flate2::Compression::fast()));
    archive.mode(tar::HeaderMode::Deterministic);
    files.iter().try_for_each(|(name, at)| archive.append_file(name, &mut File::open(at)?))?;
    archive.into_inner()?.finish().map(drop)
}
