//! What a job's executions released: files, logs and receipts.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use divebell_shared::job::{Execution, JobId};
use divebell_shared::orchestrator::Refusal;
use divebell_shared::store::{LogStream, Page};

use super::Caller;
use crate::error::{ApiError, Result};
use crate::gate::{Cleared, JobGate};
use crate::wire::{IssuedReceipt, LOG_COMPLETE_HEADER, ResultSet};
use crate::{App, transfer};

async fn execution(app: &App, caller: &Caller, job: JobId) -> Result<Execution> {
    let found = app.store().execution(job, caller.required("execution")?).await?;
    found.ok_or_else(|| ApiError::not_found("The job has no such execution."))
}

pub(super) async fn list(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Page<ResultSet>>>> {
    let gate = caller.job(&app).await?.with_results()?;
    let (after, limit) = caller.paging()?;
    Ok(gate.results(after, limit).await?.map(Json))
}

pub(super) async fn file(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Response>> {
    download(&app, &caller, &caller.job(&app).await?.with_results()?).await
}

pub(super) async fn download(app: &App, caller: &Caller, gate: &JobGate<'_>) -> Result<Cleared<Response>> {
    let execution = execution(app, caller, gate.job().id).await?;
    gate.download(&execution, caller.required("index")?, caller.range.as_ref()).await?.send().await
}

/// Up to 1 MiB from `offset`. To follow a log, ask again from where the last page ended.
pub(super) async fn log(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Response>> {
    let gate = caller.job(&app).await?.with_results()?;
    let stream: LogStream = caller.choice("stream")?.unwrap_or_default();
    let execution = execution(&app, &caller, gate.job().id).await?;
    let page = gate.log(&execution, stream, caller.optional("offset")?.unwrap_or_default()).await?;
    Ok(page.map(|page| {
        let complete = [(LOG_COMPLETE_HEADER, page.complete.to_string())];
        (transfer::attachment_headers(stream.name()), complete, page.bytes).into_response()
    }))
}

/// For one execution: the last, unless `execution` names another.
pub(super) async fn receipt(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<IssuedReceipt>>> {
    let gate = caller.job(&app).await?.with_results()?;
    let job = gate.job();
    if !job.state.is_final() {
        return Err(Refusal::WrongState(job.state).into());
    }
    let execution = match caller.optional("execution")? {
        Some(id) => {
            let found = app.store().execution(job.id, id).await?.filter(|_| id.version == job.version);
            Some(found.ok_or_else(|| ApiError::not_found("The job's current version has no such execution."))?)
        }
        None => job.last.clone(),
    };
    Ok(gate.receipt(execution.as_ref()).await?.map(Json))
}
