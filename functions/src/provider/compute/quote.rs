//! `initializeCompute`: checks a job before it is paid for, and says which orders it still needs.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::chain::Amount;
use divebell_shared::ocean::asset::Service;
use divebell_shared::origin;
use serde_json::{Value, json};

use super::environments;
use super::fees::Tariff;
use super::inputs::{Asking, Files, Input, Stage};
use super::plan::Plan;
use crate::App;
use crate::error::{ApiError, Result};
use crate::provider::Params;
use crate::provider::asset::{Booking, Listed};
use crate::provider::params::{text_of, unwrap_json};

/// A later end is most likely in milliseconds.
const MAX_BOOKING_SECONDS: u64 = 10 * 366 * 86_400;

fn bad_end() -> ApiError {
    ApiError::refused("The validUntil value is not correct.")
        .because("expected Unix seconds, within ten years from now")
}

pub(in crate::provider) async fn quote(State(app): State<Arc<App>>, params: Params) -> Result<Json<Value>> {
    params.require(&["datasets", "algorithm", "compute", "consumerAddress"])?;
    let asking = Asking { app: &app, consumer: params.parsed("consumerAddress")?, stage: Stage::Quote };
    let compute = Value::Object(params.object("compute")?);
    let now = app.now().secs();
    let valid_until = text_of(&compute["validUntil"]).and_then(|text| text.split('.').next()?.parse::<u64>().ok());
    let valid_until =
        valid_until.filter(|end| (now + 1..now + MAX_BOOKING_SECONDS).contains(end)).ok_or_else(bad_end)?;
    let environment = environments::named(&app, &text_of(&compute["env"]).unwrap_or_default())?;
    let items = unwrap_json(params.get("datasets")).unwrap_or_default();
    let items = items.as_array().map_or(&[][..], Vec::as_slice);

    let plan = Plan::read(asking, params.get("algorithm"), items).await?;
    let first = plan.datasets.first().ok_or_else(|| ApiError::resource("datasets", "invalid"))?;
    let tariff = Tariff::on(first.input.listed.chain, environment).await?;
    let cost = tariff.cost(valid_until - now).ok_or_else(bad_end)?;

    // The first dataset carries the whole fee.
    let amounts = std::iter::once(cost).chain(std::iter::repeat(Amount::zero()));
    let quotes = plan.inputs().zip(amounts).map(|(input, amount)| item(asking, input, &tariff, valid_until, amount));
    let mut quotes = futures::future::try_join_all(quotes.collect::<Vec<_>>()).await?;
    let for_algorithm = quotes.split_off(plan.datasets.len()).pop();
    let mut answer = json!({"datasets": quotes});
    if let Some(quote) = for_algorithm {
        answer["algorithm"] = quote;
    }
    Ok(Json(answer))
}

async fn item(
    asking: Asking<'_>,
    input: &Input<'_>,
    tariff: &Tariff<'_>,
    valid_until: u64,
    amount: Amount,
) -> Result<Value> {
    let order = input.order(asking).await?.and_then(Result::ok);
    if let Files::Peer(peer) = &input.files {
        if let Some(order) = order {
            return Ok(json!({"validOrder": order.transaction}));
        }
        let request = peer.initialize(asking.app.compute_key(input.listed.chain).address());
        let answer = asking.app.origins.read_json(&request).await.map_err(|error| input.unavailable(error))?;
        let fee = Some(&answer["providerFee"]).filter(|fee| fee.is_object());
        let fee = fee.ok_or_else(|| input.unavailable(origin::Error::Malformed))?;
        return Ok(json!({"datatoken": input.service.datatoken_address, "providerFee": fee}));
    }
    if let Some(order) = &order {
        let now = asking.app.now();
        let covered = if amount.is_zero() { tariff.booked(order, now) } else { tariff.run_seconds(order, now) };
        if covered.is_some() && order.fee.valid_until >= valid_until {
            return Ok(json!({"validOrder": order.transaction}));
        }
    }
    let booking = Booking { environment: &tariff.environment.id, valid_until, amount };
    let mut quote = input.listed.quote(&input.service, Some(booking))?;
    // `reuseOrder` must name the transaction that started the order.
    if let Some(order) = order {
        quote["validOrder"] = json!(order.first);
    }
    Ok(quote)
}

/// For the older API, which names neither algorithm nor end when it asks.
pub(in crate::provider) async fn quote_longest_run(
    app: &App,
    listed: &Listed<'_>,
    service: &Service,
    environment: Option<String>,
) -> Result<Value> {
    let first = || app.orchestrator.config.environments.first().map(|environment| environment.id.clone());
    let environment = environments::named(app, &environment.or_else(first).unwrap_or_default())?;
    listed.files(service).map_err(|fault| listed.refusal(fault))?;
    let seconds = environment.max_job_duration;
    let amount = Tariff::on(listed.chain, environment).await?.cost(seconds).ok_or_else(bad_end)?;
    let valid_until = app.now().secs().saturating_add(seconds);
    listed.quote(service, Some(Booking { environment: &environment.id, valid_until, amount }))
}
