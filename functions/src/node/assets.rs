//! The two catalog routes that these clients expect at a node's own URL, in order to publish and to resolve.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::ocean::asset::{Asset, Did};
use divebell_shared::ocean::output_policy_fault;
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::arguments::Arguments;
use crate::error::{ApiError, Result};
use crate::{App, catalog};

/// These clients look under `indexedMetadata` for what an indexer has added.
pub(super) async fn resolve(State(app): State<Arc<App>>, arguments: Arguments) -> Result<Json<Value>> {
    let did: Did = arguments.required("did")?;
    let ddo = catalog::ddo(&app, did).await?.filter(Value::is_object).map(catalog::shown);
    let mut ddo = ddo.ok_or_else(|| ApiError::not_found(format!("Asset DID {did} not found.")))?;
    ddo["indexedMetadata"] =
        json!({"nft": ddo["nft"], "event": ddo["event"], "purgatory": ddo["purgatory"], "stats": []});
    Ok(Json(ddo))
}

#[derive(Deserialize)]
struct Draft {
    /// As it was sent, since those are the bytes that will be published.
    ddo: Box<RawValue>,
}

/// Whether this provider could read the asset's rules once it is indexed.
fn check_rules(mut ddo: Value) -> Result<()> {
    let did = ddo["id"].as_str().unwrap_or_default().parse().map_err(|cause| ApiError::field("id", cause))?;
    ddo["nft"] = json!({"address": ddo["nftAddress"], "state": 0});
    Asset::from_ddo(did, ddo).and_then(|asset| asset.check_services()).map_err(ApiError::refused)
}

/// Anyone may ask, so the signature that comes with the draft is not read.
pub(super) async fn validate(State(app): State<Arc<App>>, arguments: Arguments) -> Result<Json<Value>> {
    let Draft { ddo } = arguments.json()?;
    let draft = Arguments::of_body(ddo.get().into());
    let ddo: Value = draft.json()?;
    if let Some(fault) = output_policy_fault(&ddo) {
        return Err(ApiError::refused(format!("The outputPolicy is invalid: {fault}.")));
    }
    let verdict = catalog::vouch(&app, &draft)?;
    check_rules(ddo)?;
    Ok(verdict)
}
