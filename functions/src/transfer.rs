//! What goes with a file that is sent: the headers that make it safe to open, and the answers for one too large.

use axum::Json;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use divebell_shared::job::format_bytes;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::json;

use crate::error::ApiError;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
/// Escaped, a longer name would be too long for the file systems that clients save it on.
const MAX_NAME_BYTES: usize = 240;
pub(crate) const BINARY: &str = "application/octet-stream";

/// ocean.js takes all that follows `attachment;filename=` for the name, so there is no space, quote or later parameter.
pub(crate) fn disposition(path: &str) -> String {
    let base = path.rsplit(['/', '\\']).next().unwrap_or_default().trim_start_matches('.');
    let mut pieces: Vec<String> = base
        .chars()
        .filter(|c| !c.is_control())
        .map(|c| utf8_percent_encode(c.encode_utf8(&mut [0; 4]), ESCAPED).to_string())
        .collect();
    // The end is kept, since it has the extension.
    let mut length = 0;
    let fitting = pieces.iter().rev().take_while(|piece| {
        length += piece.len();
        length <= MAX_NAME_BYTES
    });
    let name = pieces.split_off(pieces.len() - fitting.count()).concat();
    let name = name.trim_start_matches('.');
    format!("attachment;filename={}", if name.is_empty() { "file" } else { name })
}

/// Whatever the file holds, a browser saves it and never runs it as a page of ours.
pub(crate) fn attachment_headers(name: &str) -> HeaderMap {
    let fixed = [
        (header::CONTENT_TYPE, BINARY),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CONTENT_SECURITY_POLICY, "sandbox"),
    ];
    let mut headers: HeaderMap =
        fixed.into_iter().map(|(name, value)| (name, HeaderValue::from_static(value))).collect();
    headers.extend(HeaderValue::try_from(disposition(name)).ok().map(|value| (header::CONTENT_DISPOSITION, value)));
    headers
}

/// It has a body, because a streamed answer without one can hang on Lambda.
pub(crate) fn redirect(url: String) -> Response {
    let headers = [(header::LOCATION, url), (header::CACHE_CONTROL, "no-store".to_owned())];
    (StatusCode::SEE_OTHER, headers, Json(json!({"message": "Follow the Location header."}))).into_response()
}

pub(crate) fn too_large(limit: u64) -> ApiError {
    let limit = format_bytes(limit);
    let text = format!(
        "The file is above this endpoint's limit of {limit}. Ask for it in parts with a Range header, or ask the \
         operator to set DIVEBELL_RELAY_URL. Neither the nonce nor the order has been spent."
    );
    ApiError::new(StatusCode::PAYLOAD_TOO_LARGE, text)
}
