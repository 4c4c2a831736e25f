//! `POST compute`: checks a job's assets, orders and fee, and hands it to admission.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::crypto::{Address, Hash, sha256_hex};
use divebell_shared::job::{Destination, Job, JobId, Timeouts};
use divebell_shared::ocean::asset::Did;
use divebell_shared::orchestrator::Refusal;
use serde_json::Value;

use super::fees::Tariff;
use super::inputs::{Asking, Stage};
use super::plan::{Allowance, Payment, Plan, Planned};
use super::{environments, job_object};
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::Cleared;
use crate::provider::auth::Sender;
use crate::provider::params::{object_of, text_of, unwrap_json};
use crate::provider::{Params, rbac};

/// What a start says besides who sent it. Its signature covers next to none of this.
const CONTENT: [&str; 7] =
    ["jobId", "environment", "dataset", "additionalDatasets", "additionalInputs", "algorithm", "output"];

/// A signed compute request from the intake queue.
pub(crate) struct Queued {
    params: Params,
    sender: Sender,
    pub(crate) request_id: String,
}

/// The signed message, less its nonce.
fn signed_part(params: &Params) -> Result<String> {
    params.require(&["consumerAddress", "environment", "dataset", "algorithm"])?;
    params.optional::<JobId>("jobId")?;
    let did = text_of(params.object("dataset")?.get("documentId").unwrap_or(&Value::Null));
    let did = did.ok_or_else(|| ApiError::resource("dataset.documentId", "missing"))?;
    did.parse::<Did>().map_err(|_| unknown_dataset())?;
    Ok(params.joined(&["consumerAddress", "jobId"]) + &did)
}

fn unknown_dataset() -> ApiError {
    ApiError::resource("dataset.documentId", "did_not_found")
}

/// Tells a copy of a request from another request with the same signature.
fn content_digest(params: &Params) -> String {
    let mut content: Value = CONTENT.iter().map(|name| (*name, params.get(name).clone())).collect();
    content.sort_all_objects();
    sha256_hex(content.to_string())
}

