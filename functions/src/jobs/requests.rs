//! What became of requests, which matters most for those that came by the intake queue.

use std::sync::Arc;

use axum::Json;
use axum::extract::rejection::PathRejection;
use axum::extract::{Path, State};
use divebell_shared::crypto::Hash;

use super::Caller;
use crate::error::{ApiError, Result};
use crate::gate::{Cleared, JobGate};
use crate::wire::{Lookup, MAX_LOOKUP_IDS, MAX_REQUEST_ID_BYTES, RequestStatus};
use crate::{App, intake};

/// One answer for each id, in order.
pub(super) async fn by_id(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Vec<RequestStatus>>>> {
    let Lookup { ids } = caller.json()?;
    if ids.len() > MAX_LOOKUP_IDS || ids.iter().any(|id| id.len() > MAX_REQUEST_ID_BYTES) {
        return Err(ApiError::refused(format!(
            "ids takes at most {MAX_LOOKUP_IDS} ids of {MAX_REQUEST_ID_BYTES} bytes."
        )));
    }
    Ok(JobGate::requests(&app, caller.address, &ids).await?.map(Json))
}

/// Why a queued message was rejected. Its sender may be unknown, so knowing its SHA-256 is the right to ask.
pub(super) async fn by_digest(
    State(app): State<Arc<App>>,
    digest: Result<Path<Hash>, PathRejection>,
) -> Result<Cleared<Json<RequestStatus>>> {
    let Path(digest) =
        digest.map_err(|_| ApiError::refused("digest is the SHA-256 of the message, as 64 hex digits."))?;
    let found = JobGate::requests(&app, intake::NOBODY, &[hex::encode(digest.0)]).await?;
    Ok(found.map(|mut found| Json(found.pop().unwrap_or(RequestStatus::Unknown))))
}
