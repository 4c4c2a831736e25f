//! `GET /`. Clients fetch it before every call, so it touches no store.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use serde_json::{Map, Value, json};

use crate::App;

/// The version of the reference whose protocol this is. Clients show it, and some compare it.
const PROTOCOL_VERSION: &str = "2.1.6";

const ENDPOINTS: [(&str, &str, &str); 16] = [
    ("nonce", "GET", "nonce"),
    ("encrypt", "POST", "encrypt"),
    ("decrypt", "POST", "decrypt"),
    ("fileinfo", "POST", "fileinfo"),
    ("initialize", "GET", "initialize"),
    ("download", "GET", "download"),
    ("create_auth_token", "GET", "createAuthToken"),
    ("delete_auth_token", "DELETE", "deleteAuthToken"),
    ("computeEnvironments", "GET", "computeEnvironments"),
    ("validateContainer", "POST", "validateContainer"),
    ("initializeCompute", "POST", "initializeCompute"),
    ("computeStart", "POST", "compute"),
    ("computeStatus", "GET", "compute"),
    ("computeStop", "PUT", "compute"),
    ("computeDelete", "DELETE", "compute"),
    ("computeResult", "GET", "computeResult"),
];

/// From each endpoint's name, method and route.
pub(crate) fn service_endpoints(endpoints: &[(&str, &str, &str)]) -> Value {
    endpoints.iter().map(|(name, method, path)| (*name, json!([method, format!("/api/services/{path}")]))).collect()
}

pub(super) async fn document(State(app): State<Arc<App>>) -> Json<Value> {
    // While a plain NETWORK_URL's node has never answered, its id is unknown, and the other routes must still be found.
    let chains = app.chains.all().await.unwrap_or_default();
    let addresses: Map<_, _> = chains.iter().map(|chain| (chain.id.to_string(), json!(chain.key.address()))).collect();
    let mut document = json!({
        "chainIds": chains.iter().map(|chain| chain.id).collect::<Vec<_>>(),
        "providerAddresses": addresses,
        "serviceEndpoints": service_endpoints(&ENDPOINTS),
        "software": "Provider",
        "version": PROTOCOL_VERSION,
        "implementation": concat!("Divebell ", env!("CARGO_PKG_VERSION")),
    });
    // ocean-cli starts a job at the URL that its dataset names, which may be this one.
    document["serviceEndpoints"]["freeCompute"] = json!(["POST", "/node/api/services/freeCompute"]);
    if chains.is_empty() {
        document["providerAddress"] = json!(app.address());
    }
    Json(document)
}
