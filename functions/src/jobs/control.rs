//! Stop, rerun and delete.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::job::Job;
use divebell_shared::orchestrator::Refusal;
use divebell_shared::text::printable;

use super::Caller;
use crate::App;
use crate::error::Result;
use crate::gate::{Cleared, JobGate, OwnerGate};
use crate::wire::{Change, JobView};

const MAX_REASON_CHARS: usize = 200;

fn changed(app: &App, caller: &Caller, job: Job) -> Result<Cleared<Json<JobView>>> {
    Ok(JobGate::for_analyst(app, job, caller.address)?.view(&[]).map(Json))
}

/// For the job's analyst, and for the owner of any private dataset that it reads.
pub(super) async fn stop(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<JobView>>> {
    let job = app.store().job(caller.required("job")?).await?;
    let is_concerned = |job: &Job| job.owner == caller.address || job.stakes_of(caller.address).next().is_some();
    let job = job.filter(is_concerned).ok_or(Refusal::NoSuchJob)?;
    let Change { version, reason } = caller.json()?;
    let reason = reason.map(|reason| printable(&reason, MAX_REASON_CHARS));
    if job.owner != caller.address {
        let stopped = app.orchestrator.stop_for_owner(job.id, version, caller.address, reason.as_deref()).await??;
        return Ok(OwnerGate { app: &app, owner: caller.address }.decided(stopped).map(Json));
    }
    let reason = reason.as_deref().unwrap_or("stopped by its owner");
    changed(&app, &caller, app.orchestrator.stop(job.id, Some(version), reason).await??)
}

pub(super) async fn rerun(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<JobView>>> {
    let id = caller.job(&app).await?.job().id;
    let change: Change = caller.json()?;
    caller.check_submitter(&app)?;
    changed(&app, &caller, app.orchestrator.rerun(id, Some(change.version)).await??)
}

pub(super) async fn delete(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<JobView>>> {
    let &Job { id, version, .. } = caller.job(&app).await?.job();
    if caller.required::<u32>("version")? != version {
        return Err(Refusal::WrongVersion(version).into());
    }
    changed(&app, &caller, app.orchestrator.delete(id).await??)
}
