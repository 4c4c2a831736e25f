//! The older `/api/v1/services` routes: their parameters are renamed, and handed to today's handlers.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::{Method, StatusCode};
use axum::response::Response;
use divebell_shared::crypto::Address;
use serde_json::{Value, json};

use super::asset::Listed;
use super::params::{Dialect, Params};
use super::{auth, compute, describe_legacy as describe, download, encrypt, initialize};
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::{Cleared, Gives};
use crate::router::{Route, route};

pub(crate) fn routes() -> Vec<Route> {
    let by_both_methods = |method: Method| {
        [
            route(method.clone(), "/api/v1/services/nonce", Gives::Nothing, nonce, describe::nonce),
            route(method.clone(), "/api/v1/services/encrypt", Gives::Nothing, encrypt, describe::encrypt),
            route(method.clone(), "/api/v1/services/initialize", Gives::Published, initialize, describe::initialize),
            route(method, "/api/v1/services/download", Gives::Sold, download, describe::download),
        ]
    };
    let compute = [
        route(Method::POST, "/api/v1/services/compute", Gives::Job, start, describe::start),
        route(Method::GET, "/api/v1/services/compute", Gives::Job, status, describe::status),
        route(Method::PUT, "/api/v1/services/compute", Gives::Job, stop, describe::stop),
        route(Method::DELETE, "/api/v1/services/compute", Gives::Job, delete, describe::delete),
    ];
    [Method::GET, Method::POST].into_iter().flat_map(by_both_methods).chain(compute).collect()
}

/// A whole number names a service by its place in the DDO.
async fn service_id(app: &App, did: Option<String>, given: Option<String>) -> Result<Option<String>> {
    let (Some(did), Some(index)) = (did, given.as_ref().and_then(|id| id.parse().ok())) else { return Ok(given) };
    Ok(Listed::find(app, &did).await?.and_then(|listed| listed.asset.service_id_at(index)).or(given))
}

async fn renamed(app: &App, mut params: Params) -> Result<Params> {
    params.dialect = Dialect::Legacy;
    params.set("serviceId", service_id(app, params.text("documentId"), params.text("serviceId")).await?);
    params.set("transferTxId", params.text("transferTxId").or_else(|| params.text("transactionId")));
    // These routes let a job's id stand for its owner.
    if params.text("consumerAddress").is_none()
        && let Some(id) = params.optional("jobId")?
    {
        params.set("consumerAddress", app.store().job(id).await?.and_then(|job| Some(job.ocean?.owner_as_sent)));
    }
    Ok(params)
}

/// These clients sign the nonce that they are given, and do not send it back.
async fn nonce(State(app): State<Arc<App>>, params: Params) -> Result<Json<Value>> {
    Ok(Json(json!({"nonce": auth::next_nonce(&app, params.parsed("userAddress")?).await?.to_json()})))
}

async fn encrypt(State(app): State<Arc<App>>, params: Params) -> Result<(StatusCode, Json<Value>)> {
    let document: String = params.parsed("document")?;
    let chain_id = match (params.optional("chainId")?, &app.chains.all().await?[..]) {
        (Some(id), _) => id,
        (None, [only]) => only.id,
        (None, _) => return Err(ApiError::field("chainId", "The chainId field is required.")),
    };
    let encrypted = encrypt::for_chain(&app, chain_id, document.as_bytes())?;
    Ok((StatusCode::CREATED, Json(json!({"encryptedDocument": encrypted}))))
}

async fn initialize(State(app): State<Arc<App>>, params: Params) -> Result<Json<Value>> {
    params.require(&["documentId", "serviceId", "consumerAddress"])?;
    let params = renamed(&app, params).await?;
    let consumer: Address = params.parsed("consumerAddress")?;
    let listed = Listed::resolve(&app, &params.parsed::<String>("documentId")?).await?;
    let service = listed.service_for(&params.parsed::<String>("serviceId")?, consumer)?;
    let mut quote = if service.is_compute() {
        listed.check_consumable(consumer).await?;
        compute::quote_longest_run(&app, &listed, &service, params.text("environment")).await?
    } else {
        initialize::quote(State(app.clone()), params).await?.0
    };
    quote["from"] = json!(consumer);
    quote["to"] = json!(listed.asset.owner);
    quote["numTokens"] = 1.into();
    quote["dataToken"] = json!(service.datatoken_address);
    quote["nonce"] = auth::next_nonce(&app, consumer).await?.to_json();
    Ok(Json(quote))
}

async fn download(State(app): State<Arc<App>>, params: Params) -> Result<Response> {
    download::file(State(app.clone()), renamed(&app, params).await?).await
}

async fn start(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Json<Value>>> {
    let mut params = renamed(&app, params).await?;
    params.require(&["documentId", "serviceId", "transferTxId", "consumerAddress"])?;
    let dataset = ["documentId", "serviceId", "transferTxId", "userdata"].map(|name| (name, params.get(name).clone()));
    let algorithm = match params.text("algorithmDid") {
        Some(did) => {
            let service = params.text("algorithmServiceId").or_else(|| Some("0".into()));
            let service = service_id(&app, Some(did.clone()), service).await?;
            json!({"documentId": did, "serviceId": service, "transferTxId": params.get("algorithmTransferTxId")})
        }
        None => json!({"meta": params.get("algorithmMeta")}),
    };
    let first = app.orchestrator.config.environments.first().map(|environment| environment.id.clone());
    params.set("environment", params.text("environment").or(first));
    params.set("dataset", dataset.into_iter().collect::<Value>());
    params.set("algorithm", algorithm);
    compute::start(State(app), params).await
}

async fn status(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Response>> {
    compute::status(State(app.clone()), renamed(&app, params).await?).await
}

async fn stop(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Json<Value>>> {
    compute::stop(State(app.clone()), renamed(&app, params).await?).await
}

async fn delete(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Json<Value>>> {
    compute::delete(State(app.clone()), renamed(&app, params).await?).await
}
