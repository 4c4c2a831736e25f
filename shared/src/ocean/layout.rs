//! What an Ocean algorithm sees: its files under `/data`, its variables and its command.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::asset::Asset;
use super::container::Container;
use super::parameters::Values;
use crate::Secret;
use crate::crypto::{random_hex, sha256_hex};
use crate::job::{Command, Engine, Input, ResultPath, Role, Source, Task};

const ALGORITHM: &str = "/data/transformations/algorithm";
/// The names of the result paths, and of their folders under `/data`.
pub const OUTPUTS: &str = "outputs";
pub const LOGS: &str = "logs";

pub struct Dataset<'a> {
    pub asset: &'a Asset,
    pub files: Vec<Source>,
    pub userdata: &'a Values,
}

pub struct Algorithm<'a> {
    /// `None` for raw code.
    pub asset: Option<&'a Asset>,
    pub container: &'a Container,
    /// Each with the SHA-256 that was checked, if one was.
    pub files: Vec<(Source, Option<String>)>,
    pub custom_data: Value,
    /// The request's own variables, which never replace ours.
    pub env: BTreeMap<String, String>,
}

fn json_file(target: String, value: &Value) -> Input {
    let source = Source::Inline { bytes: value.to_string().into_bytes(), archive: false };
    Input::new(source, target, Role::Data)
}

pub fn task(datasets: Vec<Dataset<'_>>, algorithm: Algorithm<'_>, network: bool) -> Task {
    let ids: Vec<String> = datasets.iter().map(|dataset| dataset.asset.did.bare()).collect();
    let userdata: BTreeMap<_, _> =
        datasets.iter().map(|dataset| (dataset.asset.did.to_string(), dataset.userdata)).collect();
    let parameters = json!({
        "entrypoint": algorithm.container.entrypoint,
        "algocustomdata": algorithm.custom_data,
        "userdata": userdata,
        "env": algorithm.env.iter().map(|(name, value)| (name, sha256_hex(value))).collect::<BTreeMap<_, _>>(),
    });
    let secret = random_hex::<16>();
    let fixed = [
        ("DIDS", json!(ids).to_string()),
        ("TRANSFORMATION_DID", algorithm.asset.map(|asset| asset.did.bare()).unwrap_or_default()),
        ("VOLUME", "/data".into()),
        ("BASE_DIR", "/data".into()),
        ("INPUTS", "/data/inputs".into()),
        ("OUTPUTS", format!("/data/{OUTPUTS}")),
        ("LOGS", format!("/data/{LOGS}")),
        ("secret", secret.clone()),
        ("SECRET", secret),
    ];
    let env = algorithm.env.into_iter().chain(fixed.map(|(name, value)| (name.to_owned(), value)));

    let described: BTreeMap<_, _> =
        datasets.iter().map(|d| d.asset).chain(algorithm.asset).map(|a| (a.did, &a.ddo)).collect();
    let mut inputs = vec![json_file("/data/inputs/algoCustomData.json".into(), &algorithm.custom_data)];
    inputs.extend(described.iter().map(|(did, ddo)| json_file(format!("/data/ddos/{}", did.bare()), ddo)));
    // The code comes before the data, so that a job whose code has changed fetches no data.
    inputs.extend(algorithm.files.into_iter().enumerate().map(|(index, (source, sha256))| {
        let target = if index == 0 { ALGORITHM.to_owned() } else { format!("/data/transformations/{index}") };
        Input { sha256, ..Input::new(source, target, Role::Algorithm) }
    }));
    for (dataset, id) in datasets.into_iter().zip(&ids) {
        let input = |(index, source)| Input {
            dataset: Some(dataset.asset.did.to_string()),
            ..Input::new(source, format!("/data/inputs/{id}/{index}"), Role::Data)
        };
        inputs.extend(dataset.files.into_iter().enumerate().map(input));
    }

    Task {
        engine: Engine::Docker {
            image: algorithm.container.reference.clone(),
            command: Command::Shell(algorithm.container.entrypoint.replace("$ALGO", ALGORITHM)),
            working_directory: None,
        },
        env: env.map(|(name, value)| (name, Secret::new(value))).collect(),
        host_env: BTreeMap::new(),
        inputs,
        input_root: Some("/data".into()),
        result_paths: [OUTPUTS, LOGS]
            .map(|name| ResultPath { name: name.into(), path: format!("/data/{name}") })
            .into(),
        publisher: None,
        network,
        merge_streams: true,
        live_logs: true,
        parameters: Some(parameters),
    }
}
