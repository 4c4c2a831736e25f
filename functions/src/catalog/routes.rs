//! The routes of Aquarius that clients use to publish, validate and resolve, and a listing in place of its search.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::Method;
use axum::response::Response;
use divebell_shared::crypto::{Hash, text_digest};
use divebell_shared::ocean::asset::{AssetState, Did};
use divebell_shared::ocean::ddo::{self, MAX_LISTED_BYTES};
use divebell_shared::ocean::output_policy_fault;
use divebell_shared::ocean::peer::catalog_key;
use divebell_shared::store::Page;
use divebell_shared::text::printable;
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::describe;
use crate::App;
use crate::arguments::Arguments;
use crate::error::{ApiError, Result};
use crate::gate::Gives;
use crate::openapi::about;
use crate::router::{Route, route};

const MAX_NAMES: usize = 100;
/// A page of the largest DDOs would be too much for one answer, so a listing gives summaries.
const SUMMARY: [&str; 4] = ["id", "chainId", "nftAddress", "event"];

#[derive(Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct DidList {
    #[schemars(length(max = MAX_NAMES))]
    did_list: Vec<Did>,
}

pub(crate) fn routes() -> Vec<Route> {
    vec![
        route(Method::GET, "/api/aquarius/assets", Gives::Published, list, describe::list),
        route(Method::GET, "/api/aquarius/assets/ddo/{did}", Gives::Published, resolve, describe::resolve),
        route(Method::POST, "/api/aquarius/assets/ddo/validate", Gives::Nothing, validate, describe::validate),
        route(Method::GET, "/api/aquarius/assets/metadata/{did}", Gives::Published, metadata, describe::metadata),
        route(Method::POST, "/api/aquarius/assets/names", Gives::Published, names, describe::names),
        route(Method::POST, "/api/aquarius/assets/query", Gives::Nothing, query, || {
            about("Refused: the catalog takes no Elasticsearch queries")
        }),
        route(Method::GET, "/api/aquarius/state/ddo", Gives::Published, state, describe::state),
        route(Method::GET, "/api/aquarius/chains/list", Gives::Nothing, chains, || {
            about("Whether each chain is followed, by its id")
        }),
        route(Method::GET, "/api/aquarius/chains/status/{chain}", Gives::Nothing, chain_status, describe::chain_status),
    ]
}

fn check_on(app: &App) -> Result<()> {
    match app.settings.aquarius {
        Some(_) => Err(ApiError::not_found("This provider's catalog is off: it uses the Aquarius at AQUARIUS_URL.")),
        None => Ok(()),
    }
}

fn only(ddo: &Value, fields: &[&str]) -> Value {
    fields.iter().map(|name| (*name, ddo[name].clone())).collect()
}

fn is_retired(ddo: &Value) -> bool {
    AssetState::deserialize(&ddo["nft"]["state"]).is_ok_and(|state| state.retirement().is_some())
}

/// A retired asset's description is withheld, as `decrypt` withholds it.
pub(crate) fn shown(mut ddo: Value) -> Value {
    // Aquarius says `tx`, and ocean.js waits for `txid`.
    if let Some(event) = ddo.get_mut("event").and_then(Value::as_object_mut) {
        event.extend(event.get("tx").map(|tx| ("txid".to_owned(), tx.clone())));
    }
    if is_retired(&ddo) { only(&ddo, &[&SUMMARY[..], &["nft", "datatokens"]].concat()) } else { ddo }
}

async fn resolve(State(app): State<Arc<App>>, arguments: Arguments) -> Result<Json<Value>> {
    check_on(&app)?;
    let text: String = arguments.required("did")?;
    let found = match text.parse() {
        Ok(did) => super::ddo(&app, did).await?,
        Err(_) => None,
    };
    // ocean.py looks for these very words.
    let unknown = || ApiError::not_found(format!("Asset DID {} not found in Elasticsearch.", printable(&text, 100)));
    Ok(Json(shown(found.ok_or_else(unknown)?)))
}

async fn metadata(app: State<Arc<App>>, arguments: Arguments) -> Result<Json<Value>> {
    let metadata = resolve(app, arguments).await?.0.get_mut("metadata").map(Value::take);
    metadata.map(Json).ok_or_else(|| ApiError::not_found("The asset is retired."))
}

