//! Inputs from a URL, and from IPFS through the operator's gateway.

use std::io;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use divebell_shared::Secret;
use divebell_shared::job::is_safe_relative_path;
use divebell_shared::ocean::files::{Fetch, HttpFetch};
use divebell_shared::origin::{FetchError, Origins};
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
    let opened = origins.read(&Fetch::Http(HttpFetch::get(url.clone()))).await?;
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
    let opened = settings.origins.read(&Fetch::Http(fetch)).await?;
    if opened.media_type() != Some(TAR) {
        return save::stream(opened.body, target, None, budget).await;
    }
    // Noted, so that a gateway that breaks off is told from an archive that is at fault.
    let broke_off = Arc::new(OnceLock::new());
    let noted = broke_off.clone();
    let body =
        opened.body.map_err(move |error| io::Error::other(noted.get_or_init(|| FetchError::of_body(error)).clone()));
    // Unpacked as it comes, since a saved archive would double the room that the input takes.
    let packed = SyncIoBridge::new(StreamReader::new(body));
    let (target, budget) = (target.to_owned(), budget.clone());
    let unpacked = blocking(move || archive::unpack(packed, &target, true, &budget)).await;
    broke_off.get().map_or(unpacked, |error| Err(error.clone().into()))
}
