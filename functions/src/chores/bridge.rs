//! A contract's request, from its admission to its settlement. The contract's own state says what is left to do.

use std::collections::BTreeMap;
use std::time::Duration;

use divebell_shared::Timestamp;
use divebell_shared::chain::{BridgeRequest, Chain, Reply, RequestState, ResultType};
use divebell_shared::job::{JobSpec, Resources};
use divebell_shared::jobfile::lilypad;
use divebell_shared::orchestrator::{Refusal, Submission};
use divebell_shared::store::ChoreClaim;
use serde::{Deserialize, Serialize};

use super::Turn;
use super::transmit::Sending;
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::{self, JobGate};
use crate::settings::allows;

const LOOK_AT_LEAST_EVERY: Duration = Duration::from_secs(15);
/// How often a provider that is not the bridge's operator looks whether it has become that.
const LOOK_FOR_OPERATOR_EVERY: Duration = Duration::from_secs(60);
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
    let mut progress: Sending<Stage> = claim.progress().await?;
    let age = app.now().since(claim.first_due);
    let seconds_left = match chain.request_state(request).await? {
        RequestState::Open { seconds_left } => seconds_left,
        state => return linger(app, claim, request, state, progress).await,
    };
    if progress.stage.not_open_since.take().is_some() {
        claim.save(&progress).await?;
    }
    if progress.stage.reply.is_none() {
        if !is_operator(chain, request).await? {
            return Ok(Turn::After(age.min(LOOK_FOR_OPERATOR_EVERY)));
        }
        progress.stage.reply = reply(app, request, seconds_left).await?;
    }
    if let Some(call) = progress.stage.reply.as_ref().map(|reply| request.settlement(reply)) {
        progress.advance(app, claim, chain, &call).await?;
    }
    Ok(Turn::After((age / 10).min(LOOK_AT_LEAST_EVERY)))
}

/// Any other provider would run the job for nothing, and could not answer.
async fn is_operator(chain: &Chain, request: &BridgeRequest) -> Result<bool> {
    let is_operator = chain.is_bridge_operator(request.contract).await?;
    if !is_operator {
        let (bridge, provider) = (request.contract, chain.key.address());
        tracing::warn!(%bridge, %provider, request = request.id, "this provider is not the bridge's operator, so it runs no job for it");
    }
    Ok(is_operator)
}

/// Watches a request that is not open. If it has ended without our reply, its job ends with it: the requester has the
/// deposit back, and must not have the result too.
async fn linger(
    app: &App,
    claim: &ChoreClaim,
    request: &BridgeRequest,
    state: RequestState,
    mut progress: Sending<Stage>,
) -> Result<Turn> {
    let now = app.now();
    if progress.stage.not_open_since.is_none() {
        progress.stage.not_open_since = Some(now);
        claim.save(&progress).await?;
    }
    let waited = now.since(progress.stage.not_open_since.unwrap_or(now));
    let is_unpaid = match state {
        RequestState::Expired => true,
        RequestState::Closed => progress.stage.reply.is_none(),
        // It may only seem gone, to a node that is behind.
        RequestState::Unknown => waited >= LINGER,
        RequestState::Open { .. } => false,
    };
    if is_unpaid && let Some(job) = app.store().job_of_request(request.requester, &request.key()).await? {
        // It may have ended already.
        app.orchestrator.stop(job.id, None, "its request on the chain has ended").await?.ok();
        app.orchestrator.delete(job.id).await??;
    }
    Ok(if waited < LINGER { Turn::After(waited / 2) } else { Turn::Done })
}

/// Admits the request's job the first time. `None` until there is something to tell the contract.
async fn reply(app: &App, request: &BridgeRequest, seconds_left: u64) -> Result<Option<Reply>> {
    let request_id = request.key();
    if let Some(job) = app.store().job_of_request(request.requester, &request_id).await? {
        if !job.state.is_final() {
            return Ok(None);
        }
        return Ok(Some(JobGate::reply_to(app, request, job).await?.into_inner()));
    }
    let spec = match spec(app, request, seconds_left) {
        Ok(spec) => spec,
        Err(reason) => return Ok(Some(Reply::Cancel(reason))),
    };
    let task = spec.task.clone();
    let submission = Submission {
        request_id: Some(request_id.clone()),
        is_public: true,
        ..Submission::new(request.requester, spec)
    };
    match app.orchestrator.admit(submission).await? {
        Ok(_) => Ok(None),
        Err(passing @ (Refusal::QuotaFull(_) | Refusal::RequestIdReused)) => Err(ApiError::outage(passing)),
        Err(refusal) => {
            // The chain may be told less than the requester, who can look this up.
            app.orchestrator.reject(request.requester, &request_id, refusal.to_string()).await?;
            Ok(Some(gate::refusal_for_chain(app, &task, &refusal).await?.into_inner()))
        }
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
