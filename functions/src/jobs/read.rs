//! A caller's own jobs: the list, one job, its history and its executions.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::job::{Event, Execution, Job, JobState};
use divebell_shared::orchestrator::Refusal;
use divebell_shared::store::Page;

use super::Caller;
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::{Cleared, JobGate};
use crate::wire::{ExecutionView, JobView};

const OPEN_SHOWN: usize = 20;
const DEFAULT_NAMESPACE: &str = "default";
/// Above what a job file allows for a namespace and a name together.
const MAX_NAME_BYTES: usize = 600;

/// Newest first. A filter applies after the paging, so a page may be short, or empty, and still not the last.
pub(super) async fn list(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Page<JobView>>>> {
    let (after, limit) = caller.paging()?;
    let state: Option<JobState> = caller.choice("state")?;
    let (namespace, label) = (caller.optional::<String>("namespace")?, caller.optional::<String>("label")?);
    let has_label = |job: &Job, label: &String| match label.split_once('=') {
        Some((key, value)) => job.labels.get(key).is_some_and(|own| own == value),
        None => job.labels.contains_key(label),
    };
    let mut page = match caller.optional::<String>("name")? {
        Some(name) => newest_named(&app, &caller, namespace.as_deref().unwrap_or(DEFAULT_NAMESPACE), &name).await?,
        None => app.store().jobs_of(caller.address, true, after, limit).await?,
    };
    page.items.retain(|job| {
        state.is_none_or(|state| job.state == state)
            && namespace.as_ref().is_none_or(|namespace| job.namespace == *namespace)
            && label.as_ref().is_none_or(|label| has_label(job, label))
    });
    let view = |job| Ok(JobGate::for_analyst(&app, job, caller.address)?.view(&[]));
    let views: Cleared<Vec<JobView>> = page.items.into_iter().map(view).collect::<Result<_>>()?;
    Ok(views.map(|items| Json(Page { items, next: page.next })))
}

async fn newest_named(app: &App, caller: &Caller, namespace: &str, name: &str) -> Result<Page<Job>> {
    if namespace.len() + name.len() > MAX_NAME_BYTES {
        return Err(ApiError::refused("name is longer than a job's name can be."));
    }
    Ok(Page { items: app.store().job_named(caller.address, namespace, name).await?.into_iter().collect(), next: None })
}

async fn job_with_open<'a>(app: &'a App, caller: &Caller) -> Result<(JobGate<'a>, Vec<Execution>)> {
    let (job, open) = app.store().job_with_open(caller.required("job")?).await?.ok_or(Refusal::NoSuchJob)?;
    Ok((JobGate::for_analyst(app, job, caller.address)?, open))
}

pub(super) async fn describe(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<JobView>>> {
    let (gate, mut open) = job_with_open(&app, &caller).await?;
    open.sort_by_key(|execution| execution.is_pending());
    open.truncate(OPEN_SHOWN);
    Ok(gate.view(&open).map(Json))
}

pub(super) async fn history(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<Page<Event>>>> {
    let (after, limit) = caller.paging()?;
    Ok(caller.job(&app).await?.history(after, limit).await?.map(Json))
}

/// The closed ones by version, partition and attempt; the last page ends with those that are still open.
pub(super) async fn executions(
    State(app): State<Arc<App>>,
    caller: Caller,
) -> Result<Cleared<Json<Page<ExecutionView>>>> {
    let (after, limit) = caller.paging()?;
    // Open first: one that closes between the two reads is then seen twice, not missed.
    let (gate, mut open) = job_with_open(&app, &caller).await?;
    let mut page = app.store().closed_executions(gate.job().id, None, after, limit).await?;
    if page.next.is_none() {
        open.retain(|open| page.items.iter().all(|closed| closed.id != open.id));
        page.items.extend(open);
    }
    Ok(gate.executions(page).map(Json))
}
