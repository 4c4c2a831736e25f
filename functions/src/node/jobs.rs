//! A job's status, its stop and its results.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use divebell_shared::job::{Execution, Job, Phase};
use serde_json::{Value, json};

use super::{as_command, environments};
use crate::App;
use crate::error::Result;
use crate::gate::Cleared;
use crate::provider::{Params, compute};

/// The request's field, and the key among the job's `meta` that keeps it as JSON.
pub(super) const METADATA: &str = "metadata";

/// Keys of the Provider API's job object that this dialect does not have.
const PROVIDER_ONLY: [&str; 5] = ["stopreq", "documentId", "algorithmLogUrl", "resultsUrls", "resultsDid"];

/// Reshapes the Provider API's object for `job`. The statuses are the same numbers.
pub(crate) fn job_object(mut object: Value, job: &Job, current: Option<&Execution>) -> Value {
    let timeouts = &job.rules.timeouts;
    let began = current.and_then(|execution| execution.began(Phase::Running));
    let metadata = job.meta.get(METADATA).and_then(|text| serde_json::from_str::<Value>(text).ok());
    let own = [
        ("did", object["documentId"].clone()),
        ("stopRequested", json!(object["stopreq"] == 1)),
        ("isFree", json!(object["agreementId"].is_null())),
        ("results", json!(object["results"].as_array().map_or(&[][..], Vec::as_slice))),
        ("resources", environments::describe_resources(job.rules.resources)),
        ("maxJobDuration", json!(timeouts.execution_seconds)),
        ("queueMaxWaitTime", json!(timeouts.queue_seconds)),
        ("algoStartTimestamp", json!(began.map_or_else(|| "0".to_owned(), compute::seconds))),
        ("expireTimestamp", json!(job.expires_at().map(|at| at.secs()).unwrap_or_default())),
        (METADATA, json!(metadata)),
    ];
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|name, _| !PROVIDER_ONLY.contains(&name.as_str()));
        fields.extend(own.map(|(name, value)| (name.to_owned(), value)));
    }
    object
}

pub(super) async fn status(app: State<Arc<App>>, params: Params) -> Result<Cleared<Response>> {
    compute::status(app, as_command(params, "getComputeStatus")).await
}

pub(super) async fn stop(app: State<Arc<App>>, params: Params) -> Result<Cleared<Json<Value>>> {
    // The signature names no job, so whoever saw it could otherwise stop them all.
    params.require(&["consumerAddress", "jobId"])?;
    compute::stop(app, as_command(params, "stopCompute")).await
}

pub(super) async fn result(app: State<Arc<App>>, params: Params) -> Result<Cleared<Response>> {
    compute::result(app, as_command(params, "getComputeResult")).await
}
