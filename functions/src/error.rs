//! Every error answer. A client's mistake is a 4xx that names the cause; an outage is a 502 or 503 that says to try
//! again. None repeats the request, which holds a signature.

use std::fmt::Display;

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use divebell_shared::crypto::{InvalidKey, SealError};
use divebell_shared::ocean::files;
use divebell_shared::orchestrator::Refusal;
use divebell_shared::text::spelt;
use divebell_shared::vault;
use divebell_shared::{chain, orchestrator, origin, queue, store};
use serde_json::{Value, json};

pub(crate) type Result<T, E = ApiError> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) struct ApiError {
    status: StatusCode,
    body: Value,
}

impl ApiError {
    pub(crate) fn new(status: StatusCode, text: impl Display) -> Self {
        Self { status, body: json!({"error": text.to_string()}) }
    }

    pub(crate) fn refused(text: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, text)
    }

    pub(crate) fn forbidden(text: impl Display) -> Self {
        Self::new(StatusCode::FORBIDDEN, text)
    }

    pub(crate) fn not_found(text: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, text)
    }

    /// The operator has to set something first.
    pub(crate) fn not_set_up(text: impl Display) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, text)
    }

    pub(crate) fn outage(cause: impl Display) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, format!("Temporarily unavailable: {cause}. Please try again."))
    }

    /// `errors` has a key for each field at fault.
    pub(crate) fn validation(errors: Value) -> Self {
        let body = json!({"errors": errors, "message": "Validation error", "success": false});
        Self { status: StatusCode::BAD_REQUEST, body }
    }

    pub(crate) fn field(name: &str, text: impl Display) -> Self {
        Self::validation(json!({name: [text.to_string()]}))
    }

    /// How the compute routes name what they refuse.
    pub(crate) fn resource(name: impl Display, code: impl Display) -> Self {
        Self { status: StatusCode::BAD_REQUEST, body: json!({"error": {name.to_string(): code.to_string()}}) }
    }

    /// Adds words to an answer whose `error` must stay a bare code.
    pub(crate) fn because(mut self, detail: impl Display) -> Self {
        self.body["detail"] = detail.to_string().into();
        self
    }

    pub(crate) fn is_outage(&self) -> bool {
        self.status.is_server_error()
    }

    pub(crate) fn is_over_quota(&self) -> bool {
        self.status == StatusCode::TOO_MANY_REQUESTS
    }

    /// The answer as one line.
    pub(crate) fn reason(&self) -> String {
        let cause = self.body.get("error").unwrap_or(&self.body["errors"]);
        let cause = spelt(cause);
        self.body["detail"].as_str().map_or_else(|| cause.clone(), |detail| format!("{cause}: {detail}"))
    }

    /// Our own services' errors name tables and hosts, so they go to the log alone.
    fn internal(error: impl Display) -> Self {
        tracing::error!(%error, "a request failed");
        Self::outage("the provider's storage did not answer")
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let retry = self.is_outage().then_some([(header::RETRY_AFTER, "5")]);
        (self.status, retry, Json(self.body)).into_response()
    }
}

macro_rules! internal_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for ApiError {
            fn from(error: $error) -> Self {
                Self::internal(error)
            }
        }
    )*};
}

internal_errors!(
    divebell_shared::blobs::Error,
    orchestrator::Error,
    store::Error,
    queue::Error,
    std::io::Error,
    InvalidKey,
    SealError
);

impl From<chain::Error> for ApiError {
    fn from(error: chain::Error) -> Self {
        Self::outage(error)
    }
}

impl From<origin::Error> for ApiError {
    fn from(error: origin::Error) -> Self {
        origin::FetchError::from(error).into()
    }
}

impl From<origin::FetchError> for ApiError {
    fn from(error: origin::FetchError) -> Self {
        let advice =
            if error.is_transient() { "Please try again" } else { "Try again once its publisher has mended it" };
        Self::new(StatusCode::BAD_GATEWAY, format!("The file could not be fetched: {error}. {advice}."))
    }
}

impl From<files::Fault> for ApiError {
    fn from(fault: files::Fault) -> Self {
        if matches!(fault, files::Fault::NoGateway { .. }) { Self::not_set_up(fault) } else { Self::refused(fault) }
    }
}

impl From<Refusal> for ApiError {
    fn from(refusal: Refusal) -> Self {
        let status = match refusal {
            Refusal::Vault(refusal) => return refusal.into(),
            Refusal::ByVaultOwner { .. } => StatusCode::FORBIDDEN,
            Refusal::NoEvents(_) => StatusCode::BAD_REQUEST,
            Refusal::NoSuchEnvironment(_) | Refusal::RunTooLong(_) => StatusCode::BAD_REQUEST,
            Refusal::Denied { .. } | Refusal::NoNetwork(_) | Refusal::SingleUse => StatusCode::FORBIDDEN,
            Refusal::QuotaFull(_) => StatusCode::TOO_MANY_REQUESTS,
            Refusal::Unoverseeable(_) | Refusal::JobBudget(_) | Refusal::ByteBudget(_) => StatusCode::FORBIDDEN,
            Refusal::NoSuchJob | Refusal::NotInReview => StatusCode::NOT_FOUND,
            Refusal::Gone => StatusCode::GONE,
            Refusal::AgreementBusy
            | Refusal::RequestIdReused
            | Refusal::Unchanged(_)
            | Refusal::WrongState(_)
            | Refusal::WrongVersion(_) => StatusCode::CONFLICT,
        };
        Self::new(status, refusal)
    }
}

impl From<vault::Refusal> for ApiError {
    fn from(refusal: vault::Refusal) -> Self {
        use vault::Refusal as No;
        let status = match refusal {
            No::NoSuchVault(_) | No::NoSuchEvent | No::NoSuchUpload => StatusCode::NOT_FOUND,
            No::Exists | No::WrongRevision(_) => StatusCode::CONFLICT,
            No::NotOwner(_) | No::BareSignature => StatusCode::UNAUTHORIZED,
            No::NamespaceTaken | No::NamespaceReserved | No::Quota(_) => StatusCode::FORBIDDEN,
            No::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            No::Empty | No::OtherContent(_) | No::PublicRules | No::TooManyEvents(_) | No::Incomplete => {
                StatusCode::BAD_REQUEST
            }
        };
        Self::new(status, refusal)
    }
}
