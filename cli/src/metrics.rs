//! `/metrics`, for Prometheus. It is the long-running processes' alone: a function has nothing to be asked for.

use std::net::SocketAddr;

use anyhow::{Context, Result};
use axum::Router;
use axum::http::header;
use axum::routing::get;
use divebell_shared::settings::{Vars, parse};
use divebell_shared::telemetry;
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

/// Few, since they take file descriptors from the work that is being measured.
const MAX_CONNECTIONS: usize = 64;

pub(crate) fn router() -> Router {
    let answer = async || ([(header::CONTENT_TYPE, "text/plain; version=0.0.4")], telemetry::prometheus_text());
    Router::new().route("/metrics", get(answer))
}

/// Serves them on an address of their own, if the operator names one. Gives whether that is so.
pub(crate) async fn serve_apart(vars: &Vars) -> Result<bool> {
    let Some(address) = vars.read("DIVEBELL_METRICS_LISTEN", parse::<SocketAddr>)? else { return Ok(false) };
    let listener = TcpListener::bind(address).await.with_context(|| format!("cannot serve metrics on {address}"))?;
    tracing::info!("metrics are at http://{}/metrics", listener.local_addr()?);
    let health = get(async || axum::Json(serde_json::json!({"status": "ok"})));
    let router = router().route("/health", health);
    tokio::spawn(divebell_functions::serve(listener, router, MAX_CONNECTIONS, CancellationToken::new()));
    Ok(true)
}
