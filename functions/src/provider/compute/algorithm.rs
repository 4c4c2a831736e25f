//! A compute request's algorithm: raw code, or a published asset whose files are hashed here.

use std::collections::BTreeMap;

use axum::Json;
use divebell_shared::Secret;
use divebell_shared::job::{Source, format_bytes};
use divebell_shared::ocean::container::Container;
use divebell_shared::ocean::files::{Fetch, HttpFetch};
use divebell_shared::ocean::layout;
use divebell_shared::ocean::parameters::{Parameters, Values};
use divebell_shared::policy::{self, PublishedAlgorithm};
use divebell_shared::text::{printable, spelt};
use divebell_shared::web;
use futures::{StreamExt, TryStreamExt, stream};
use serde_json::Value;

use super::free::{is_own_file, own_file};
use super::inputs::{ALGORITHM, Asking, Dataset, Files, Input, Stage};
use crate::App;
use crate::error::{ApiError, Result};
use crate::provider::asset::Listed;
use crate::provider::params::{object_of, text_of, unwrap_json};
use crate::provider::{Params, fileinfo};

const HASHES_AT_ONCE: usize = 8;
const MAX_VARIABLES: usize = 256;

pub(super) enum Code<'a> {
    Raw(Source),
    /// With the SHA-256 of each file. The worker runs no other bytes.
    Published(Box<Input<'a>>, Vec<String>),
}

pub(super) struct Algorithm<'a> {
    pub(super) code: Code<'a>,
    container: Container,
    custom_data: Value,
    env: BTreeMap<String, String>,
}

fn fault(code: &str) -> ApiError {
    ApiError::resource(ALGORITHM, code)
}

fn in_container(fault: impl std::fmt::Display) -> ApiError {
    ApiError::resource("algorithm.container", fault)
}

pub(in crate::provider) async fn validate_container(params: Params) -> Result<Json<Value>> {
    let container = params.to_json();
    Container::from_json(&container).map_err(ApiError::refused)?;
    Ok(Json(container))
}

impl<'a> Algorithm<'a> {
    pub(super) async fn read(asking: Asking<'a>, item: &Value) -> Result<Self> {
        let item = &unwrap_json(item).unwrap_or_default();
        let meta = unwrap_json(&item["meta"]).unwrap_or_default();
        let is_free = asking.stage == Stage::Free;
        let raw = match raw_code(&meta)? {
            None if is_free && is_own_file(item) => Some(own_file(asking.app, ALGORITHM, item)?.0),
            raw => raw,
        };
        let raw_container = if is_free { Container::from_json_or_tag } else { Container::from_json };
        let (code, container, declared) = match (raw, text_of(&item["documentId"])) {
            (Some(source), _) => (Code::Raw(source), raw_container(&meta["container"]), Parameters::default()),
            (None, Some(did)) => {
                let input = published(asking, &did, item).await?;
                let (container, declared) = (input.listed.asset.container(), input.listed.asset.algorithm_parameters());
                let checksums = checksums(asking.app, &input, &input.userdata).await?;
                (Code::Published(Box::new(input), checksums), container, declared)
            }
            (None, None) if meta.is_object() => return Err(fault("meta_oneof_url_rawcode_remote")),
            (None, None) => return Err(fault("missing_meta_documentId")),
        };
        let env = variables(&item["envs"]).ok_or_else(|| ApiError::resource("algorithm.envs", "invalid"))?;
        Ok(Self {
            code,
            container: container.map_err(in_container)?,
            custom_data: custom_data(asking, &declared, &item["algocustomdata"])?,
            env,
        })
    }

