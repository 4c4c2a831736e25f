//! Uploads of inputs that are too large to go with their job. No route gives an upload's bytes back.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use bytes::Bytes;
use divebell_shared::orchestrator::{UploadProgress, UploadRefusal};
use serde_json::{Value, json};

use super::Caller;
use crate::App;
use crate::error::{ApiError, Result};
use crate::wire::UploadSize;

pub(crate) const UPLOAD_PART_ROUTE: &str = "/api/v1/uploads/{sha256}/parts/{part}";

impl From<UploadRefusal> for ApiError {
    fn from(refusal: UploadRefusal) -> Self {
        let status = match refusal {
            UploadRefusal::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            UploadRefusal::NoRoom => StatusCode::TOO_MANY_REQUESTS,
            UploadRefusal::Missing(_) => StatusCode::NOT_FOUND,
            UploadRefusal::InUse => StatusCode::CONFLICT,
            _ => StatusCode::BAD_REQUEST,
        };
        Self::new(status, refusal)
    }
}

/// The hash that the path names, for a caller who may submit jobs.
fn named_hash(app: &App, caller: &Caller) -> Result<String> {
    caller.check_submitter(app)?;
    caller.required("sha256")
}

pub(super) async fn begin(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<UploadProgress>> {
    let sha256 = named_hash(&app, &caller)?;
    let UploadSize { size } = caller.json()?;
    Ok(Json(app.orchestrator.begin_upload(caller.address, &sha256, size).await??))
}

pub(super) async fn put_part(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<UploadProgress>> {
    let sha256 = named_hash(&app, &caller)?;
    let index = caller.required("part")?;
    let part = Bytes::copy_from_slice(&caller.body);
    Ok(Json(app.orchestrator.put_upload_part(caller.address, &sha256, index, part).await??))
}

pub(super) async fn finish(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<UploadProgress>> {
    let sha256 = named_hash(&app, &caller)?;
    Ok(Json(app.orchestrator.finish_upload(caller.address, &sha256).await??))
}

/// One who may no longer submit may still take their uploads back.
pub(super) async fn delete(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<Value>> {
    let sha256: String = caller.required("sha256")?;
    app.orchestrator.delete_upload(caller.address, &sha256).await??;
    Ok(Json(json!({"deleted": true})))
}
