//! `encrypt`: to the public key of a chain's provider key. Anyone could, so nobody signs.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use divebell_shared::crypto::encode_hex;

use crate::error::{ApiError, Result};
use crate::transfer::BINARY;
use crate::{App, body, bounds};

/// In hex, the answer must still fit a function's.
pub(crate) const MAX_BYTES: usize = 2 << 20;

pub(super) fn for_chain(app: &App, chain_id: u64, plain: &[u8]) -> Result<String> {
    let unknown = || ApiError::refused("Failed to encrypt.").because(format!("chainId {chain_id} is not served here"));
    if plain.len() > MAX_BYTES {
        return Err(ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, "The document is above the limit of 2 MiB."));
    }
    Ok(encode_hex(app.chains.key(chain_id).ok_or_else(unknown)?.encrypt(plain)?))
}

pub(crate) async fn body(State(app): State<Arc<App>>, request: Request) -> Result<(StatusCode, String)> {
    let content_type = request.headers().get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    if !content_type
        .and_then(|text| text.split(';').next())
        .is_some_and(|text| text.trim().eq_ignore_ascii_case(BINARY))
    {
        return Err(ApiError::refused("Invalid request content type: should be application/octet-stream"));
    }
    let mut query = url::form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes());
    let (_, chain_id) = query
        .find(|(name, _)| name == "chainId")
        .ok_or_else(|| ApiError::refused("Missing chainId query parameter."))?;
    let chain_id =
        chain_id.parse().map_err(|_| ApiError::field("chainId", "The chainId field must be a whole number."))?;
    let plain = body::read(request.into_body(), MAX_BYTES).await?;
    let encrypted = bounds::threads().run_if_large(plain.len(), move || for_chain(&app, chain_id, &plain)).await??;
    Ok((StatusCode::CREATED, encrypted))
}
