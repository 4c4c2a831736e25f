//! `fileinfo`: whether files can be fetched, with their type, length and checksum. Anyone may ask.

use std::sync::Arc;
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use divebell_shared::blobs::ByteStream;
use divebell_shared::ocean::files::{Fault, Fetch, FileObject};
use divebell_shared::ocean::parameters::Values;
use divebell_shared::origin::{self, Opened};
use futures::{StreamExt, TryStreamExt, stream};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tokio::time::{Instant, timeout_at};

use super::Params;
use super::asset::Listed;
use crate::error::{ApiError, Result};
use crate::{App, gate};

const PROBES_AT_ONCE: usize = 16;
/// For all of a request's probes, within API Gateway's 29 s.
const TIME_LIMIT: Duration = Duration::from_secs(25);
const SMALL_BYTES: u64 = 16 << 10;
const SMALL_WAIT: Duration = Duration::from_millis(20);

/// How much of what a probe finds may be told.
#[derive(Clone, Copy)]
struct Disclosure {
    name: bool,
    length: bool,
    checksum: bool,
}

pub(super) struct Probed {
    media_type: String,
    length: Option<u64>,
    /// `None` unless it was asked for and the file is within `MAX_CHECKSUM_LENGTH`.
    pub(super) checksum: Option<String>,
}

pub(super) fn deadline() -> Instant {
    Instant::now() + TIME_LIMIT
}

pub(crate) async fn describe(State(app): State<Arc<App>>, params: Params) -> Result<Json<Vec<Value>>> {
    let (userdata, checksum) = (params.object("userdata")?, params.flag("checksum"));
    let Some(did) = params.text("did") else {
        params.require(&["type"])?;
        if !FileObject::TYPES.iter().any(|kind| params.get("type") == kind) {
            return Err(ApiError::field("type", "The selected type is invalid."));
        }
        let file = FileObject::from_json(&params.to_json())?;
        let fetch = file.fetch(&userdata, &*app)?;
        let shown = Disclosure { name: true, length: true, checksum };
        return Ok(Json(vec![entry(0, &file, probe(&app, &fetch, checksum, deadline()).await, shown)]));
    };

    let listed = Listed::resolve(&app, &did).await?;
    let service = listed.service(&params.parsed::<String>("serviceId")?)?;
    if let Some(reason) = listed.chain.asset_state(listed.asset.nft).await?.and_then(|state| state.retirement()) {
        return Err(listed.refusal(reason));
    }
    // A name is part of the location. With userdata, length and checksum would answer questions about the data.
    let is_private = gate::asset::is_private(&listed.asset, &service);
    let is_fixed = userdata.is_empty();
    let shown = Disclosure { name: false, length: is_fixed, checksum: checksum && is_fixed && !is_private };
    let userdata = gate::asset::probe_parameters(&listed.asset, &service, &userdata)?;
    let files = listed.files(&service).map_err(|fault| listed.refusal(fault))?;
    let (app, userdata, deadline) = (&*app, &userdata, deadline());
    let entries = files.into_iter().enumerate().map(|(index, object)| {
        let file = listed.object(&service, &object);
        published_entry(app, (index, object), file, userdata, shown, deadline)
    });
    Ok(Json(stream::iter(entries).buffered(PROBES_AT_ONCE).try_collect().await?))
}

/// Clients count an asset's files by these, so one at fault is listed too.
async fn published_entry(
    app: &App,
    (index, object): (usize, Value),
    file: Result<FileObject, Fault>,
    userdata: &Values,
    shown: Disclosure,
    deadline: Instant,
) -> Result<Value> {
    match file.and_then(|file| Ok((file.fetch(userdata, app)?, file))) {
        Ok((fetch, file)) => Ok(entry(index, &file, probe(app, &fetch, shown.checksum, deadline).await, shown)),
        Err(fault @ Fault::NoGateway { .. }) => Err(fault.into()),
        Err(fault) => {
            let kind = FileObject::TYPES.into_iter().find(|kind| object["type"] == *kind);
            Ok(json!({"index": index, "type": kind, "valid": false, "error": fault.to_string()}))
        }
    }
}

fn entry(index: usize, file: &FileObject, probed: Result<Probed, origin::FetchError>, shown: Disclosure) -> Value {
    let mut entry = json!({"index": index, "type": file.kind(), "valid": probed.is_ok()});
    let probed = match probed {
        Ok(probed) => probed,
        Err(error) => {
            entry["error"] = error.to_string().into();
            return entry;
        }
    };
    entry["contentType"] = probed.media_type.into();
    entry["contentLength"] = match probed.length.filter(|_| shown.length) {
        Some(length) if file.kind() == "smartcontract" => length.into(),
        length => length.map(|length| length.to_string()).unwrap_or_default().into(),
    };
    if let Some(name) = file.name().filter(|_| shown.name) {
        entry["filename"] = name.into();
    }
    if let Some(checksum) = probed.checksum {
        entry["checksum"] = checksum.into();
        entry["checksumType"] = "sha256".into();
    }
    entry
}

pub(super) async fn probe(
    app: &App,
    fetch: &Fetch,
    with_checksum: bool,
    deadline: Instant,
) -> Result<Probed, origin::FetchError> {
    let once = || async {
        let opened = app.origins.read(fetch).await?;
        inspect(opened, with_checksum.then_some(app.settings.max_checksum_bytes)).await
    };
    let tries = async {
        for _ in 1..app.settings.probe_tries {
            match once().await {
                Err(error) if error.is_transient() => {}
                result => return result,
            }
        }
        once().await
    };
    timeout_at(deadline, tries).await.unwrap_or(Err(origin::Error::TimedOut(TIME_LIMIT.as_secs()).into()))
}

async fn inspect(opened: Opened, checksum_limit: Option<u64>) -> Result<Probed, origin::FetchError> {
    let (media_type, length) = (opened.media_type().unwrap_or_default().to_owned(), opened.length());
    let hashed = match checksum_limit.filter(|limit| length.is_none_or(|length| length <= *limit)) {
        Some(limit) => hash(opened.body, limit).await?,
        // A connection is used again only if its answer was read to the end.
        None if length.is_some_and(|length| length <= SMALL_BYTES) => {
            let _ = tokio::time::timeout(SMALL_WAIT, opened.body.count()).await;
            None
        }
        None => None,
    };
    let (checksum, counted) = hashed.unzip();
    Ok(Probed { media_type, length: length.or(counted), checksum })
}

/// The SHA-256 and the length, unless that passes `limit`.
async fn hash(mut body: ByteStream, limit: u64) -> Result<Option<(String, u64)>, origin::FetchError> {
    let (mut hasher, mut length) = (Sha256::new(), 0);
    while let Some(chunk) = body.try_next().await.map_err(origin::FetchError::of_body)? {
        length += chunk.len() as u64;
        if length > limit {
            return Ok(None);
        }
        hasher.update(&chunk);
    }
    Ok(Some((hex::encode(hasher.finalize()), length)))
}
