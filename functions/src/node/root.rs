//! `GET /node`. Clients fetch it before every call, so it touches no store.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::crypto::encode_hex;
use divebell_shared::ocean::peer::node_id;
use serde_json::{Value, json};

use crate::App;
use crate::provider::service_endpoints;

const ENDPOINTS: [(&str, &str, &str); 16] = [
    ("nonce", "GET", "nonce"),
    ("encrypt", "POST", "encrypt"),
    ("decrypt", "POST", "decrypt"),
    ("fileInfo", "POST", "fileInfo"),
    ("initialize", "GET", "initialize"),
    ("download", "GET", "download"),
    ("generateAuthToken", "POST", "auth/token"),
    ("invalidateAuthToken", "POST", "auth/token/invalidate"),
    ("computeEnvironments", "GET", "computeEnvironments"),
    ("freeCompute", "POST", "freeCompute"),
    ("computeStatus", "GET", "compute"),
    ("computeStop", "PUT", "compute"),
    ("computeResult", "GET", "computeResult"),
    ("computeStreamableLogs", "GET", "computeStreamableLogs"),
    // These two only refuse. Left out, they would make a client return null with no reason.
    ("initializeCompute", "POST", "initializeCompute"),
    ("computeStart", "POST", "compute"),
];

pub(super) async fn document(State(app): State<Arc<App>>) -> Json<Value> {
    let chains = app.chains.all().await.unwrap_or_default();
    Json(json!({
        "nodeId": node_id(&app.key),
        "chainIds": chains.iter().map(|chain| chain.id.to_string()).collect::<Vec<_>>(),
        "providerAddress": app.address(),
        "nodePublicKey": encode_hex(app.key.public()),
        "serviceEndpoints": service_endpoints(&ENDPOINTS),
        "software": "Divebell",
        "version": env!("CARGO_PKG_VERSION"),
    }))
}
