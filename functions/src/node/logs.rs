//! `computeStreamableLogs`: what a job prints, from its start until it ends.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use divebell_shared::crypto::Address;
use divebell_shared::job::{ExecutionId, JobId};
use divebell_shared::store::LogStream;
use futures::stream;
use tokio::time::Instant;

use super::as_command;
use crate::error::{ApiError, Result};
use crate::gate::{Cleared, JobGate};
use crate::provider::{Params, Sender, compute};
use crate::{App, transfer};

const POLL: Duration = Duration::from_secs(1);
/// Within a function's 15 minutes.
const TIME_LIMIT: Duration = Duration::from_secs(840);

struct Follower {
    app: Arc<App>,
    job: JobId,
    analyst: Address,
    /// A restart is another job.
    version: u32,
    /// The execution that is being read, and how far.
    place: Option<(ExecutionId, u64)>,
    give_up: Instant,
}

impl Follower {
    /// `None` at the end. A retry's log follows that of the attempt before it.
    async fn next(&mut self) -> Result<Option<Vec<u8>>> {
        while Instant::now() < self.give_up {
            let found = self.app.store().job_with_open(self.job).await?;
            let Some((job, open)) = found.filter(|(job, _)| job.version == self.version) else { break };
            let gate = JobGate::for_analyst(&self.app, job, self.analyst)?;
            let job = gate.job();
            if let Some(execution) = open.last().or(job.last.as_ref()) {
                let offset = self.place.filter(|(id, _)| *id == execution.id).map_or(0, |(_, offset)| offset);
                let page = gate.log(execution, LogStream::Stdout, offset).await?.into_inner();
                if !page.bytes.is_empty() {
                    self.place = Some((execution.id, offset + page.bytes.len() as u64));
                    return Ok(Some(page.bytes));
                }
            }
            if job.state.is_final() {
                break;
            }
            tokio::time::sleep(POLL).await;
        }
        Ok(None)
    }
}

pub(super) async fn follow(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Response>> {
    let params = as_command(params, "getComputeStreamableLogs");
    params.require(&["consumerAddress", "jobId"])?;
    let (id, sender) = (params.parsed("jobId")?, Sender::by_command(&app, &params).await?);
    let gate = compute::owned_job(&app, &sender, id).await?;
    if gate.job().oversight.as_ref().is_some_and(|oversight| !oversight.policy().lets_logs_stream()) {
        let text = "The data owner's output policy lets no log be followed. If it releases the log, that is among the results.";
        return Err(ApiError::forbidden(text));
    }
    sender.spend(&app).await?;
    Ok(gate.view(&[]).map(|job| {
        let give_up = Instant::now() + TIME_LIMIT;
        let follower =
            Follower { app: app.clone(), job: job.id, analyst: job.owner, version: job.version, place: None, give_up };
        let pieces = stream::try_unfold(follower, |mut follower| async move {
            let piece = follower.next().await.map_err(|error| std::io::Error::other(error.reason()))?;
            Ok::<_, std::io::Error>(piece.map(|piece| (piece, follower)))
        });
        (transfer::attachment_headers("algorithm.log"), Body::from_stream(pieces)).into_response()
    }))
}
