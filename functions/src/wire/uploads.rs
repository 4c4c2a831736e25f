//! Inputs that are uploaded before their job, and the submission that names them.

use std::collections::BTreeMap;

use divebell_shared::job::{Source, Task, Uploaded};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Attachment, attach};

/// The body that begins an upload.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct UploadSize {
    /// Of the whole, in bytes.
    pub size: u64,
}

impl UploadSize {
    pub fn new(size: u64) -> Self {
        Self { size }
    }
}

/// The body of a submission, with all that it may have.
// `Submit` is the same without `uploads`, and is closed to new fields.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct JobRequest {
    /// A job file: its text, or the JSON object itself.
    #[schemars(extend("type" = ["string", "object"]))]
    pub job: Value,
    /// Submitting again with the same one gives the same job.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub request_id: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub force: bool,
    /// The contents of `local` inputs that are on the sender's machine, by their `SourcePath`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<String, Attachment>,
    /// Those that the sender has uploaded instead, by their `SourcePath`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub uploads: BTreeMap<String, Uploaded>,
}

impl JobRequest {
    /// Moves its files and uploads into the place of the `local` inputs that they are for.
    pub fn fill(&mut self, task: &mut Task) {
        attach(task, &mut self.files);
        for input in &mut task.inputs {
            if let Source::Local { path, read_write: false, .. } = &input.source
                && let Some(upload) = self.uploads.remove(path)
            {
                input.take_from(upload);
            }
        }
    }
}
