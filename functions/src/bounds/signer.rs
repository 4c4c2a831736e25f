//! Finds who is behind a request to our own APIs, to choose its lane. It grants nothing: the route checks again.

use axum::http::header;
use axum::http::request::Parts;
use bytes::Bytes;
use divebell_shared::crypto::Address;
use divebell_shared::ocean::token::TokenKey;

use super::Lane;
use crate::App;
use crate::error::Result;
use crate::wire::{Authorization, Signable};

fn credential(head: &Parts) -> Option<&str> {
    head.headers.get(header::AUTHORIZATION)?.to_str().ok()
}

/// A token can be checked before the body has come.
pub(super) fn by_token(app: &App, head: &Parts) -> Option<Address> {
    let token = credential(head)?.strip_prefix("Bearer ")?;
    TokenKey::for_jobs(&app.key).verify(token, app.now()).ok().map(|claims| claims.address)
}

pub(super) async fn by_signature(app: &App, head: &Parts, body: &Bytes) -> Result<Option<Address>> {
    let claim = credential(head).and_then(|text| text.parse::<Authorization>().ok());
    let Some(claim) = claim.filter(|claim| claim.expires > app.now()) else { return Ok(None) };
    let (provider, method, uri, body) = (app.address(), head.method.clone(), head.uri.clone(), body.clone());
    let size = body.len();
    let check = move || {
        let target = uri.path_and_query().map_or("/", |target| target.as_str());
        let digest = Signable { provider, method: method.as_str(), target, body: &body }.digest(claim.expires);
        claim.signature.signer(digest).filter(|signer| *signer == claim.address)
    };
    Lane::Reads.threads().run_if_large(size, check).await
}
