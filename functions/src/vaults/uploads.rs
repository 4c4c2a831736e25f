//! Uploads that go to the bucket itself, for files past a function's limit on a request.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::vault::{Refusal, Scheme, Upload, UploadPlan, UploadState, parse_time, write_digest};

use super::own;
use super::write::prove;
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::Cleared;
use crate::jobs::Caller;
use crate::wire::NewUpload;

const ID_BYTES: usize = 32;

/// Null where there is no bucket, and so a write's body may have any size.
pub(super) async fn begin(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Option<UploadPlan>>>> {
    let (vault, NewUpload { cid, size, filename, timestamp, signature }) = (own(&app, &caller).await?, caller.json()?);
    parse_time(&timestamp.to_string()).map_err(|_| ApiError::refused("timestamp is not in Unix seconds."))?;
    let signature = signature.parse().map_err(|cause| ApiError::refused(format!("signature is invalid: {cause}.")))?;
    let authorship = prove(&vault, Scheme::Divebell, signature, write_digest(&vault.name, &filename, timestamp, cid))?;
    let vaults = app.orchestrator.vaults();
    let plan = vaults.begin_upload(&vault, (cid, size, filename, timestamp), authorship).await??;
    Ok(vault.map(|_| Json(plan)))
}

async fn upload(app: &App, caller: &Caller) -> Result<Cleared<Upload>> {
    let vault = own(app, caller).await?;
    let id: String = caller.required("upload")?;
    let found = if id.len() <= ID_BYTES { app.store().upload(&vault.name, &id).await? } else { None };
    let upload = found.ok_or(Refusal::NoSuchUpload)?;
    Ok(vault.map(|_| upload))
}

pub(super) async fn state(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<UploadState>>> {
    Ok(upload(&app, &caller).await?.map(|upload| Json(upload.state)))
}

pub(super) async fn finish(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<UploadState>>> {
    let upload = upload(&app, &caller).await?;
    let finished = app.orchestrator.vaults().finish_upload(upload.clone()).await?;
    Ok(upload.map(|_| Json(finished.state)))
}
