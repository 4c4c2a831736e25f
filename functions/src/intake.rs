//! The intake queue: signed submissions and paid Ocean compute requests, admitted by the same code as by HTTPS.

use axum::http::Method;
use divebell_shared::crypto::{Address, sha256_hex};
use divebell_shared::json;
use divebell_shared::orchestrator::{Disposition, Provenance};
use divebell_shared::queue::Delivery;
use divebell_shared::text::printable;
use serde_json::Value;

use crate::App;
use crate::error::{ApiError, Result};
use crate::jobs::{Caller, Candidate, SUBMISSION_LIFE};
use crate::provider::Params;
use crate::provider::compute::Queued;
use crate::wire::{Envelope, SUBMIT_PATH};

/// Every rejection is kept under this owner too, by its message's SHA-256. No key has this address.
pub(crate) const NOBODY: Address = Address::ZERO;
pub(crate) const MAX_REASON_CHARS: usize = 2000;
/// Fewer than by HTTPS, since a function handles many messages at once.
const MAX_MESSAGE_VALUES: usize = 100_000;

/// A message's proved sender, and its request id.
type Identity = (Address, String);

/// A bad message is recorded and deleted. Only an outage brings one back.
pub(crate) async fn handle(app: &App, delivery: &Delivery) -> Disposition {
    let mut identity = None;
    let handled = match admit(app, &delivery.body, &mut identity).await {
        Err(error) if !error.is_outage() => reject(app, &delivery.body, identity, &error).await,
        Ok(()) => app.orchestrator.withdraw_rejection(NOBODY, &sha256_hex(&delivery.body)).await.map_err(Into::into),
        outage => outage,
    };
    handled.map(|()| Disposition::Done).unwrap_or_else(|error| {
        tracing::warn!(cause = error.reason(), "an intake message will be tried again");
        Disposition::Retry(app.orchestrator.config.broker.nack_delay(delivery.receives))
    })
}

async fn admit(app: &App, message: &str, identity: &mut Option<Identity>) -> Result<()> {
    let unreadable = || ApiError::refused("The message is neither a signed submission nor an Ocean compute request.");
    let json: Value = json::parse(message.as_bytes(), MAX_MESSAGE_VALUES).map_err(|error| match error {
        json::Error::Invalid(_) => unreadable(),
        limit => crate::body::too_complex(&limit),
    })?;
    if json.get("consumerAddress").is_some() {
        let request = Queued::authenticate(app, Params::from_json(message.as_bytes())?).await?;
        *identity = Some((request.owner(), request.request_id.clone()));
        return Box::pin(request.admit(app)).await;
    }
    let envelope: Envelope = serde_json::from_value(json).map_err(|_| unreadable())?;
    if envelope.v > Envelope::VERSION {
        return Err(ApiError::refused(format!("The message has format {}, which needs a newer Divebell.", envelope.v)));
    }
    let caller = Caller::signed(
        app,
        &envelope.authorization,
        &Method::POST,
        SUBMIT_PATH,
        crate::arguments::Arguments::of_body(envelope.body.into()),
    )?;
    let candidate = Candidate::new(caller)?;
    *identity = candidate.request_id.clone().map(|id| (candidate.caller.address, id));
    if let Err(expired) = candidate.caller.check_expiry(app.now(), SUBMISSION_LIFE) {
        // A late copy of a request that has its job is no rejection.
        let Some((owner, id)) = identity else { return Err(expired) };
        return app.store().job_of_request(*owner, id).await?.map(drop).ok_or(expired);
    }
    let mut provenance = Provenance::default();
    provenance.order = candidate.caller.expires();
    candidate.admit(app, &provenance).await.map(drop)
}

async fn reject(app: &App, message: &str, identity: Option<Identity>, error: &ApiError) -> Result<()> {
    let digest = sha256_hex(message);
    tracing::info!(digest, "an intake message was rejected");
    for (owner, id) in identity.into_iter().chain([(NOBODY, digest)]) {
        app.orchestrator.reject(owner, &id, printable(&error.reason(), MAX_REASON_CHARS)).await?;
    }
    Ok(())
}