    pub(super) fn input(&self) -> Option<&Input<'a>> {
        if let Code::Published(input, _) = &self.code { Some(input) } else { None }
    }

    /// What a data owner's trust rules are held against.
    pub(super) fn identity(&self) -> policy::Algorithm {
        let Code::Published(input, checksums) = &self.code else { return policy::Algorithm::Raw };
        policy::Algorithm::Published(PublishedAlgorithm {
            did: input.listed.asset.did.to_string(),
            publisher: input.listed.asset.publisher(),
            files_checksum: checksums.concat(),
            container_checksum: self.container.section_checksum(),
        })
    }

    /// A variable such as `BASH_ENV` or `NODE_OPTIONS` runs the consumer's code in place of the trusted algorithm's,
    /// so variables are allowed only where raw code would be, and only if the consumer may read the algorithm anyway.
    pub(super) fn check_variables(&self, datasets: &[Dataset<'_>]) -> Result<()> {
        let takes_raw_code = |dataset: &Dataset<'_>| {
            dataset.policy.trust.admit(&policy::Algorithm::Raw, policy::EmptyTrust::AllowsNone).is_ok()
        };
        let is_readable =
            self.input().is_none_or(|input| input.service.is_access() && !input.service.allows_unpaid_use());
        if self.env.is_empty() || (is_readable && datasets.iter().all(takes_raw_code)) {
            return Ok(());
        }
        let detail = "envs need datasets that allow raw algorithms, and an algorithm that is raw or was ordered for \
                      download; pass values in algocustomdata";
        Err(ApiError::resource("algorithm.envs", policy::Denial::RawAlgorithm).because(detail))
    }

    /// An algorithm's `userdata` goes into the request for its code, where `?ref=mine` could fetch the consumer's own.
    /// So where a dataset would not notice other code, values that the publisher has not asked for must not change it.
    pub(super) async fn check_userdata(&self, app: &App, datasets: &[Dataset<'_>]) -> Result<()> {
        let (Code::Published(input, found), policy::Algorithm::Published(identity)) = (&self.code, self.identity())
        else {
            return Ok(());
        };
        let parameters = input.service.parameters();
        let Some(name) = input.userdata.keys().find(|name| !parameters.declares(name)) else { return Ok(()) };
        let other_code = policy::Algorithm::Published(PublishedAlgorithm { files_checksum: String::new(), ..identity });
        let would_not_notice = |dataset: &Dataset<'_>| {
            let admits = |algorithm| dataset.policy.trust.admit(algorithm, app.orchestrator.config.empty_trust).is_ok();
            admits(&other_code) && !admits(&policy::Algorithm::Raw)
        };
        if !datasets.iter().any(would_not_notice) {
            return Ok(());
        }
        let mut declared = input.userdata.clone();
        declared.retain(|name, _| parameters.declares(name));
        match checksums(app, input, &declared).await {
            Ok(without) if without == *found => return Ok(()),
            Err(error) if error.is_outage() => return Err(error),
            _ => {}
        }
        let detail = format!(
            "values that are not among the algorithm's consumerParameters, such as {:?}, change which code is fetched",
            printable(name, 50)
        );
        Err(ApiError::resource("algorithm.userdata", policy::Denial::UntrustedAlgorithm).because(detail))
    }

    pub(super) async fn layout(&self, app: &App) -> Result<layout::Algorithm<'_>> {
        let files = match &self.code {
            Code::Raw(source) => vec![(source.clone(), None)],
            Code::Published(input, checksums) => {
                input.sources(app).await?.into_iter().zip(checksums.iter().cloned().map(Some)).collect()
            }
        };
        let (custom_data, env) = (self.custom_data.clone(), self.env.clone());
        let asset = self.input().map(|input| &input.listed.asset);
        Ok(layout::Algorithm { asset, container: &self.container, files, custom_data, env })
    }
}

fn raw_code(meta: &Value) -> Result<Option<Source>> {
    if let Some(code) = text_of(&meta["rawcode"]) {
        return Ok(Some(Source::Inline { bytes: code.into_bytes(), archive: false }));
    }
    let Some(url) = text_of(&meta["url"]) else { return Ok(None) };
    let url = web::parse(&url);
    let url = url.ok_or_else(|| fault("file_unavailable").because("meta.url is not an http or https URL"))?;
    Ok(Some(Source::Asset(Fetch::Http(HttpFetch::get(Secret::new(url))))))
}

async fn published<'a>(asking: Asking<'a>, did: &str, item: &Value) -> Result<Input<'a>> {
    let listed = match Listed::find(asking.app, did).await? {
        Some(listed) if listed.asset.is_algorithm => listed,
        _ if asking.stage == Stage::Quote => return Err(ApiError::refused("DID is not a valid algorithm")),
        Some(_) => return Err(fault("not_algo")),
        None => return Err(ApiError::resource("algorithm.documentId", "did_not_found")),
    };
    if let Some(objection) = listed.objection(asking.credential(&listed)).await? {
        return Err(ApiError::resource("algorithm.credentials", objection));
    }
    asking.input(ALGORITHM.into(), listed, item)
}

async fn checksums(app: &App, input: &Input<'_>, userdata: &Values) -> Result<Vec<String>> {
    let found: Vec<Option<String>> = match &input.files {
        Files::Ours(files) => {
            let deadline = fileinfo::deadline();
            let hash = |fetch: Fetch| async move {
                fileinfo::probe(app, &fetch, true, deadline).await.map(|found| found.checksum)
            };
            let hashes = stream::iter(input.fetches(app, files, userdata)?).map(hash).buffered(HASHES_AT_ONCE);
            hashes.try_collect().await.map_err(|error| input.unavailable(error))?
        }
        Files::Peer(peer) => {
            let is_sha256 = |text: &String| text.len() == 64 && hex::decode(text).is_ok();
            let checksum =
                |entry: &Value| text_of(&entry["checksum"]).filter(is_sha256).map(|text| text.to_lowercase());
            input.peer_files(app, peer, true).await?.iter().map(checksum).collect()
        }
    };
    let limit = format_bytes(app.settings.max_checksum_bytes);
    let unhashed = format!("it has no file, or one that cannot be hashed within MAX_CHECKSUM_LENGTH ({limit} here)");
    let all: Option<Vec<String>> = found.into_iter().collect();
    all.filter(|all| !all.is_empty()).ok_or_else(|| fault("file_unavailable").because(unhashed))
}

fn custom_data(asking: Asking<'_>, declared: &Parameters, given: &Value) -> Result<Value> {
    let invalid = |cause: &dyn std::fmt::Display| ApiError::resource("algorithm.algocustomdata", cause);
    match object_of(given) {
        Some(values) => asking.fill(declared, &values).map(Value::Object).map_err(|cause| invalid(&cause)),
        None if *declared == Parameters::default() => Ok(given.clone()),
        None => Err(invalid(&"invalid").because("expected a JSON object")),
    }
}

fn variables(given: &Value) -> Option<BTreeMap<String, String>> {
    let variable = |(name, value): (String, Value)| {
        let is_name = !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let value = spelt(&value);
        (is_name && !value.contains('\0')).then_some((name, value))
    };
    object_of(given).filter(|all| all.len() <= MAX_VARIABLES)?.into_iter().map(variable).collect()
}