async fn names(State(app): State<Arc<App>>, arguments: Arguments) -> Result<Json<BTreeMap<Did, Value>>> {
    check_on(&app)?;
    let dids = arguments.json::<DidList>()?.did_list;
    if dids.len() > MAX_NAMES {
        return Err(ApiError::refused(format!("didList takes at most {MAX_NAMES} DIDs.")));
    }
    let entries = futures::future::try_join_all(dids.iter().map(|did| app.store().catalog_entry(*did))).await?;
    let ddos = entries.into_iter().map(|entry| entry.and_then(|entry| entry.ddo).map(shown).unwrap_or_default());
    Ok(Json(
        dids.into_iter().zip(ddos.map(|ddo| ddo["metadata"]["name"].as_str().unwrap_or_default().into())).collect(),
    ))
}

async fn validate(State(app): State<Arc<App>>, arguments: Arguments) -> Result<Json<Value>> {
    check_on(&app)?;
    vouch(&app, &arguments)
}

/// The body is the DDO. The signature is one that an NFT takes as a validator's, along with it.
pub(crate) fn vouch(app: &App, arguments: &Arguments) -> Result<Json<Value>> {
    if arguments.body.len() > MAX_LISTED_BYTES {
        return Err(ApiError::refused("The DDO is above the limit of 300 KiB."));
    }
    let draft: Value = arguments.json()?;
    ddo::check(&draft).map_err(|faults| ApiError::validation(json!(faults)))?;
    if let Some(fault) = output_policy_fault(&draft) {
        return Err(ApiError::validation(json!({"outputPolicy": format!("is invalid: {fault}")})));
    }
    let (key, hash) = (catalog_key(&app.key), Hash(Sha256::digest(&arguments.body).into()));
    let signature = key.sign(text_digest(hash.0));
    Ok(Json(
        json!({"hash": hash, "publicKey": key.address(), "v": signature.v, "r": [signature.r], "s": [signature.s]}),
    ))
}

async fn query(State(app): State<Arc<App>>) -> Result<Response> {
    check_on(&app)?;
    Err(ApiError::refused("This catalog takes no Elasticsearch queries. GET /api/aquarius/assets lists its assets."))
}

/// Retired and unlisted assets are left out, so a page may be short, or empty, and still not the last.
async fn list(State(app): State<Arc<App>>, arguments: Arguments) -> Result<Json<Page<Value>>> {
    check_on(&app)?;
    let (after, limit) = arguments.paging()?;
    let Page { items, next } = app.store().catalog(after, limit.min(MAX_NAMES)).await?;
    let summary = |ddo: Value| {
        let mut summary = only(&ddo, &SUMMARY);
        for name in ["name", "type", "author"] {
            summary[name] = printable(ddo["metadata"][name].as_str().unwrap_or_default(), 200).into();
        }
        summary["owner"] = ddo["nft"]["owner"].clone();
        summary
    };
    let is_listed = |ddo: &Value| AssetState::deserialize(&ddo["nft"]["state"]).is_ok_and(|state| state.is_listed());
    Ok(Json(Page {
        items: items.into_iter().filter_map(|entry| entry.ddo).filter(is_listed).map(summary).collect(),
        next,
    }))
}

/// Whether the NFT's latest DDO is valid, and if not, why.
async fn state(State(app): State<Arc<App>>, arguments: Arguments) -> Result<Json<Value>> {
    check_on(&app)?;
    let entry = super::entry(&app, arguments.required("did")?).await?;
    let entry = entry.filter(|entry| entry.ddo.is_some() || entry.fault.is_some());
    let entry =
        entry.ok_or_else(|| ApiError::not_found("No NFT of the factory's has published a DDO with this DID."))?;
    let (fault, ddo) = (entry.fault.as_ref(), entry.ddo.as_ref());
    Ok(Json(json!({
        "did": entry.did(),
        "chain_id": entry.chain_id,
        "nft": entry.nft,
        "tx_id": fault.map(|fault| json!(fault.transaction)).or_else(|| ddo.map(|ddo| ddo["event"]["tx"].clone())),
        "valid": fault.is_none(),
        "error": fault.map(|fault| &fault.reason),
    })))
}

async fn chains(State(app): State<Arc<App>>) -> Result<Json<BTreeMap<u64, bool>>> {
    check_on(&app)?;
    Ok(Json(app.chains.all().await?.into_iter().map(|chain| (chain.id, chain.factory.is_some())).collect()))
}

async fn chain_status(State(app): State<Arc<App>>, arguments: Arguments) -> Result<Json<Value>> {
    let last = app.store().cursor(arguments.required("chain")?).await?.next.checked_sub(1);
    let last = last.ok_or_else(|| ApiError::not_found("The chain is not followed."))?;
    Ok(Json(json!({"last_block": last, "decrypter": catalog_key(&app.key).address()})))
}
