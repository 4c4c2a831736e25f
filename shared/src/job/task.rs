//! What a worker runs. A task holds locations and credentials, so it is stored sealed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::EngineKind;
use crate::Secret;
use crate::ocean::files::Fetch;
use crate::ocean::peer::PeerFile;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Task {
    pub engine: Engine,
    pub env: BTreeMap<String, Secret>,
    /// Variables taken from the worker's own environment: the name inside, and the name outside.
    pub host_env: BTreeMap<String, String>,
    pub inputs: Vec<Input>,
    /// A folder that holds all inputs and is mounted as one, in place of a mount for each.
    pub input_root: Option<String>,
    pub result_paths: Vec<ResultPath>,
    pub publisher: Option<Publisher>,
    pub network: bool,
    /// Sends stderr to stdout, in the order written.
    pub merge_streams: bool,
    /// Whether the owner of the job may read its logs while it runs.
    pub live_logs: bool,
    /// For the receipt, where the engine's arguments and the variables are not what the consumer chose.
    pub parameters: Option<serde_json::Value>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Engine {
    Docker { image: String, command: Command, working_directory: Option<String> },
    Wasm { entry_module: String, entrypoint: String, parameters: Vec<String>, import_modules: Vec<String> },
}

impl Engine {
    pub fn kind(&self) -> EngineKind {
        match self {
            Self::Docker { .. } => EngineKind::Docker,
            Self::Wasm { .. } => EngineKind::Wasm,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Command {
    /// An empty list keeps the image's own.
    Exec { entrypoint: Vec<String>, parameters: Vec<String> },
    /// Run by `sh -c` where the image has a shell, and split at spaces where it has none.
    Shell(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Input {
    pub source: Source,
    /// An absolute path, as the program sees it.
    pub target: String,
    pub role: Role,
    /// The bytes that were checked at admission. The worker runs no others.
    pub sha256: Option<String>,
    /// The dataset that it is part of.
    pub dataset: Option<String>,
}

impl Input {
    pub fn new(source: Source, target: String, role: Role) -> Self {
        Self { source, target, role, sha256: None, dataset: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Role {
    Data,
    Algorithm,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Source {
    Inline {
        #[serde(with = "crate::base64_bytes")]
        bytes: Vec<u8>,
        /// A gzipped tar, unpacked at the target.
        archive: bool,
    },
    Local {
        path: String,
        read_write: bool,
        create_as: Option<CreateAs>,
    },
    /// Saved inside the target, under the last part of its path.
    Url {
        url: Secret,
    },
    Ipfs {
        cid: Secret,
    },
    S3(S3Source),
    Vault(super::VaultInput),
    /// A file of an Ocean asset.
    Asset(Fetch),
    /// A file of an Ocean asset that another provider serves.
    Peer(PeerFile),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum CreateAs {
    Directory,
    File,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct S3Location {
    /// Its name or, at another store than the worker's own S3, `ENDPOINT/NAME`. No bucket's name has a `/`, so a
    /// worker that knows no endpoints refuses such a job, and never takes a bucket of its own for the one meant.
    pub bucket: String,
    pub key: String,
    pub region: Option<String>,
}

impl S3Location {
    pub fn endpoint(&self) -> Option<&str> {
        self.bucket.rsplit_once('/').map(|(endpoint, _)| endpoint)
    }

    pub fn bucket_name(&self) -> &str {
        self.bucket.rsplit_once('/').map_or(&self.bucket, |(_, name)| name)
    }

    /// An endpoint's URL in one spelling. A bare host means https.
    pub fn parse_endpoint(text: &str) -> Option<String> {
        let url = crate::web::parse(&if text.contains("://") { text.to_owned() } else { format!("https://{text}") })?;
        let has_login = !url.username().is_empty() || url.password().is_some();
        let is_plain = !has_login && url.query().is_none() && url.fragment().is_none();
        is_plain.then(|| url.as_str().trim_end_matches('/').to_owned())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct S3Source {
    /// The key is a prefix if it is empty or ends in `/` or `*`.
    pub location: S3Location,
    /// A regular expression for the part of a key after the prefix.
    pub filter: Option<String>,
    pub version_id: Option<String>,
    pub partitioning: Option<Partitioning>,
}

/// Which part of an object's key decides the partition that gets it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Partitioning {
    Object,
    Regex {
        pattern: String,
    },
    Substring {
        start: usize,
        end: usize,
    },
    /// `format` is in Go's notation, such as `2006-01-02`.
    Date {
        format: String,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ResultPath {
    pub name: String,
    pub path: String,
}

/// Where results go besides our own bucket.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub enum Publisher {
    S3 { location: S3Location, gzip: bool },
    Ipfs,
}

/// Whether `text` has only what an image reference may, and so stays one segment of the Docker API's paths.
pub(crate) fn is_image_reference(text: &str) -> bool {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "._-/:@".contains(c);
    let starts_plainly = |part: &str| part.starts_with(|c: char| c.is_ascii_alphanumeric());
    text.len() <= 512 && text.chars().all(is_allowed) && text.split('/').all(starts_plainly)
}
