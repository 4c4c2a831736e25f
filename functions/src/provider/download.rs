//! `download`: checks the order, then relays the file. The origin gets one request, and its address stays here.

use std::io::SeekFrom;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use divebell_shared::crypto::{Hash, random_hex};
use divebell_shared::ocean::asset::Did;
use divebell_shared::ocean::files::Fetch;
use divebell_shared::origin::{self, Opened};
use futures::{StreamExt, TryStreamExt};
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncSeekExt, AsyncWriteExt};
use tokio_util::io::ReaderStream;

use super::asset::Listed;
use super::auth::Sender;
use super::proof::{self, Delivery};
use super::{Params, rbac, relay};
use crate::error::{ApiError, Result};
use crate::{App, transfer};

/// The right to one file, once every check has passed.
#[derive(Serialize, Deserialize)]
pub(super) struct Grant {
    pub(super) fetch: Fetch,
    /// `None` for the types whose only name is their address.
    name: Option<String>,
    pub(super) delivery: Delivery,
}

pub(crate) async fn file(State(app): State<Arc<App>>, mut params: Params) -> Result<Response> {
    // A client of either dialect comes to whichever URL the DDO names.
    params.command = Some("download");
    params.require(&["documentId", "serviceId", "consumerAddress", "transferTxId", "fileIndex"])?;
    // A DID's fixed length is all that separates it from the nonce in the signed message.
    let did: Did = params.parsed("documentId")?;
    let (transaction, index) = (params.parsed("transferTxId")?, params.parsed("fileIndex")?);
    let sender = Sender::of(&app, &params, "consumerAddress", &["documentId"]).await?;
    rbac::check(&app, &params, rbac::Event::Access).await?;
    let grant = grant(&app, &params, &sender, did, transaction, index).await?;

    let opened = app.origins.relay(&grant.fetch, params.range.as_ref()).await?;
    let response = match (within_limit(&app, opened).await?, &app.settings.relay) {
        (Ok(opened), _) => {
            sender.spend(&app).await?;
            deliver(app.clone(), grant, opened)
        }
        (Err(_), Some(relay)) => {
            let url = relay::url(&app, relay, grant)?;
            sender.spend(&app).await?;
            transfer::redirect(url)
        }
        (Err(limit), None) => return Err(transfer::too_large(limit)),
    };
    Ok(response)
}

async fn grant(app: &App, params: &Params, sender: &Sender, did: Did, order: Hash, index: usize) -> Result<Grant> {
    let listed = Listed::resolve(app, &did.to_string()).await?;
    listed.check_consumable(sender.address).await?;
    let service = listed.service_for(&params.parsed::<String>("serviceId")?, sender.address)?;
    if !service.is_access() {
        return Err(listed.refusal(format!("Service with index={} is not an access service.", service.id)));
    }
    let userdata = service.parameters().resolve(&params.object("userdata")?);
    let userdata = userdata.map_err(|fault| ApiError::field("userdata", fault))?;
    if let Err(fault) = listed.order(&service, order, sender.address).await? {
        let cause = format!("Provider {}: {fault}", listed.chain.name);
        return Err(listed.refusal(format!("Order with tx_id {order} could not be validated due to error: {cause}")));
    }
    let file = listed.file(&service, index)?;
    let delivery = Delivery::new(&listed.asset, &service, index, order, sender);
    Ok(Grant { fetch: file.fetch(&userdata, app)?, name: file.name(), delivery })
}