pub(in crate::provider) async fn start(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Json<Value>>> {
    let sender = Sender::over(&app, &params, "consumerAddress", signed_part(&params)?).await?;
    let request_id = sender.request_id().ok_or_else(unknown_dataset)?;
    let planned = plan(&app, &params, sender.address, request_id).await?;
    sender.spend_nonce(&app).await?;
    sender.spend_at_every_door(&app, Some(&content_digest(&params))).await?;
    let job = admit(&app, planned).await?;
    job_object::answer(&app, vec![job], params.dialect, sender.address).await
}

impl Queued {
    /// A queue keeps no order, so nonces cannot rise. The signature itself is spent in their place.
    pub(crate) async fn authenticate(app: &App, params: Params) -> Result<Self> {
        let sender = Sender::in_any_order(app, &params, "consumerAddress", signed_part(&params)?).await?;
        let request_id = sender.request_id().ok_or_else(unknown_dataset)?;
        Ok(Self { params, sender, request_id })
    }

    pub(crate) fn owner(&self) -> Address {
        self.sender.address
    }

    pub(crate) async fn admit(&self, app: &App) -> Result<()> {
        let Self { params, sender, request_id } = self;
        if let Some(job) = params.optional("jobId")? {
            sender.check_unspent_on(app, job).await?;
        }
        sender.spend_at_every_door(app, Some(&content_digest(params))).await?;
        // A client signs the stored nonce plus one, and would else sign this very message again.
        if let Some(nonce) = &sender.nonce {
            app.store().spend_nonce(sender.address, nonce).await?;
        }
        if app.store().job_of_request(sender.address, request_id).await?.is_none() {
            admit(app, plan(app, params, sender.address, request_id.clone()).await?).await?;
        }
        Ok(())
    }
}

async fn admit(app: &App, Planned { submission, provenance }: Planned) -> Result<Job> {
    let (owner, request_id) = (submission.owner, submission.request_id.clone().unwrap_or_default());
    match app.orchestrator.admit_with(submission, &provenance).await? {
        Ok(admitted) => Ok(admitted.job),
        // Each task has a random secret, so to admission a repeat looks like another job.
        Err(refusal @ Refusal::RequestIdReused) => {
            app.store().job_of_request(owner, &request_id).await?.ok_or_else(|| ApiError::refused(refusal))
        }
        Err(refusal @ (Refusal::NoSuchJob | Refusal::WrongState(_) | Refusal::Gone)) => {
            Err(ApiError::resource("jobId", "not_restartable").because(refusal))
        }
        Err(refusal) => Err(ApiError::refused(refusal)),
    }
}

fn dataset_items(params: &Params) -> Result<Vec<Value>> {
    let additional = match unwrap_json(params.additional_datasets()) {
        Some(Value::Null) => Vec::new(),
        Some(Value::Array(items)) => items,
        _ => return Err(ApiError::resource("additional_input", "invalid")),
    };
    Ok([Value::Object(params.object("dataset")?)].into_iter().chain(additional).collect())
}

async fn plan(app: &App, params: &Params, owner: Address, request_id: String) -> Result<Planned> {
    let items = dataset_items(params)?;
    rbac::check(app, params, rbac::Event::Compute).await?;
    let environment = environments::named(app, &params.parsed::<String>("environment")?)?;
    let output = object_of(params.get("output")).ok_or_else(|| ApiError::resource("output", "invalid"))?;
    let plan = Plan::read(Asking { app, consumer: owner, stage: Stage::Paid }, params.get("algorithm"), &items).await?;
    let first = plan.datasets.first().ok_or_else(|| ApiError::resource("dataset", "invalid"))?;
    let tariff = Tariff::on(first.input.listed.chain, environment).await?;
    let (agreement, run_seconds) = payment(&plan, &tariff).await?;
    let timeouts = Timeouts { execution_seconds: Some(run_seconds), ..Timeouts::default() };
    let allowance = Allowance { environment, resources: environment.resources(), timeouts };
    let payment = Payment { agreement: Some(agreement), restart: params.optional("jobId")? };
    let destination = destination(app, output.into(), first.input.listed.chain.id);
    let mut planned = plan.submission(params, allowance, payment).await?;
    planned.submission.request_id = Some(request_id);
    planned.submission.spec.destination = destination;
    Ok(planned)
}

/// The rest of `output` names services that we stand in for, and an owner whom the signature does not cover.
fn destination(app: &App, output: Value, chain_id: u64) -> Option<Destination> {
    let asks = |name: &str| output[name] == true || output[name] == 1;
    let (with_outputs, with_log) = (asks("publishOutput"), asks("publishAlgorithmLog"));
    let name = divebell_shared::text::printable(output["metadata"]["name"].as_str().unwrap_or("Compute results"), 100);
    let is_wanted = app.settings.publish_url.is_some() && (with_outputs || with_log);
    is_wanted.then_some(Destination::Asset { chain_id, name, with_outputs, with_log })
}

/// Checks every order. Gives the one that pays for the run, and how long that may be.
async fn payment(plan: &Plan<'_>, tariff: &Tariff<'_>) -> Result<(Hash, u64)> {
    let (asking, inputs) = (plan.asking, plan.inputs().collect::<Vec<_>>());
    let orders: Vec<_> = inputs.iter().map(|input| input.order(asking)).collect();
    let orders = futures::future::try_join_all(orders).await?;
    let (now, main_chain) = (asking.app.now(), inputs.first().map(|input| input.listed.chain.id));
    let mut best: Option<(Hash, u64)> = None;
    for (input, order) in inputs.into_iter().zip(orders) {
        let order =
            order.ok_or_else(|| input.bad_order("transferTxId is missing"))?.map_err(|fault| input.bad_order(fault))?;
        if !input.is_algorithm() && input.service.is_compute() && tariff.booked(&order, now).is_none() {
            return Err(input.bad_order(
                "Its fee is for another environment, or has run out. Ask initializeCompute for a new one.",
            ));
        }
        // A fee on another chain, or to another provider, is not in the coin that was asked for.
        let counts = input.is_ours() && Some(input.listed.chain.id) == main_chain;
        let seconds = tariff.run_seconds(&order, now).filter(|_| counts);
        if seconds > best.map(|(_, seconds)| seconds) {
            best = seconds.map(|seconds| (order.transaction, seconds));
        }
    }
    best.ok_or_else(|| ApiError::resource("order", "fees_not_paid"))
}
