//! Who is calling the jobs or vaults API.

use std::fmt::Display;
use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{FromRequest, Request};
use axum::http::{Method, StatusCode, header};
use divebell_shared::Timestamp;
use divebell_shared::crypto::{Address, Hash};
use divebell_shared::ocean::token::{Claims, TokenError, TokenKey};
use divebell_shared::orchestrator::Refusal;

use super::SUBMISSION_LIFE;
use crate::App;
use crate::arguments::Arguments;
use crate::error::{ApiError, Result};
use crate::gate::JobGate;
use crate::settings::allows;
use crate::wire::{Authorization, SUBMIT_PATH, Signable};

/// How far ahead a signature may expire, and so how long a copy of the request is good.
const SIGNATURE_LIFE: Duration = Duration::from_secs(900);

pub(super) enum Credential {
    Signature { digest: Hash, expires: Timestamp },
    Token(Claims),
}

pub(crate) struct Caller {
    pub(crate) address: Address,
    pub(super) credential: Credential,
    arguments: Arguments,
}

/// Somebody who may have signed the request, for routes that are open to all.
pub(crate) struct Visitor {
    pub(crate) address: Option<Address>,
    pub(crate) arguments: Arguments,
}

fn unauthorised(text: impl Display) -> ApiError {
    ApiError::new(StatusCode::UNAUTHORIZED, text)
}

impl Caller {
    /// Proves who signed the request. [`Self::check_expiry`] must follow.
    pub(crate) fn signed(app: &App, header: &str, method: &Method, target: &str, arguments: Arguments) -> Result<Self> {
        let Authorization { address, expires, signature } = header.parse().map_err(unauthorised)?;
        let digest = Signable { provider: app.address(), method: method.as_str(), target, body: &arguments.body }
            .digest(expires);
        if signature.signer(digest) != Some(address) {
            return Err(unauthorised(format!(
                "The signature is not {address}'s over this request to {}.",
                app.address()
            )));
        }
        let credential = Credential::Signature { digest, expires };
        Ok(Self { address, credential, arguments })
    }

    /// When its signature expires, if it has one.
    pub(crate) fn expires(&self) -> Option<Timestamp> {
        if let Credential::Signature { expires, .. } = self.credential { Some(expires) } else { None }
    }

    /// `life` is how far ahead the signature may expire.
    pub(crate) fn check_expiry(&self, now: Timestamp, life: Duration) -> Result<()> {
        let Some(expires) = self.expires().filter(|expires| *expires <= now || *expires > now + life) else {
            return Ok(());
        };
        let limit = life.as_secs();
        Err(unauthorised(format!("The signature expires at {expires}; that must be within {limit} s after {now}.")))
    }

    async fn with_token(app: &App, token: &str, arguments: Arguments) -> Result<Self> {
        let claims = TokenKey::for_jobs(&app.key).verify(token, app.now()).map_err(unauthorised)?;
        if app.store().is_revoked(&claims).await? {
            return Err(unauthorised(TokenError::Deleted));
        }
        let (address, credential) = (claims.address, Credential::Token(claims));
        Ok(Self { address, credential, arguments })
    }

    /// The way to the job that the path names. Somebody else's looks like none.
    pub(super) async fn job<'a>(&self, app: &'a App) -> Result<JobGate<'a>> {
        let job = app.store().job(self.required("job")?).await?.ok_or(Refusal::NoSuchJob)?;
        JobGate::for_analyst(app, job, self.address)
    }

    pub(super) fn check_submitter(&self, app: &App) -> Result<()> {
        if allows(&app.settings.submitters, &self.address) || self.check_operator(app).is_ok() {
            return Ok(());
        }
        Err(ApiError::forbidden(format!("{} is not among this provider's DIVEBELL_SUBMITTERS.", self.address)))
    }

    pub(super) fn check_operator(&self, app: &App) -> Result<()> {
        if app.settings.operators.contains(&self.address) {
            return Ok(());
        }
        Err(ApiError::forbidden(format!("{} is not among this provider's DIVEBELL_OPERATORS.", self.address)))
    }
}

impl FromRequest<Arc<App>> for Caller {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self> {
        let header = request.headers().get(header::AUTHORIZATION).and_then(|value| value.to_str().ok());
        let header = header.ok_or_else(|| unauthorised("The request needs an Authorization header."))?.to_owned();
        let (method, uri) = (request.method().clone(), request.uri().clone());
        let arguments = Arguments::from_request(request, app).await?;
        let target = uri.path_and_query().map_or("/", |target| target.as_str()).trim_end_matches('?');
        if let Some(token) = header.strip_prefix("Bearer ") {
            return Self::with_token(app, token, arguments).await;
        }
        let caller = Self::signed(app, &header, &method, target, arguments)?;
        let life = if method == Method::POST && target == SUBMIT_PATH { SUBMISSION_LIFE } else { SIGNATURE_LIFE };
        caller.check_expiry(app.now(), life)?;
        Ok(caller)
    }
}

impl FromRequest<Arc<App>> for Visitor {
    type Rejection = ApiError;

    async fn from_request(request: Request, app: &Arc<App>) -> Result<Self> {
        if !request.headers().contains_key(header::AUTHORIZATION) {
            return Ok(Self { address: None, arguments: Arguments::from_request(request, app).await? });
        }
        let Caller { address, arguments, .. } = Caller::from_request(request, app).await?;
        Ok(Self { address: Some(address), arguments })
    }
}

impl Deref for Caller {
    type Target = Arguments;

    fn deref(&self) -> &Arguments {
        &self.arguments
    }
}

impl Deref for Visitor {
    type Target = Arguments;

    fn deref(&self) -> &Arguments {
        &self.arguments
    }
}
