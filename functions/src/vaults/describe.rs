//! The routes that take more than a line of the table to describe.
#![expect(dead_code, reason = "only the schemas of its types are used")]

use axum::http::StatusCode;
use divebell_shared::crypto::Address;
use divebell_shared::vault::{Cid, FileName};
use schemars::JsonSchema;

use crate::openapi::{Operation, about};
use crate::provider::shapes::Signature;
use crate::wire::{MAX_EVENTS_PER_PAGE, NewUpload, NewVault};

#[derive(JsonSchema)]
struct Account {
    /// By default, the caller.
    account: Option<Address>,
}

#[derive(JsonSchema)]
struct BasinVault {
    account: Address,
    /// Minutes that an event stays in the hot tier.
    cache: Option<u32>,
}

/// Unix seconds, a date, or a time in RFC 3339.
#[derive(JsonSchema)]
#[schemars(extend("type" = ["integer", "string"]))]
struct Time(u64);

#[derive(JsonSchema)]
struct Write {
    /// The owner's: over vault, name, time and CID or, without `cid`, over the Keccak-256 of the bytes.
    signature: Signature,
    cid: Option<Cid>,
    /// By default, now.
    timestamp: Option<Time>,
}

#[derive(JsonSchema)]
struct Named {
    /// It is needed in the query or in the header.
    filename: Option<FileName>,
}

#[derive(JsonSchema)]
struct WhichName {
    /// The name that the bytes were written under. By default, the first.
    filename: Option<FileName>,
}

#[derive(JsonSchema)]
struct Window {
    /// Exclusive.
    after: Option<Time>,
    /// Exclusive.
    before: Option<Time>,
    offset: Option<usize>,
    #[schemars(range(max = MAX_EVENTS_PER_PAGE), extend("default" = 10))]
    limit: Option<usize>,
}

pub(super) fn names() -> Operation {
    about("The names of an account's vaults").query::<Account>()
}

pub(super) fn list() -> Operation {
    about("An account's vaults").query::<Account>()
}

pub(super) fn create() -> Operation {
    about("Create a vault")
        .note("With a credential the body is JSON. Basin's form has none, and needs `DIVEBELL_UNSIGNED_VAULTS`.")
        .takes::<NewVault>()
        .takes_form::<BasinVault>()
}

pub(super) fn write() -> Operation {
    about("Write a file to a vault")
        .note("The answer lists the event if the write has `cid`, and is empty if not.")
        .query::<Write>()
        .query::<Named>()
        .headers::<Named>()
        .takes_bytes()
        .or(StatusCode::OK, "The vault already had it")
}

pub(super) fn events() -> Operation {
    about("A vault's events, last written first").query::<Window>()
}

pub(super) fn event() -> Operation {
    about("One of a vault's events").query::<WhichName>()
}

pub(super) fn begin_upload() -> Operation {
    about("Begin an upload that goes to the bucket itself")
        .note("The answer is null where there is no bucket, and so a write may have any size.")
        .takes::<NewUpload>()
}
