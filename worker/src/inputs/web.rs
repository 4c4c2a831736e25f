//! Inputs from a URL, and from IPFS through the operator's gateway.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use divebell_shared::Secret;
use divebell_shared::job::is_safe_relative_path;
use divebell_shared::ocean::files::HttpFetch;
use divebell_shared::origin::{self, Origins};
use divebell_shared::web::{last_segment, under};
use futures::TryStreamExt;
use tokio_util::io::{StreamReader, SyncIoBridge};

use super::{Budget, Fault, archive, save};
use crate::attempt::Attempt;
use crate::failure::blocking;

const TAR: &str = "application/x-tar";

pub(super) async fn url(origins: &Origins, url: &Secret, folder: &Path, budget: &Budget) -> Result<(), Fault> {
    let name = url.expose().parse().ok().and_then(|url| last_segment(&url));
    let name =
        name.filter(|name| is_safe_relative_path(name) && !name.contains('/')).unwrap_or_else(|| "download".into());
    let opened = origins.open_http(&HttpFetch::get(url.clone()), None).await?;
    save::stream(opened.body, &folder.join(name), None, budget).await
}

/// Asked for as a tar, which is how a gateway serves a folder. One that ignores this can serve single files only.
pub(super) async fn ipfs(attempt: &Attempt<'_>, cid: &Secret, target: &Path, budget: &Budget) -> Result<(), Fault> {
    let settings = &attempt.context.settings;
    let gateway =
        settings.ipfs_gateway.as_ref().ok_or_else(|| Fault::permanent("IPFS_GATEWAY is not set on the worker"))?;
    let url = Secret::new(under(gateway, &format!("ipfs/{}", cid.expose())));
    let fetch =
        HttpFetch { headers: vec![("accept".into(), Secret::new(TAR))], operators_host: true, ..HttpFetch::get(url) };
    let opened = settings.origins.open_http(&fetch, None).await?;
    if opened.media_type() != Some(TAR) {
        return save::stream(opened.body, target, None, budget).await;
    }
    // Noted, so that a gateway that breaks off is told from an archive that is at fault.
    let broke_off = Arc::new(AtomicBool::new(false));
    let noted = broke_off.clone();
    let body = opened.body.inspect_err(move |_| noted.store(true, Ordering::Relaxed));
    // Unpacked as it comes, since a saved archive would double the room that the input takes.
    let packed = SyncIoBridge::new(StreamReader::new(body));
    let (target, budget) = (target.to_owned(), budget.clone());
    let unpacked = blocking(move || archive::unpack(packed, &target, true, &budget)).await;
    if broke_off.load(Ordering::Relaxed) { Err(origin::Error::Interrupted.into()) } else { unpacked }
}
