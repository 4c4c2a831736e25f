//! The stores other than the worker's own S3 that a job may name as its `Endpoint`.

use std::collections::BTreeMap;

use divebell_shared::Secret;
use divebell_shared::job::S3Location;
use divebell_shared::settings::{Error, Vars, json_or_file};
use serde::Deserialize;

const EXPECTED: &str =
    r#"expected {"URL": {"accessKeyId": "…", "secretAccessKey": "…", "region": "…", "buckets": ["…"]}}"#;

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub(crate) struct Endpoint {
    access_key_id: Option<Secret>,
    secret_access_key: Option<Secret>,
    /// For a job that names none.
    pub(crate) region: Option<String>,
    /// In place of `DIVEBELL_ALLOWED_BUCKETS`, and in its form.
    pub(crate) buckets: Option<Vec<String>>,
}

impl Endpoint {
    /// `None` if requests go unsigned.
    pub(crate) fn keys(&self) -> Option<(&Secret, &Secret)> {
        self.access_key_id.as_ref().zip(self.secret_access_key.as_ref())
    }
}

/// By their URLs, spelt as a job's are.
pub(crate) fn from_vars(vars: &Vars) -> Result<BTreeMap<String, Endpoint>, Error> {
    Ok(vars.read("DIVEBELL_S3_ENDPOINTS", parse)?.unwrap_or_default())
}

fn parse(value: &str) -> Result<BTreeMap<String, Endpoint>, String> {
    // The parser's own message could quote a key.
    let listed: BTreeMap<String, Endpoint> = serde_json::from_str(&json_or_file(value)?).map_err(|_| EXPECTED)?;
    let check = |(url, endpoint): (String, Endpoint)| {
        let url = S3Location::parse_endpoint(&url).ok_or("each endpoint is an http or https URL, with no login")?;
        if endpoint.access_key_id.is_some() != endpoint.secret_access_key.is_some() {
            return Err(format!("{url} needs both accessKeyId and secretAccessKey, or neither"));
        }
        Ok((url, endpoint))
    };
    listed.into_iter().map(check).collect()
}
