//! The data owner's routes: results that wait for review, and the record of what has run.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use divebell_shared::job::Disclosure;
use divebell_shared::store::Page;
use divebell_shared::text::printable;

use super::Caller;
use super::results::download;
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::{Cleared, JobGate, OwnerGate};
use crate::wire::{AuditRecord, Change, ResultSet, ReviewRecord, ReviewView};

const MAX_REASON_CHARS: usize = 200;
const MAX_DATASET_BYTES: usize = 200;

fn gate<'a>(app: &'a App, caller: &Caller) -> OwnerGate<'a> {
    OwnerGate { app, owner: caller.address }
}

async fn preview<'a>(app: &'a App, caller: &Caller) -> Result<JobGate<'a>> {
    JobGate::for_reviewer(app, caller.required("job")?, caller.address).await
}

pub(super) async fn list(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Page<ReviewView>>>> {
    let (after, limit) = caller.paging()?;
    Ok(gate(&app, &caller).reviews(after, limit).await?.map(Json))
}

pub(super) async fn describe(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<ReviewRecord>>> {
    Ok(gate(&app, &caller).review(caller.required("job")?).await?.map(Json))
}

pub(super) async fn results(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Page<ResultSet>>>> {
    let preview = preview(&app, &caller).await?;
    let (after, limit) = caller.paging()?;
    Ok(preview.results(after, limit).await?.map(Json))
}

pub(super) async fn file(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Response>> {
    download(&app, &caller, &preview(&app, &caller).await?).await
}

async fn decide(
    app: &App,
    caller: &Caller,
    objection: impl FnOnce(Option<String>) -> Option<String>,
) -> Result<Cleared<Json<Change>>> {
    let Change { version, reason } = caller.json()?;
    let objection = objection(reason).map(|reason| printable(&reason, MAX_REASON_CHARS));
    let job = app.orchestrator.review(caller.required("job")?, version, caller.address, objection.as_deref()).await??;
    Ok(gate(app, caller).decided(job).map(|job| Json(Change { version: job.version, reason: objection })))
}

pub(super) async fn approve(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Change>>> {
    decide(&app, &caller, |_| None).await
}

pub(super) async fn reject(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Change>>> {
    decide(&app, &caller, |reason| Some(reason.unwrap_or_else(|| "no reason was given".into()))).await
}

pub(super) async fn audit(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Page<AuditRecord>>>> {
    let (after, limit) = caller.paging()?;
    let dataset: Option<String> = caller.optional("dataset")?;
    if dataset.as_ref().is_some_and(|dataset| dataset.len() > MAX_DATASET_BYTES) {
        return Err(ApiError::refused("dataset is not a dataset's name."));
    }
    Ok(gate(&app, &caller).audit(dataset.as_deref(), after, limit).await?.map(Json))
}

pub(super) async fn audit_of(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Vec<AuditRecord>>>> {
    Ok(gate(&app, &caller).audit_of(caller.required("job")?).await?.map(Json))
}

pub(super) async fn received(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Page<Disclosure>>>> {
    let (after, limit) = caller.paging()?;
    Ok(gate(&app, &caller).received(caller.required("job")?, after, limit).await?.map(Json))
}
