//! Proves who sent an Ocean request, and makes that proof good for one use.

use divebell_shared::crypto::{Address, Hash, Signature, keccak256, request_digest, text_digest};
use divebell_shared::job::JobId;
use divebell_shared::ocean::nonce::Nonce;
use divebell_shared::ocean::token::{Claims, TokenError, TokenKey};
use serde_json::json;

use super::params::{Dialect, Params};
use crate::error::{ApiError, Result};
use crate::{App, request_ids};

/// A request's sender, proved. Nothing is spent until every other check has passed.
pub(crate) struct Sender {
    pub(crate) address: Address,
    /// In ocean-node's dialect a token comes with none.
    pub(super) nonce: Option<Nonce>,
    /// What was signed, or would have been but for a token.
    pub(super) message: String,
    pub(super) signature: Option<Signature>,
}

fn bad_signature(text: String) -> ApiError {
    ApiError::validation(json!({"signature": text}))
}

fn too_low(stored: Nonce, sent: Nonce) -> ApiError {
    bad_signature(format!(
        "Invalid signature expected nonce ({stored}) > current nonce ({sent}). The nonce is too low: sign again with \
         a higher one. The order stays valid."
    ))
}

fn used() -> ApiError {
    bad_signature("This signature has been used. Sign again, with a new nonce in the message.".into())
}

fn mismatch(address: Address) -> ApiError {
    bad_signature(format!("Invalid signature for ethereum address {address}: it was not made over this request."))
}

/// The nonce that a client which sends none has signed.
pub(super) async fn next_nonce(app: &App, address: Address) -> Result<Nonce> {
    Ok(app.store().nonce(address).await?.unwrap_or(Nonce::FIRST).next())
}

pub(super) fn token_key(app: &App) -> TokenKey {
    TokenKey::for_ocean(&app.key)
}

pub(super) async fn live_token(app: &App, token: &str, address: Address) -> Result<Result<Claims, TokenError>> {
    Ok(match token_key(app).verify(token, app.now()) {
        Ok(claims) if claims.address != address => Err(TokenError::Invalid),
        Ok(claims) if app.store().is_revoked(&claims).await? => Err(TokenError::Deleted),
        verdict => verdict,
    })
}

/// ocean.js 8 takes the hash for a number, and so signs it without its leading zero bytes.
fn shortened_digest(message: &str) -> Hash {
    text_digest(keccak256(message).0.into_iter().skip_while(|byte| *byte == 0).collect::<Vec<_>>())
}

pub(super) fn is_signed(params: &Params, address: Address, message: &str) -> bool {
    let Ok(Some(signature)) = params.optional::<Signature>("signature") else { return false };
    let by = |digest| signature.signer(digest) == Some(address);
    by(request_digest(message))
        || (params.dialect == Dialect::Legacy && by(text_digest(message)))
        || (params.command.is_some() && by(shortened_digest(message)))
}

impl Sender {
    /// `signed` names the parameters that the message is made of, before the nonce.
    pub(super) async fn of(app: &App, params: &Params, address_field: &str, signed: &[&str]) -> Result<Self> {
        Self::over(app, params, address_field, params.joined(signed)).await
    }

    /// `start` is the message less its nonce.
    pub(super) async fn over(app: &App, params: &Params, address_field: &str, start: String) -> Result<Self> {
        Self::prove(app, params, address_field, Some(start)).await?.unless_stale(app).await
    }

    /// For a route that only ocean-node's dialect has.
    pub(crate) async fn by_command(app: &App, params: &Params) -> Result<Self> {
        Self::prove(app, params, "consumerAddress", None).await?.unless_stale(app).await
    }

    async fn unless_stale(self, app: &App) -> Result<Self> {
        let Some(nonce) = self.nonce else { return Ok(self) };
        // Spending decides. This only spares a stale request the work in between.
        match app.store().nonce(self.address).await? {
            Some(stored) if stored >= nonce => Err(too_low(stored, nonce)),
            _ => Ok(self),
        }
    }

