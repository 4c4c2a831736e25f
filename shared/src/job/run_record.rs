//! What a job was given to run and to read, as its data owners are told. It is made at admission, from the task itself.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Command, Destination, Engine, Input, JobSpec, Oversight, Role, Source, Task};
use crate::crypto::sha256_hex;
use crate::policy::{PARAMETERS_PATH, algorithm_digest};
use crate::receipt::digest_of;
use crate::text::printable;
use crate::vault::Cid;

const MAX_TARGET_CHARS: usize = 200;

/// How much of a record is kept. A text that is cut still has the hash of its whole.
struct Room {
    text_bytes: usize,
    inputs: usize,
    files: usize,
}

/// With a job's 10,000 files, this stays within a function's answer.
const WHOLE: Room = Room { text_bytes: 256 << 10, inputs: 1000, files: usize::MAX };
/// A page of the audit has 500 of these.
const SUMMARY: Room = Room { text_bytes: 2 << 10, inputs: 10, files: 10 };

/// What a job runs, with which parameters, on which files, and which other ways out it has.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RunRecord {
    /// The digest that a vault's rules would trust. `None` if what runs could change under it.
    pub digest: Option<String>,
    /// The digest of the code that came with the job. `None` where the image is all of the code.
    pub code_sha256: Option<String>,
    /// The arguments and the hashes of the variables, or an Ocean consumer's parameters, as JSON.
    pub parameters: RecordedText,
    /// The content of `/parameters.json`.
    pub parameter_file: Option<RecordedText>,
    pub input_count: usize,
    /// The inputs that are not private datasets.
    pub inputs: Vec<RecordedInput>,
    pub datasets: Vec<DatasetRead>,
    /// The job has outbound access. No rule and no record sees what it sends.
    pub network: bool,
    /// A contract asked for the job, so its result goes on a chain, where anyone can read it.
    pub on_chain: bool,
    /// Where the results are published once they are released: a vault's name, or `an Ocean asset`.
    pub published_to: Option<String>,
    /// Some of its lists or texts are cut short.
    pub is_abridged: bool,
}

/// A text that an analyst chose.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct RecordedText {
    /// Its start, if it is long. Bytes that are not UTF-8 are replaced.
    pub text: String,
    /// Of the whole.
    pub size: usize,
    /// Of the whole.
    pub sha256: String,
}

/// An input that the analyst brought, such as code.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct RecordedInput {
    pub target: String,
    /// `None` if it is fetched when the job runs, and may be anything then.
    pub sha256: Option<String>,
}

/// The part of a private dataset that a job was given.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct DatasetRead {
    pub dataset: String,
    /// What the job asked a vault for, for each of its inputs.
    pub selections: Vec<String>,
    pub file_count: usize,
    pub files: Vec<FileRead>,
}

/// One file of a private dataset. An Ocean asset's has only its index, as its name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct FileRead {
    pub name: String,
    pub cid: Option<Cid>,
    pub size: Option<u64>,
}

impl Task {
    /// What its author chose besides the code, as JSON. Variables may be credentials, so only their hashes are told.
    pub fn described_parameters(&self) -> String {
        if let Some(parameters) = &self.parameters {
            return parameters.to_string();
        }
        let env: Value = self.env.iter().map(|(name, value)| (name.as_str(), sha256_hex(value.expose()))).collect();
        let described = match &self.engine {
            Engine::Docker { command: Command::Exec { entrypoint, parameters }, working_directory, .. } => {
                json!({"entrypoint": entrypoint, "arguments": parameters, "workingDirectory": working_directory, "env": env})
            }
            Engine::Docker { command: Command::Shell(line), .. } => json!({"entrypoint": line, "env": env}),
            Engine::Wasm { entrypoint, parameters, .. } => {
                json!({"entrypoint": entrypoint, "arguments": parameters, "env": env})
            }
        };
        described.to_string()
    }
}

