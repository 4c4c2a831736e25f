//! A contract's request, from its admission to its settlement. The contract's own state says what is left to do.

use std::collections::BTreeMap;
use std::time::Duration;

use divebell_shared::Timestamp;
use divebell_shared::chain::{BridgeRequest, MAX_RESULT_BYTES, Reply, RequestState, ResultType};
use divebell_shared::job::{Job, JobSpec, JobState, Resources, STDERR, STDOUT};
use divebell_shared::jobfile::lilypad;
use divebell_shared::orchestrator::{Refusal, Submission};
use divebell_shared::origin::read_limited;
use divebell_shared::store::ChoreClaim;
use futures::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};

use super::Turn;
use super::transmit::Sending;
use crate::App;
use crate::error::{ApiError, Result};
use crate::settings::allows;

const LOOK_AT_LEAST_EVERY: Duration = Duration::from_secs(15);
/// A request that seems settled or gone is looked at for this long, in case a reorganisation opens it again.
const LINGER: Duration = Duration::from_hours(1);

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Stage {
    reply: Option<Reply>,
    not_open_since: Option<Timestamp>,
}

pub(super) async fn take_turn(app: &App, claim: &ChoreClaim, request: &BridgeRequest) -> Result<Turn> {
    let Some(chain) = app.chains.get(request.chain_id).await? else { return Ok(Turn::Done) };
    let (mut progress, now): (Sending<Stage>, _) = (claim.progress().await?, app.now());
    let RequestState::Open { seconds_left } = chain.request_state(request).await? else {
        if progress.stage.not_open_since.is_none() {
            progress.stage.not_open_since = Some(now);
            claim.save(&progress).await?;
        }
        let waited = now.since(progress.stage.not_open_since.unwrap_or(now));
        return Ok(if waited < LINGER { Turn::After(waited / 2) } else { Turn::Done });
    };
    if progress.stage.not_open_since.take().is_some() {
        claim.save(&progress).await?;
    }
    if progress.stage.reply.is_none() {
        progress.stage.reply = match job(app, request, seconds_left).await? {
            Ok(job) if job.state.is_final() => Some(reply(app, request, &job).await?),
            Ok(_) => None,
            Err(reason) => Some(Reply::Cancel(reason)),
        };
    }
    if let Some(call) = progress.stage.reply.as_ref().map(|reply| request.settlement(reply)) {
        progress.advance(app, claim, chain, &call).await?;
    }
    Ok(Turn::After((now.since(claim.first_due) / 10).min(LOOK_AT_LEAST_EVERY)))
}

/// The request's job, which is admitted the first time. The inner error is the reason to cancel it.
async fn job(app: &App, request: &BridgeRequest, seconds_left: u64) -> Result<Result<Job, String>> {
    if let Some(job) = app.store().job_of_request(request.requester, &request.key()).await? {
        return Ok(Ok(job));
    }
    let spec = match spec(app, request, seconds_left) {
        Ok(spec) => spec,
        Err(reason) => return Ok(Err(reason)),
    };
    let submission =
        Submission { request_id: Some(request.key()), is_public: true, ..Submission::new(request.requester, spec) };
    match app.orchestrator.admit(submission).await? {
        Ok(admitted) => Ok(Ok(admitted.job)),
        Err(passing @ (Refusal::QuotaFull(_) | Refusal::RequestIdReused)) => Err(ApiError::outage(passing)),
        Err(refusal) => Ok(Err(refusal.to_string())),
    }
}

/// The fee is flat, so it buys what the bridge's environment offers, and no more.
fn spec(app: &App, request: &BridgeRequest, seconds_left: u64) -> Result<JobSpec, String> {
    let (settings, config) = (&app.settings, &app.orchestrator.config);
    if !allows(&settings.bridge_requesters, &request.requester) {
        return Err("this requester is not among the provider's DIVEBELL_BRIDGE_REQUESTERS".into());
    }
    if request.result_type == ResultType::Cid && settings.ipfs.is_none() {
        return Err("this provider has no IPFS node, so ask for StdOut, StdErr or ExitCode".into());
    }
    let mut spec = lilypad::parse(&request.spec).map_err(|cause| format!("the spec is invalid: {cause}"))?;
    let environment = config.environment_or_default(settings.bridge_environment.as_deref());
    let environment = environment.ok_or("the provider's DIVEBELL_BRIDGE_ENVIRONMENT names no environment")?;
    let (offered, rules) = (environment.resources(), &mut spec.rules);
    if rules.resources.disk_bytes == 0 {
        rules.resources = Resources { disk_bytes: offered.disk_bytes, ..rules.resources };
    }
    if let Some(shortfall) = rules.resources.shortfall(&offered) {
        return Err(format!("the environment is too small: {shortfall}"));
    }
    let longest = environment.max_job_duration.min(config.max_run_seconds);
    rules.timeouts.execution_seconds = Some(rules.timeouts.execution_seconds.map_or(longest, |own| own.min(longest)));
    // The rest is for the reply to be mined in.
    rules.timeouts.total_seconds = Some((seconds_left - seconds_left / 5).max(1));
    let labels = [("chain", request.chain_id.to_string()), ("lilypad-job", request.id.to_string())];
    spec.labels = BTreeMap::from(labels.map(|(name, value)| (name.to_owned(), value)));
    spec.environment = Some(environment.id.clone());
    Ok(spec)
}

async fn reply(app: &App, request: &BridgeRequest, job: &Job) -> Result<Reply> {
    let ended = job.last.as_ref().zip(job.exit_code()).filter(|_| job.state == JobState::Completed);
    let Some((execution, code)) = ended else { return Ok(Reply::Cancel(job.reason.clone())) };
    let files = app.orchestrator.result_files(job, execution).await?;
    let name = match request.result_type {
        ResultType::ExitCode => return Ok(Reply::Fulfil(code.to_string().into())),
        _ if job.results_are_gone(app.now()) => {
            return Ok(Reply::Cancel("the results have expired or were deleted".into()));
        }
        ResultType::StdOut => STDOUT,
        ResultType::StdErr => STDERR,
        ResultType::Cid => {
            let Some(node) = &app.settings.ipfs else {
                return Ok(Reply::Cancel("this provider has no IPFS node".into()));
            };
            let lazily = |(index, file): (usize, divebell_shared::job::ResultFile)| {
                let (orchestrator, execution, path) = (app.orchestrator.clone(), execution.clone(), file.path.clone());
                let open = async move { orchestrator.open_result(&execution, index, &file, None).await };
                (path, stream::once(open).map_err(std::io::Error::other).try_flatten().boxed())
            };
            let exit_file = ("exitCode".to_owned(), stream::iter([Ok(code.to_string().into())]).boxed());
            let pinned =
                node.pin_folder([exit_file].into_iter().chain(files.into_iter().enumerate().map(lazily)).collect());
            return Ok(Reply::Fulfil(pinned.await.map_err(ApiError::outage)?.into()));
        }
    };
    Ok(match files.iter().enumerate().find(|(_, file)| file.path == name) {
        None => Reply::Cancel(format!("the data owner withholds {name}")),
        Some((_, file)) if file.size > MAX_RESULT_BYTES as u64 => {
            Reply::Cancel(format!("{name} is above the limit of {MAX_RESULT_BYTES} bytes; ask for a CID"))
        }
        Some((index, file)) => {
            let bytes = app.orchestrator.open_result(execution, index, file, None).await?;
            Reply::Fulfil(read_limited(bytes, MAX_RESULT_BYTES).await?)
        }
    })
}
