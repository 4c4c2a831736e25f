//! An external Aquarius. Nothing is cached, since a DDO holds the rules that revoke access.

use std::time::Duration;

use axum::http::StatusCode;
use divebell_shared::json;
use divebell_shared::ocean::asset::Did;
use divebell_shared::ocean::document::MAX_DOCUMENT_BYTES;
use divebell_shared::origin::{LazyClient, read_limited};
use divebell_shared::web::under;
use serde_json::Value;

use crate::error::{ApiError, Result};

const TIMEOUT: Duration = Duration::from_secs(10);

static HTTP: LazyClient = LazyClient::new();

pub(super) async fn ddo(aquarius: &url::Url, did: Did) -> Result<Option<Value>> {
    let request =
        HTTP.trusted().map_err(ApiError::outage)?.get(under(aquarius, &format!("api/aquarius/assets/ddo/{did}")));
    let response = request.timeout(TIMEOUT).send().await.map_err(|_| ApiError::outage("Aquarius did not answer"))?;
    match response.status() {
        StatusCode::OK => {}
        StatusCode::NOT_FOUND | StatusCode::BAD_REQUEST => return Ok(None),
        status => return Err(ApiError::outage(format!("Aquarius answered HTTP {}", status.as_u16()))),
    }
    let limit = usize::try_from(MAX_DOCUMENT_BYTES).unwrap_or(usize::MAX);
    let bytes = read_limited(response.bytes_stream(), limit).await.ok();
    let ddo = bytes.and_then(|bytes| json::parse(&bytes, json::MAX_VALUES).ok());
    ddo.map(Some).ok_or_else(|| ApiError::outage("Aquarius's answer was not a DDO of at most 4 MiB"))
}