impl RunRecord {
    /// The spec's vault inputs must have their files.
    pub(crate) fn new(spec: &JobSpec, oversight: &Oversight, on_chain: bool) -> Self {
        let task = &spec.task;
        let is_private =
            |input: &Input| oversight.stakes.iter().any(|stake| Some(&stake.dataset) == input.dataset.as_ref());
        let brought: Vec<&Input> = task.inputs.iter().filter(|input| !is_private(input)).collect();
        let published_to = spec.destination.as_ref().map(|destination| match destination {
            Destination::Vault { vault } => vault.dataset(),
            Destination::Asset { .. } => "an Ocean asset".to_owned(),
        });
        let record = Self {
            digest: algorithm_digest(task).ok(),
            code_sha256: code_digest(task, &brought),
            parameters: RecordedText::new(task.described_parameters().as_bytes()),
            parameter_file: brought.iter().find_map(|input| parameter_file(input)).map(RecordedText::new),
            input_count: brought.len(),
            inputs: brought.iter().map(|input| RecordedInput::new(input)).collect(),
            datasets: oversight.stakes.iter().map(|stake| DatasetRead::new(task, &stake.dataset)).collect(),
            network: task.network,
            on_chain,
            published_to,
            is_abridged: false,
        };
        record.within(&WHOLE)
    }

    /// Short enough for a listing.
    pub(crate) fn summary(&self) -> Self {
        self.within(&SUMMARY)
    }

    fn within(&self, room: &Room) -> Self {
        let mut record = self.clone();
        for recorded in std::iter::once(&mut record.parameters).chain(&mut record.parameter_file) {
            recorded.text.truncate(recorded.text.floor_char_boundary(room.text_bytes));
        }
        record.inputs.truncate(room.inputs);
        for dataset in &mut record.datasets {
            dataset.selections.truncate(room.inputs);
            dataset.files.truncate(room.files);
        }
        record.is_abridged |= record != *self;
        record
    }
}

impl RecordedText {
    fn new(bytes: &[u8]) -> Self {
        Self { text: String::from_utf8_lossy(bytes).into_owned(), size: bytes.len(), sha256: sha256_hex(bytes) }
    }
}

impl RecordedInput {
    fn new(input: &Input) -> Self {
        Self { target: printable(&input.target, MAX_TARGET_CHARS), sha256: content_hash(input) }
    }
}

impl DatasetRead {
    fn new(task: &Task, dataset: &str) -> Self {
        let mut selections = Vec::new();
        let mut files = Vec::new();
        for input in task.inputs.iter().filter(|input| input.dataset.as_deref() == Some(dataset)) {
            let Source::Vault(source) = &input.source else {
                files.push(FileRead { name: files.len().to_string(), cid: None, size: None });
                continue;
            };
            selections.push(source.selection.describe());
            files.extend(source.files.iter().map(|file| FileRead {
                name: format!("{}-{}", file.timestamp, file.name),
                cid: Some(file.cid),
                size: Some(file.size),
            }));
        }
        Self { dataset: dataset.to_owned(), selections, file_count: files.len(), files }
    }
}

fn parameter_file(input: &Input) -> Option<&[u8]> {
    match &input.source {
        Source::Inline { bytes, archive: false } if input.target == PARAMETERS_PATH => Some(bytes),
        _ => None,
    }
}

fn content_hash(input: &Input) -> Option<String> {
    match &input.source {
        Source::Inline { bytes, .. } => Some(sha256_hex(bytes)),
        Source::Vault(source) => Some(digest_of(source.files.iter().map(|file| file.sha256.clone()).collect())),
        _ => input.sha256.clone(),
    }
}

/// A job file does not say which of a container's inputs are code, so all that it brings counts.
fn code_digest(task: &Task, brought: &[&Input]) -> Option<String> {
    let has_roles = brought.iter().any(|input| input.role == Role::Algorithm);
    let is_code = |input: &Input| match &task.engine {
        _ if has_roles => input.role == Role::Algorithm,
        Engine::Wasm { entry_module, import_modules, .. } => {
            let mut modules = import_modules.iter().chain([entry_module]);
            modules.any(|module| std::path::Path::new(module).starts_with(&input.target))
        }
        Engine::Docker { .. } => parameter_file(input).is_none(),
    };
    let code = brought.iter().filter(|input| is_code(input));
    let hashes: Vec<String> = code.map(|input| content_hash(input)).collect::<Option<_>>()?;
    (!hashes.is_empty()).then(|| digest_of(hashes))
}
