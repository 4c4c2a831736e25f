//! `relay`: a file too large for a function is fetched from the same router in a container, with a sealed ticket.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::response::Response;
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use divebell_shared::Timestamp;
use divebell_shared::crypto::Sealed;
use divebell_shared::web::under;
use serde::{Deserialize, Serialize};
use url::Url;

use super::download::{self, Grant};
use super::{Params, asset};
use crate::error::{ApiError, Result};
use crate::{App, transfer};

const CONTEXT: &str = "relay-ticket";
/// A transfer need only start in this time. Until then the ticket can be used again, to resume with `Range`.
const TICKET_LIFE: Duration = Duration::from_secs(900);

#[derive(Serialize, Deserialize)]
struct Ticket {
    grant: Grant,
    until: Timestamp,
}

pub(super) fn url(app: &App, relay: &Url, grant: Grant) -> Result<String> {
    let ticket = app.orchestrator.sealing.seal(CONTEXT, &Ticket { grant, until: app.now() + TICKET_LIFE })?;
    let mut url = under(relay, "api/services/relay");
    url.query_pairs_mut().append_pair("ticket", &URL_SAFE_NO_PAD.encode(ticket.as_bytes()));
    Ok(url.into())
}

pub(super) async fn file(State(app): State<Arc<App>>, params: Params) -> Result<Response> {
    let sealed = URL_SAFE_NO_PAD.decode(params.parsed::<String>("ticket")?).map(Sealed::<Ticket>::from_bytes);
    let ticket = sealed.ok().and_then(|sealed| app.orchestrator.sealing.open(CONTEXT, &sealed).ok());
    let stale =
        || ApiError::forbidden("The ticket is invalid or has expired. Sign a new download; the order stays valid.");
    let Ticket { grant, .. } = ticket.filter(|ticket| app.now() < ticket.until).ok_or_else(stale)?;
    let state = asset::chain(&app, grant.delivery.chain_id).await?.asset_state(grant.delivery.nft).await?;
    if !state.is_some_and(|state| state.is_consumable()) {
        return Err(ApiError::refused("Asset is not consumable."));
    }
    let opened = app.origins.relay(&grant.fetch, params.range.as_ref()).await?;
    let opened = download::within_limit(&app, opened).await?.map_err(transfer::too_large)?;
    Ok(download::deliver(app, grant, opened))
}
