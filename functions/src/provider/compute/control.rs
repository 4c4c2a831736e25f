//! `PUT compute` stops jobs; `DELETE compute` stops them and removes their results.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::crypto::request_digest;
use divebell_shared::job::Job;
use divebell_shared::ocean::asset::Did;
use serde_json::Value;

use super::job_object;
use super::status::{SIGNED, Selection};
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::Cleared;
use crate::provider::auth::{self, Sender};
use crate::provider::{Params, rbac};

async fn selected(app: &App, selection: &Selection) -> Result<Vec<Job>> {
    let (mut jobs, mut after) = (Vec::new(), None);
    loop {
        let page = selection.page(app, after.as_deref()).await?;
        jobs.extend(page.items);
        after = page.next;
        match after {
            Some(_) => {}
            None if jobs.is_empty() && selection.id.is_some() => {
                return Err(ApiError::not_found("No such job for this address."));
            }
            None => return Ok(jobs),
        }
    }
}

async fn authorised(app: &App, params: &Params) -> Result<Vec<Job>> {
    let selection = Selection::of(params)?;
    params.optional::<Did>("documentId")?;
    let sender = Sender::of(app, params, "consumerAddress", &SIGNED).await?;
    rbac::check(app, params, rbac::Event::Compute).await?;
    let jobs = selected(app, &selection).await?;
    selection.spend(app, &sender).await?;
    Ok(jobs)
}

/// ocean.js from 3.3.3 signs no nonce. Such a signature is taken for one named job, and stops it once.
async fn authorised_without_nonce(app: &App, params: &Params) -> Result<Option<Vec<Job>>> {
    let selection = Selection::of(params)?;
    let message = params.joined(&["consumerAddress", "jobId"]);
    let Some(id) = selection.id else { return Ok(None) };
    if !auth::is_signed(params, params.parsed("consumerAddress")?, &message) {
        return Ok(None);
    }
    rbac::check(app, params, rbac::Event::Compute).await?;
    let jobs = selected(app, &selection).await?;
    // A restarted job has the same id, and whoever saw the first stop must not be able to end it too.
    let spent = auth::spend_message(app, id, request_digest(message)).await;
    if jobs.iter().any(|job| !job.state.is_final() && job.ending.is_none()) {
        spent?;
    }
    Ok(Some(jobs))
}

pub(crate) async fn stop(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Json<Value>>> {
    let jobs = match authorised_without_nonce(&app, &params).await? {
        Some(jobs) => jobs,
        None => authorised(&app, &params).await?,
    };
    let mut changed = Vec::new();
    for job in jobs {
        // One that has ended is reported as it is.
        let stopped = match job.state.is_final() {
            true => None,
            false => app.orchestrator.stop(job.id, Some(job.version), "stopped by its owner").await?.ok(),
        };
        changed.push(stopped.unwrap_or(job));
    }
    job_object::answer(&app, changed, params.dialect, params.parsed("consumerAddress")?).await
}

pub(in crate::provider) async fn delete(
    State(app): State<Arc<App>>,
    mut params: Params,
) -> Result<Cleared<Json<Value>>> {
    // Without either, the message would be that of `createAuthToken`.
    if params.text("documentId").is_none() {
        params.require(&["consumerAddress", "jobId"])?;
    }
    // ocean.js signs the next nonce, and leaves it out of the request.
    if params.text("nonce").is_none() && params.text("signature").is_some() {
        params.set("nonce", auth::next_nonce(&app, params.parsed("consumerAddress")?).await?.to_string());
    }
    let mut deleted = Vec::new();
    for job in authorised(&app, &params).await? {
        // To its client, a job and its earlier runs are one.
        let mut earlier = job.restarts();
        while let Some(id) = earlier {
            earlier = app.orchestrator.delete(id).await??.restarts();
        }
        deleted.push(app.orchestrator.delete(job.id).await??);
    }
    job_object::answer(&app, deleted, params.dialect, params.parsed("consumerAddress")?).await
}
