//! `computeResult`: one of a job's results, for its owner alone.

use std::sync::Arc;

use axum::extract::State;
use axum::response::Response;
use divebell_shared::job::JobId;

use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::{Cleared, JobGate};
use crate::provider::Params;
use crate::provider::auth::Sender;

/// The way to the newest run of an Ocean job of the sender's, whose results are still kept.
pub(crate) async fn owned_job<'a>(app: &'a App, sender: &Sender, id: JobId) -> Result<JobGate<'a>> {
    let job = app.store().job(id).await?.filter(|job| job.owner == sender.address && job.ocean.is_some());
    let job = app.store().newest_run(job.ok_or_else(|| ApiError::not_found("No such job for this address."))?).await?;
    if job.results_are_gone(app.now()) {
        return Err(ApiError::not_found("The job's results have expired or were deleted."));
    }
    JobGate::for_analyst(app, job, sender.address)
}

pub(crate) async fn result(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Response>> {
    params.require(&["consumerAddress", "jobId", "index"])?;
    let (id, index): (JobId, usize) = (params.parsed("jobId")?, params.parsed("index")?);
    let sender = Sender::of(&app, &params, "consumerAddress", &["consumerAddress", "jobId", "index"]).await?;
    let gate = owned_job(&app, &sender, id).await?;
    let download = gate.ocean_download(index, params.range.as_ref()).await?;
    sender.spend_on(&app, id).await?;
    download.send().await
}
