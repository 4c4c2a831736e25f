//! Inputs from S3: one object, or this partition's share of a prefix.

use std::path::Path;

use divebell_shared::job::{S3Source, is_safe_relative_path};
use futures::{StreamExt, TryStreamExt, stream};

use super::{Budget, Fault, save};
use crate::attempt::Attempt;

const OBJECTS_AT_ONCE: usize = 8;

pub(super) async fn fetch(
    attempt: &Attempt<'_>,
    source: &S3Source,
    folder: &Path,
    sha256: Option<&str>,
    budget: &Budget,
) -> Result<(), Fault> {
    let (location, prefix) = (&source.location, source.prefix());
    let start = prefix.unwrap_or(&location.key);
    attempt.context.settings.allowed.check_object(location, start, false).map_err(Fault::permanent)?;
    let bucket = &attempt.context.buckets.open(location).await.map_err(Fault::permanent)?;
    // Paths count from the last `/` of the key or prefix.
    let parent = start.rfind('/').map_or(0, |slash| slash + 1);
    let save = |key: String| async move {
        let name = key.get(parent..).filter(|name| is_safe_relative_path(name));
        let path =
            folder.join(name.ok_or_else(|| Fault::permanent("one of its objects has a key that cannot be a path"))?);
        let version = source.version_id.as_deref();
        let body = match sha256 {
            // It names the bytes as they are stored, and a trusted digest relies on the job getting just those.
            Some(_) => bucket.get_version(&key, version, None).await?,
            None => bucket.get_plain(&key, version).await?,
        };
        save::stream(body, &path, sha256, budget).await
    };
    let (index, count) = attempt.partition();
    let is_ours = source.selector(index, count);
    let Some(prefix) = prefix else {
        return if is_ours(&location.key) { save(location.key.clone()).await } else { Ok(()) };
    };
    let (mut token, mut is_empty) = (None, true);
    loop {
        let (mut keys, next) = bucket.list(prefix, token).await?;
        is_empty &= keys.is_empty();
        keys.retain(|key| !key.ends_with('/') && is_ours(key));
        stream::iter(keys).map(Ok).try_for_each_concurrent(OBJECTS_AT_ONCE, save).await?;
        match next {
            Some(next) => token = Some(next),
            None if is_empty => return Err(Fault::permanent("no object has its prefix")),
            None => return Ok(()),
        }
    }
}
