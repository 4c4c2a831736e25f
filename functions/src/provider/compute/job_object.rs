//! A job as Ocean's clients see it. What its program could have influenced comes from the gate.

use axum::Json;
use divebell_shared::Timestamp;
use divebell_shared::crypto::Address;
use divebell_shared::job::{Cause, Execution, HandoverState, Job, JobState, Phase, Release};
use serde_json::{Value, json};

use crate::error::Result;
use crate::gate::{Cleared, JobGate, OceanEnding, OceanResult};
use crate::provider::params::Dialect;
use crate::{App, node};

pub(crate) fn seconds(time: Timestamp) -> String {
    format!("{}.{:03}", time.secs(), time.millis() % 1000)
}

fn publication(job: &Job) -> Option<&HandoverState> {
    job.handover.as_ref().map(|handover| &handover.state)
}

fn is_stopped(job: &Job) -> bool {
    job.ending.as_ref().map_or(job.state, |ending| ending.state) == JobState::Stopped
}

fn status(job: &Job, current: Option<&Execution>) -> (u8, &'static str) {
    if !job.state.is_final() {
        let is_reviewed = job.oversight.as_ref().is_some_and(|oversight| !oversight.reviewers().is_empty());
        return match current.and_then(Execution::phase) {
            _ if job.release().is_some_and(|release| *release != Release::Undecided) => (50, "Filtering results"),
            Some(Phase::Publishing) if is_reviewed => (50, "Filtering results"),
            None => (1, "Warming up"),
            Some(Phase::Provisioning) => (20, "Configuring volumes"),
            Some(Phase::Preparing) => (30, "Provisioning success"),
            Some(Phase::Running) => (40, "Running algorithm"),
            Some(Phase::Filtering) => (50, "Filtering results"),
            Some(Phase::Publishing) => (60, "Publishing results"),
        };
    }
    let has_run = current.is_some_and(|execution| execution.began(Phase::Running).is_some());
    // Clients know no other failures than these two.
    match current.and_then(Execution::outcome).map(|outcome| outcome.cause) {
        _ if is_stopped(job) => (70, "Job finished"),
        _ if job.state == JobState::Completed && publication(job) == Some(&HandoverState::Pending) => {
            (60, "Publishing results")
        }
        Some(Cause::DataUnavailable) => (31, "Data provisioning failed"),
        cause if has_run && cause != Some(Cause::AlgorithmUnavailable) => (70, "Job finished"),
        _ => (32, "Algorithm provisioning failed"),
    }
}

fn legacy_status(job: &Job, status: u8) -> (u8, &'static str) {
    match status {
        _ if job.delete_requested => (8, "Job deleted successfully"),
        _ if is_stopped(job) => (7, "Job stopped"),
        31 | 32 => (7, "Job stopped"),
        1 => (1, "Job started"),
        20 | 30 => (2, "Configuring volumes"),
        40 => (3, "Running algorithm"),
        50 => (4, "Filtering results"),
        60 => (5, "Publishing results"),
        _ => (6, "Job completed"),
    }
}

/// The answer to a request of the jobs' own consumer.
pub(crate) async fn answer(
    app: &App,
    jobs: Vec<Job>,
    dialect: Dialect,
    sender: Address,
) -> Result<Cleared<Json<Value>>> {
    let mut objects = Vec::new();
    for job in jobs {
        objects.push(describe(app, job, dialect, Some(sender)).await?);
    }
    Ok(objects.into_iter().collect::<Cleared<Vec<Value>>>().map(|objects| Json(objects.into())))
}

/// `sender` is who has proved to be asking.
pub(super) async fn describe(app: &App, job: Job, dialect: Dialect, sender: Option<Address>) -> Result<Cleared<Value>> {
    let (job, open) = match job.state {
        JobState::Running => app.store().job_with_open(job.id).await?.unwrap_or((job, Vec::new())),
        _ => (job, Vec::new()),
    };
    let gate = JobGate::for_ocean(app, job, sender);
    Ok(gate.ocean_ending().await?.map(|ending| object(gate.job(), &open, &ending, dialect, app.now())))
}

fn object(job: &Job, open: &[Execution], ending: &OceanEnding, dialect: Dialect, now: Timestamp) -> Value {
    let current = if job.state.is_final() { job.last.as_ref() } else { open.last() };
    let outcome = current.and_then(Execution::outcome).filter(|_| job.state.is_final());
    let cause = outcome.map(|outcome| outcome.cause);
    let (status, status_text) = match (dialect, status(job, current)) {
        (Dialect::Current | Dialect::Node, status) => status,
        (Dialect::Legacy, (status, _)) => legacy_status(job, status),
    };

    let terms = job.ocean.as_ref();
    let owner = terms.map_or_else(|| job.owner.to_string(), |terms| terms.owner_as_sent.clone());
    let id = job.ocean_id();
    let results = || ending.results.iter().enumerate();
    let url = |(index, _)| format!("/api/services/computeResult?consumerAddress={owner}&jobId={id}&index={index}");
    let urls = |is_log| results().filter(move |(_, result)| result.is_log == is_log).map(url);
    let entry = |(index, result): (usize, &OceanResult)| {
        let kind = if result.is_log { "algorithmLog" } else { "output" };
        json!({"index": index, "filename": result.name, "filesize": result.size, "type": kind})
    };
    let termination = json!({
        "exitCode": ending.exit_code,
        "OOMKilled": cause == Some(Cause::OutOfMemory),
        "reason": ending.reason,
    });
    let object = json!({
        "jobId": id,
        "agreementId": terms.and_then(|terms| terms.agreement),
        "owner": owner,
        "environment": job.environment,
        "status": status,
        "statusText": status_text,
        "dateCreated": seconds(job.created_at),
        "dateFinished": job.finished_at.map(seconds),
        "results": if job.state.is_final() { results().map(entry).collect() } else { json!("") },
        "stopreq": if cause == Some(Cause::TimedOut) { 2 } else { u8::from(is_stopped(job)) },
        "removed": u8::from(job.results_are_gone(now)),
        "algoDID": terms.and_then(|terms| terms.algorithm_did.as_deref()).unwrap_or_default(),
        "inputDID": terms.map(|terms| &terms.input_dids),
        "documentId": terms.and_then(|terms| terms.input_dids.first()),
        "algorithmLogUrl": urls(true).next().unwrap_or_default(),
        "resultsUrls": urls(false).collect::<Vec<_>>(),
        "resultsDid": if let Some(HandoverState::Done { place }) = publication(job) { place } else { "" },
        "terminationDetails": job.state.is_final().then_some(termination),
    });
    if dialect == Dialect::Node { node::job_object(object, job, current) } else { object }
}
