//! Vaults: signed files, addressed by their content, for others to read or to compute on.

mod content;
mod event;
mod name;
mod rules;
mod storage;
mod uploads;

pub use content::{Cid, Content, ContentHasher};
pub use event::{Authorship, Event, File, Scheme, Window, parse_time, write_digest};
pub use name::{FileName, VaultName};
pub use rules::{Rules, Vault};
pub use storage::{AssetFile, Limits, Origin, Vaults, Written};
pub use uploads::{Upload, UploadPlan, UploadState};

use crate::crypto::Address;
use crate::job::format_bytes;

/// S3 copies no more in one request, which is how a file changes its tier.
pub const MAX_FILE_BYTES: u64 = 5 << 30;

/// Why a request about a vault is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// A private vault that is closed to the asker looks the same.
    #[error("there is no vault {0} that is open to you")]
    NoSuchVault(VaultName),
    #[error("there is no such event")]
    NoSuchEvent,
    #[error("there is no such upload")]
    NoSuchUpload,
    #[error("the vault exists already")]
    Exists,
    #[error("the namespace belongs to another account")]
    NamespaceTaken,
    #[error("namespaces that start with _results_ are kept for the results of jobs")]
    NamespaceReserved,
    #[error("the signature is not that of the vault's owner, {0}, over this write")]
    NotOwner(Address),
    #[error("this vault takes only writes that are signed over vault, name and time, as `divebell vault write` does")]
    BareSignature,
    #[error("the file is empty")]
    Empty,
    #[error("the file is above the limit of {}", format_bytes(MAX_FILE_BYTES))]
    TooLarge,
    #[error("the bytes that arrived have the CID {0}, not the one that was signed")]
    OtherContent(Cid),
    #[error("the account's quota of {0} is used up")]
    Quota(String),
    #[error("a public vault has no rules: anyone may read it")]
    PublicRules,
    #[error("the vault's rules are now at revision {0}")]
    WrongRevision(u64),
    #[error("more than {0} events match or would be skipped; narrow the time range")]
    TooManyEvents(usize),
    #[error("the upload is incomplete, or was not finished in time")]
    Incomplete,
}
