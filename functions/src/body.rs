//! Reads a request's body, within limits of size and time.

use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use divebell_shared::job::format_bytes;
use divebell_shared::json;
use futures::StreamExt;

use crate::bounds::{SMALL_BYTES, Share};
use crate::error::{ApiError, Result};

/// Room for the largest job file, wrapped in JSON.
pub(crate) const MAX_JSON_BYTES: usize = 6 << 20;
const TIMEOUT: Duration = Duration::from_secs(60);

/// For a handler, whose request has its places already.
pub(crate) async fn read(body: Body, limit: usize) -> Result<Vec<u8>> {
    receive(body, limit, None).await
}

/// `share` grows with the memory that a large body takes. That follows what has come, not what was announced.
pub(crate) async fn receive(body: Body, limit: usize, share: Option<&Share>) -> Result<Vec<u8>> {
    let late = |_| ApiError::new(StatusCode::REQUEST_TIMEOUT, "The request body did not arrive within 60 s.");
    tokio::time::timeout(TIMEOUT, collect(body, limit, share)).await.map_err(late)?
}

async fn collect(body: Body, limit: usize, share: Option<&Share>) -> Result<Vec<u8>> {
    let too_large = || {
        let text = format!("The request body is above the limit of {}.", format_bytes(limit as u64));
        ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, text)
    };
    let announced = body.size_hint();
    if announced.lower() > limit as u64 {
        return Err(too_large());
    }
    let most = announced.upper().and_then(|most| usize::try_from(most).ok()).unwrap_or(limit).min(limit);
    let mut chunks = body.into_data_stream();
    let mut bytes = Vec::new();
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|_| broke_off())?;
        let length = bytes.len() + chunk.len();
        if length > limit {
            return Err(too_large());
        }
        if length > bytes.capacity() {
            let capacity = (2 * bytes.capacity()).min(most).max(length);
            if let Some(share) = share.filter(|_| capacity > SMALL_BYTES) {
                share.grow(capacity - bytes.capacity()).await?;
            }
            bytes.reserve_exact(capacity - bytes.len());
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

pub(crate) fn broke_off() -> ApiError {
    ApiError::refused("The request body broke off.")
}

/// The answer to JSON that is within the limit of size, and past one of those that [`json`] has.
pub(crate) fn too_complex(limit: &json::Error) -> ApiError {
    ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, format!("The request body is too complex: {limit}."))
}
