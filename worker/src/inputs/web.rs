//! Inputs from a URL, and from IPFS through the operator's gateway.

use std::path::Path;

use divebell_shared::Secret;
use divebell_shared::job::is_safe_relative_path;
use divebell_shared::ocean::files::HttpFetch;
use divebell_shared::origin::Origins;
use divebell_shared::web::{last_segment, under};

use super::save::{self, Budget};
use super::{Fault, archive};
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
    // Saved first, so that a gateway that breaks off is told from an archive that is at fault.
    let packed = attempt.workspace.path().join("ipfs.tar");
    save::stream(opened.body, &packed, None, &Budget::new(attempt.disk_limit)).await?;
    let (target, budget) = (target.to_owned(), budget.clone());
    blocking(move || {
        archive::unpack(std::io::BufReader::new(std::fs::File::open(&packed)?), &target, true, &budget)?;
        Ok(std::fs::remove_file(packed)?)
    })
    .await
}