    /// Does not look at the stored nonce, so the caller must refuse a repeat in some other way.
    pub(super) async fn in_any_order(app: &App, params: &Params, address_field: &str, start: String) -> Result<Self> {
        Self::prove(app, params, address_field, Some(start)).await
    }

    async fn prove(app: &App, params: &Params, address_field: &str, start: Option<String>) -> Result<Self> {
        let address = params.parsed(address_field)?;
        let (nonce, spelt) = match (params.text("nonce"), params.dialect) {
            (None, Dialect::Legacy) => next_nonce(app, address).await.map(|next| (Some(next), next.to_string()))?,
            (None, Dialect::Node) if params.text("signature").is_none() => (None, String::new()),
            (spelt, _) => (Some(params.parsed("nonce")?), spelt.unwrap_or_default()),
        };
        let by_command = params.command.map(|command| params.joined(&[address_field]) + &spelt + command);
        let mut messages = start.map(|start| start + &spelt).into_iter().chain(by_command);
        let signature = params.optional::<Signature>("signature")?;
        let message = match (&signature, &params.token) {
            (Some(_), _) => {
                messages.find(|message| is_signed(params, address, message)).ok_or_else(|| mismatch(address))?
            }
            (None, Some(token)) => {
                live_token(app, token, address).await?.map_err(|error| ApiError::field("signature", error))?;
                messages.next().unwrap_or_default()
            }
            (None, None) => {
                let text = "Invalid signature provided. Please check the nonce or documentId.";
                return Err(ApiError::field("signature", text));
            }
        };
        Ok(Self { address, nonce, message, signature })
    }

    pub(crate) async fn spend(&self, app: &App) -> Result<()> {
        self.spend_nonce(app).await?;
        if self.signature.is_some() { self.spend_at_every_door(app, None).await } else { Ok(()) }
    }

    /// One conditional write.
    pub(super) async fn spend_nonce(&self, app: &App) -> Result<()> {
        let Some(nonce) = self.nonce else { return Ok(()) };
        if app.store().spend_nonce(self.address, &nonce).await? {
            return Ok(());
        }
        Err(too_low(app.store().nonce(self.address).await?.unwrap_or(nonce), nonce))
    }

    /// A start, a status, a stop and a delete all sign an address, a job, a DID and a nonce, and the intake queue takes
    /// a start with any nonce. So such a message is spent by itself, whichever of them it came as.
    ///
    /// `request` is the digest of a start, of which the queue may deliver copies.
    pub(super) async fn spend_at_every_door(&self, app: &App, request: Option<&str>) -> Result<()> {
        let Some(id) = self.request_id() else { return Ok(()) };
        if app.store().use_signature(self.address, &id, request, app.now()).await? { Ok(()) } else { Err(used()) }
    }

    /// The request id of the job that its message would start, if it has that form.
    pub(super) fn request_id(&self) -> Option<String> {
        const DID_BYTES: usize = "did:op:".len() + 64;
        // A download's message starts with the DID, and a start's has the address before it.
        let at = self.message.find("did:op:").filter(|at| *at > 0)?;
        let dataset = self.message.get(at..at + DID_BYTES)?.parse().ok()?;
        Some(request_ids::of_compute(self.nonce?, dataset))
    }

    /// Fails if its message has been honoured for the job, at a time when that was all the record of it.
    pub(super) async fn check_unspent_on(&self, app: &App, job: JobId) -> Result<()> {
        if app.store().is_signature_spent(job, request_digest(&self.message)).await? { Err(used()) } else { Ok(()) }
    }

    /// The messages about a job have no separators, so one can be read again as another with a higher nonce: index 1
    /// and nonce 23 as a delete with nonce 123. So the message itself is spent too.
    pub(super) async fn spend_on(&self, app: &App, job: JobId) -> Result<()> {
        if self.signature.is_some() {
            spend_message(app, job, request_digest(&self.message)).await?;
        }
        self.spend(app).await
    }
}

pub(super) async fn spend_message(app: &App, job: JobId, digest: Hash) -> Result<()> {
    if app.store().spend_signature(job, digest).await? { Ok(()) } else { Err(used()) }
}
