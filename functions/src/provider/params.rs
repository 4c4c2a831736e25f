//! A request's parameters: the query if it has anything in it, else a JSON body. Unknown ones are ignored.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use axum::extract::{FromRequest, Request};
use axum::http::{HeaderValue, header};
use divebell_shared::json;
use divebell_shared::ocean::parameters::Values;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::error::{ApiError, Result};
use crate::{body, bounds};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    Current,
    /// That of `/api/v1/services`.
    Legacy,
    /// ocean-node's, under `/node`.
    Node,
}

#[derive(Default)]
pub(crate) struct Params {
    values: Values,
    pub(crate) dialect: Dialect,
    /// ocean-node's name for the route, if a signature over address, nonce and that name is good here.
    pub(crate) command: Option<&'static str>,
    pub(super) token: Option<String>,
    pub(super) range: Option<HeaderValue>,
}

/// Text as it was sent, or a number's digits. Empty counts as absent.
pub(crate) fn text_of(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// A structure, which may come as JSON text. Nothing is `null`. Such text was counted with the request that holds it.
pub(crate) fn unwrap_json(value: &Value) -> Option<Value> {
    match value {
        Value::String(text) if text.trim().is_empty() => Some(Value::Null),
        Value::String(text) => serde_json::from_str(text).ok(),
        other => Some(other.clone()),
    }
}

/// An object, which may come as JSON text. Nothing is the empty one.
pub(crate) fn object_of(value: &Value) -> Option<Values> {
    match unwrap_json(value)? {
        Value::Null => Some(Values::new()),
        Value::Object(object) => Some(object),
        _ => None,
    }
}

fn is_required(name: &str) -> String {
    format!("The {name} field is required.")
}

impl Params {
    pub(crate) fn from_json(bytes: &[u8]) -> Result<Self> {
        let invalid =
            |error| ApiError::refused(format!("The request body is not a JSON object of at most 128 levels: {error}."));
        // The types in a serde error could quote a value, so only its place is told.
        let at = |error: serde_json::Error| invalid(format!("see line {}, column {}", error.line(), error.column()));
        let mut values: Values = json::parse(bytes, json::MAX_VALUES).map_err(|error| match error {
            json::Error::Invalid(cause) => at(cause),
            limit => body::too_complex(&limit),
        })?;
        // A nonce is signed as it was spelt, and a double would round it.
        if values.get("nonce").is_some_and(Value::is_f64) {
            let raw: BTreeMap<String, &RawValue> = serde_json::from_slice(bytes).map_err(at)?;
            values.extend(raw.get("nonce").map(|nonce| ("nonce".to_owned(), nonce.get().into())));
        }
        Ok(Self { values, ..Self::default() })
    }

    pub(crate) fn get(&self, name: &str) -> &Value {
        self.values.get(name).unwrap_or(&Value::Null)
    }

    pub(crate) fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.values.insert(name.to_owned(), value.into());
    }

    pub(crate) fn to_json(&self) -> Value {
        Value::Object(self.values.clone())
    }

    pub(crate) fn text(&self, name: &str) -> Option<String> {
        text_of(self.get(name))
    }

    /// The named parameters, exactly as sent and with no separator: what a request signs.
    pub(crate) fn joined(&self, names: &[&str]) -> String {
        names.iter().filter_map(|name| self.text(name)).collect()
    }

    /// Names every one that is missing.
    pub(crate) fn require(&self, names: &[&str]) -> Result<()> {
        let missing = names.iter().filter(|name| self.get(name).is_null() || self.get(name) == "");
        let errors: Values = missing.map(|name| ((*name).to_owned(), [is_required(name)].into())).collect();
        if errors.is_empty() { Ok(()) } else { Err(ApiError::validation(errors.into())) }
    }

    pub(crate) fn optional<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>> {
        let invalid = |cause: &dyn Display| ApiError::field(name, format!("The {name} field is invalid: {cause}."));
        match self.get(name) {
            Value::Bool(_) | Value::Array(_) | Value::Object(_) => Err(invalid(&"expected text or a number")),
            value => text_of(value).map(|text| text.parse().map_err(|cause| invalid(&cause))).transpose(),
        }
    }

    pub(crate) fn parsed<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T> {
        self.optional(name)?.ok_or_else(|| ApiError::field(name, is_required(name)))
    }

    pub(crate) fn object(&self, name: &str) -> Result<Values> {
        object_of(self.get(name))
            .ok_or_else(|| ApiError::field(name, format!("The {name} field must be a JSON object.")))
    }

    /// ocean.py has its own name for them.
    pub(crate) fn additional_datasets(&self) -> &Value {
        Some(self.get("additionalDatasets")).filter(|given| !given.is_null()).unwrap_or(self.get("additionalInputs"))
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        self.get(name) == true || self.text(name).is_some_and(|text| text == "1" || text.eq_ignore_ascii_case("true"))
    }
}

impl<S: Sync> FromRequest<S> for Params {
    type Rejection = ApiError;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let (parts, body) = request.into_parts();
        let mut params = Self::default();
        for (name, value) in url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes()) {
            // A query has too few values to matter, but the JSON in one could be nested without end.
            if let Err(limit @ json::Error::TooDeep) = json::count(value.as_bytes(), json::MAX_VALUES) {
                return Err(ApiError::refused(format!("The query is too complex: {limit}.")));
            }
            params.values.entry(name).or_insert_with(|| value.into());
        }
        if params.values.is_empty() {
            let bytes = body::read(body, body::MAX_JSON_BYTES).await?;
            if !bytes.is_empty() {
                params = bounds::threads().run_if_large(bytes.len(), move || Self::from_json(&bytes)).await??;
            }
        }
        let token = ["authtoken", "authorization"].into_iter().find_map(|name| parts.headers.get(name)?.to_str().ok());
        params.token = token.map(|token| token.trim_start_matches("Bearer ").to_owned());
        params.range = parts.headers.get(header::RANGE).cloned();
        Ok(params)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nonce_keeps_its_spelling_as_a_json_number() {
        for nonce in ["17", "1684325597.242274", "1644315615.10", "17976250329408689551234"] {
            let params = Params::from_json(format!(r#"{{"nonce": {nonce}}}"#).as_bytes()).unwrap();
            assert_eq!(params.text("nonce").unwrap(), nonce);
        }
    }

    #[test]
    fn hole_19_deep_json_is_refused() {
        let deep = format!(r#"{{"a":{}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
        assert!(Params::from_json(deep.as_bytes()).err().unwrap().reason().contains("128 levels"));
    }
}
