//! The routes that take more than a line of the table to describe.
#![expect(dead_code, reason = "only the schemas of its types are used")]

use axum::http::StatusCode;
use divebell_shared::job::{ExecutionId, JobState};
use divebell_shared::store::LogStream;
use schemars::JsonSchema;

use crate::arguments::Paging;
use crate::openapi::{Access, Operation, about};
use crate::transfer::BINARY;
use crate::wire::{JobRequest, TokenRequest, UploadSize};

#[derive(JsonSchema)]
struct Deleted {
    deleted: bool,
}

#[derive(JsonSchema)]
struct Filter {
    state: Option<JobState>,
    namespace: Option<String>,
    /// Gives the newest job of this name alone. Without `namespace`, it is looked for in `default`.
    name: Option<String>,
    /// `key` or `key=value`.
    label: Option<String>,
}

#[derive(JsonSchema)]
struct Version {
    /// The job's, so that a repeat of the request cannot touch a later one.
    version: u32,
}

#[derive(JsonSchema)]
struct LogPlace {
    stream: Option<LogStream>,
    /// How many bytes have been read.
    offset: Option<u64>,
}

#[derive(JsonSchema)]
#[serde(rename_all = "kebab-case")]
struct LogHeaders {
    /// `true` when nothing follows, now or later.
    divebell_log_complete: bool,
}

#[derive(JsonSchema)]
struct OfExecution {
    /// By default, the last.
    execution: Option<ExecutionId>,
}

#[derive(JsonSchema)]
struct OfDataset {
    /// A DID, or `vault:` and a vault's name.
    dataset: Option<String>,
}

pub(super) fn create_token() -> Operation {
    about("Get a token that stands in for signatures").access(Access::Signer).takes::<TokenRequest>()
}

pub(super) fn delete_token() -> Operation {
    about("End the token that the request carries").access(Access::Bearer).gives::<Deleted>()
}

pub(super) fn submit() -> Operation {
    about("Submit a job").takes::<JobRequest>().or(StatusCode::OK, "The request id had been seen")
}

pub(super) fn begin_upload() -> Operation {
    about("Begin the upload of an input that is too large to go with its job")
        .note("If the answer has `stored`, you have uploaded it before, and need send nothing.")
        .takes::<UploadSize>()
}

pub(super) fn delete_upload() -> Operation {
    about("Delete an upload that no unfinished job needs").gives::<Deleted>()
}

pub(super) fn list() -> Operation {
    about("Your jobs, newest first").query::<Filter>().query::<Paging>()
}

pub(super) fn delete() -> Operation {
    about("Stop a job and remove its results").query::<Version>()
}

pub(super) fn log() -> Operation {
    about("Up to 1 MiB of a log").query::<LogPlace>().gives_text(BINARY).gives_headers::<LogHeaders>()
}

pub(super) fn receipt() -> Operation {
    about("The signed receipt of a job that has ended").query::<OfExecution>()
}

pub(super) fn audit() -> Operation {
    about("What has run on your datasets").query::<OfDataset>().query::<Paging>()
}
