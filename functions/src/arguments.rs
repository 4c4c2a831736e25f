//! What a request to one of our own APIs says: its path, its query and its body.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use axum::extract::{FromRequest, FromRequestParts, RawPathParams, Request};
use axum::http::request::Parts;
use axum::http::{HeaderValue, header};
use divebell_shared::json;
use divebell_shared::text::printable;
use serde::de::DeserializeOwned;

use crate::body;
use crate::error::{ApiError, Result};

const DEFAULT_PAGE: usize = 100;
const MAX_PAGE: usize = 500;
const MAX_CURSOR_BYTES: usize = 200;
const MAX_PARAMETERS: usize = 1000;

/// What [`Arguments::paging`] reads.
#[derive(schemars::JsonSchema)]
#[expect(dead_code, reason = "only its schema is used")]
pub(crate) struct Paging {
    /// The `next` of the page before. A page may be short, or empty, and still not the last.
    after: Option<String>,
    #[schemars(range(min = 1, max = MAX_PAGE), extend("default" = DEFAULT_PAGE))]
    limit: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Arguments {
    pub(crate) body: Vec<u8>,
    /// Of the path and the query together.
    parameters: BTreeMap<String, String>,
    pub(crate) range: Option<HeaderValue>,
}

impl Arguments {
    pub(crate) fn of_body(body: Vec<u8>) -> Self {
        Self { body, ..Self::default() }
    }

    /// With no body, for a route that streams its own.
    pub(crate) async fn of_head(parts: &mut Parts) -> Result<Self> {
        let in_path = RawPathParams::from_request_parts(parts, &()).await.map_err(ApiError::refused)?;
        let mut arguments = Self { range: parts.headers.remove(header::RANGE), ..Self::default() };
        arguments.add(in_path.iter().map(|(name, value)| (name.to_owned(), value.to_owned())))?;
        arguments.add(url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes()).into_owned())?;
        Ok(arguments)
    }

    /// Takes the body as a form's fields.
    pub(crate) fn add_form(&mut self) -> Result<()> {
        let body = std::mem::take(&mut self.body);
        self.add(url::form_urlencoded::parse(&body).into_owned())
    }

    fn add(&mut self, pairs: impl Iterator<Item = (String, String)>) -> Result<()> {
        for (name, value) in pairs {
            if self.parameters.len() == MAX_PARAMETERS {
                return Err(ApiError::refused(format!("The request has more than {MAX_PARAMETERS} parameters.")));
            }
            // A signature does not fix the order of a query, so the order must not matter.
            if self.parameters.insert(name.clone(), value).is_some() {
                return Err(ApiError::refused(format!("{} is given twice.", printable(&name, 50))));
            }
        }
        Ok(())
    }

    pub(crate) fn json<T: DeserializeOwned>(&self) -> Result<T> {
        json::parse(&self.body, json::MAX_VALUES).map_err(|error| match error {
            json::Error::Invalid(cause) => {
                ApiError::refused(printable(&format!("The request body is invalid: {cause}."), 300))
            }
            limit => body::too_complex(&limit),
        })
    }

    pub(crate) fn parsed<T, E: Display>(&self, name: &str, parse: impl Fn(&str) -> Result<T, E>) -> Result<Option<T>> {
        let invalid = |cause| ApiError::refused(printable(&format!("{name} is invalid: {cause}."), 300));
        self.parameters.get(name).map(|text| parse(text).map_err(invalid)).transpose()
    }

    pub(crate) fn optional<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>> {
        self.parsed(name, str::parse)
    }

    pub(crate) fn required<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T> {
        self.optional(name)?.ok_or_else(|| ApiError::refused(format!("{name} is required.")))
    }

    /// One of an enum's names.
    pub(crate) fn choice<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        self.parsed(name, |text| serde_json::from_value(text.into()))
    }

    /// `after` and `limit`.
    pub(crate) fn paging(&self) -> Result<(Option<&str>, usize)> {
        let after = self.parameters.get("after").map(String::as_str).filter(|after| !after.is_empty());
        match self.optional("limit")?.unwrap_or(DEFAULT_PAGE) {
            _ if after.is_some_and(|after| after.len() > MAX_CURSOR_BYTES) => {
                Err(ApiError::refused("after is not a cursor."))
            }
            limit @ 1..=MAX_PAGE => Ok((after, limit)),
            _ => Err(ApiError::refused(format!("limit must be from 1 to {MAX_PAGE}."))),
        }
    }
}

impl<S: Sync> FromRequest<S> for Arguments {
    type Rejection = ApiError;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let (mut parts, body) = request.into_parts();
        let head = Self::of_head(&mut parts).await?;
        Ok(Self { body: body::read(body, body::MAX_JSON_BYTES).await?, ..head })
    }
}