/// The inner error is the limit that the file passes. A function would cut such a file off, so one of unknown length
/// goes to the relay or, if there is none, is measured on disk before any of it is sent.
pub(super) async fn within_limit(app: &App, mut opened: Opened) -> Result<Result<Opened, u64>> {
    let Some(limit) = app.settings.max_response_bytes else { return Ok(Ok(opened)) };
    match opened.length() {
        Some(length) if length <= limit => return Ok(Ok(opened)),
        None if app.settings.relay.is_none() => {}
        _ => return Ok(Err(limit)),
    }
    let (mut spool, mut length) = (tokio::fs::File::from_std(tempfile::tempfile()?), 0);
    while let Some(chunk) = opened.body.try_next().await.map_err(|_| origin::Error::Interrupted)? {
        length += chunk.len() as u64;
        if length > limit {
            return Ok(Err(limit));
        }
        spool.write_all(&chunk).await?;
    }
    spool.flush().await?;
    spool.seek(SeekFrom::Start(0)).await?;
    opened.headers.remove(header::TRANSFER_ENCODING);
    opened.headers.insert(header::CONTENT_LENGTH, length.into());
    Ok(Ok(Opened { body: ReaderStream::with_capacity(spool, 256 << 10).boxed(), ..opened }))
}

pub(super) fn deliver(app: Arc<App>, grant: Grant, opened: Opened) -> Response {
    let mut headers = transfer::attachment_headers(&file_name(grant.name, &opened));
    for name in [header::CONTENT_TYPE, header::CONTENT_RANGE, header::CONTENT_ENCODING, header::ACCEPT_RANGES] {
        if let Some(value) = opened.headers.get(&name) {
            headers.insert(name, value.clone());
        }
    }
    // An origin's own error page could name the file's location.
    if !opened.status.is_success() {
        let range = headers.remove(header::CONTENT_RANGE).map(|range| [(header::CONTENT_RANGE, range)]);
        return (range, ApiError::new(opened.status, "The range lies outside the file.")).into_response();
    }
    headers.extend(opened.length().map(|length| (header::CONTENT_LENGTH, length.into())));
    (opened.status, headers, Body::from_stream(proof::after(app, grant.delivery, opened.body))).into_response()
}

fn file_name(from_url: Option<String>, opened: &Opened) -> String {
    let announced =
        || opened.headers.get(header::CONTENT_DISPOSITION).and_then(|value| announced_name(value.as_bytes()));
    let name = from_url.map_or_else(random_hex::<16>, |name| announced().unwrap_or(name));
    match opened.media_type().and_then(extension).filter(|_| !name.contains('.')) {
        Some(extension) => format!("{name}.{extension}"),
        None => name,
    }
}

fn announced_name(disposition: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(disposition);
    let after = |key: &str| Some(text[text.to_ascii_lowercase().find(key)? + key.len()..].trim_start());
    let token = |rest: &str| rest.split(';').next().unwrap_or_default().trim().to_owned();
    let name = match (after("filename*=utf-8''"), after("filename=")) {
        (Some(rest), _) => percent_encoding::percent_decode_str(&token(rest)).decode_utf8_lossy().into_owned(),
        (None, Some(rest)) => rest
            .strip_prefix('"')
            .and_then(|quoted| quoted.split('"').next())
            .map_or_else(|| token(rest), str::to_owned),
        (None, None) => return None,
    };
    Some(name).filter(|name| !name.is_empty())
}

fn extension(media_type: &str) -> Option<&'static str> {
    match mime_guess::get_mime_extensions_str(media_type)? {
        _ if media_type == "text/plain" => Some("txt"),
        [only] => Some(only),
        several => several.iter().copied().find(|extension| media_type.ends_with(&format!("/{extension}"))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_origin_names_its_file_in_any_of_three_ways() {
        let name = |header: &str| announced_name(header.as_bytes());
        assert_eq!(name("attachment; filename=a.csv; size=3").unwrap(), "a.csv");
        assert_eq!(name(r#"attachment; FileName="a; b.csv""#).unwrap(), "a; b.csv");
        assert_eq!(name("attachment; filename=x; filename*=UTF-8''r%C3%A9.csv").unwrap(), "ré.csv");
        assert_eq!(name("inline"), None);
    }

    #[test]
    fn a_type_gives_its_usual_extension_or_none() {
        let extensions = ["text/csv", "application/json", "text/plain", "application/octet-stream"].map(extension);
        assert_eq!(extensions, [Some("csv"), Some("json"), Some("txt"), None]);
    }
}
