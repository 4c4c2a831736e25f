//! A caller's own jobs: the list, one job, its history and its executions.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::job::{Event, Execution, Job, JobState};
use divebell_shared::orchestrator::Refusal;
use divebell_shared::store::Page;

use super::Caller;
use crate::App;
use crate::error::Result;
use crate::wire::{ExecutionView, JobView};

const OPEN_SHOWN: usize = 20;

/// Newest first. A filter applies after the paging, so a page may be short, or empty, and still not the last.
pub(super) async fn list(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<Page<JobView>>> {
    let (after, limit) = caller.paging()?;
    let state: Option<JobState> = caller.choice("state")?;
    let (namespace, label) = (caller.optional::<String>("namespace")?, caller.optional::<String>("label")?);
    let has_label = |job: &Job, label: &String| match label.split_once('=') {
        Some((key, value)) => job.labels.get(key).is_some_and(|own| own == value),
        None => job.labels.contains_key(label),
    };
    let mut page = app.store().jobs_of(caller.address, true, after, limit).await?;
    page.items.retain(|job| {
        state.is_none_or(|state| job.state == state)
            && namespace.as_ref().is_none_or(|namespace| job.namespace == *namespace)
            && label.as_ref().is_none_or(|label| has_label(job, label))
    });
    Ok(Json(page.map(|job| JobView::new(job, &[], app.now()))))
}

async fn job_with_open(app: &App, caller: &Caller) -> Result<(Job, Vec<Execution>)> {
    let found = app.store().job_with_open(caller.required("job")?).await?;
    Ok(found.filter(|(job, _)| job.owner == caller.address).ok_or(Refusal::NoSuchJob)?)
}

pub(super) async fn describe(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<JobView>> {
    let (job, mut open) = job_with_open(&app, &caller).await?;
    open.sort_by_key(|execution| execution.is_pending());
    open.truncate(OPEN_SHOWN);
    Ok(Json(JobView::new(job, &open, app.now())))
}

pub(super) async fn history(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<Page<Event>>> {
    let (after, limit) = caller.paging()?;
    Ok(Json(app.store().history(caller.job(&app).await?.id, after, limit).await?))
}

/// The closed ones by version, partition and attempt; the last page ends with those that are still open.
pub(super) async fn executions(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<Page<ExecutionView>>> {
    let (after, limit) = caller.paging()?;
    // Open first: one that closes between the two reads is then seen twice, not missed.
    let (job, mut open) = job_with_open(&app, &caller).await?;
    let mut page = app.store().closed_executions(job.id, None, after, limit).await?;
    if page.next.is_none() {
        open.retain(|open| page.items.iter().all(|closed| closed.id != open.id));
        page.items.extend(open);
    }
    Ok(Json(page.map(|execution| ExecutionView::new(&job, &execution))))
}
