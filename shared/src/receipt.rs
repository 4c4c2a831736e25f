//! Receipts: the provider's signed word on what ran, on which inputs, for whom, and what came out.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::Timestamp;
use crate::crypto::{Address, Hash, Key, Signature, sha256_hex, text_digest};
use crate::job::{ExecutionId, JobId, JobState, ResultFile};

/// What a worker saw of an execution. It is stored sealed, since parameters may be private.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Evidence {
    /// The [`digest_of`] the algorithm's files or WASM modules. `None` where the image is the algorithm.
    /// A module from a private dataset counts by a [`commitment`] under that dataset's salt.
    pub algorithm: Option<String>,
    /// A digest, never a tag.
    pub image: Option<String>,
    /// JSON text or, if that is long, `sha256:` and its hash.
    pub parameters: String,
    pub inputs: Vec<InputCommitment>,
    /// Of the commitments to inputs that are not private datasets.
    pub salt: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct InputCommitment {
    /// A dataset's name, or an input's target.
    pub name: String,
    /// `None` for a path on the worker that is writable, or too large to hash.
    pub commitment: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Statement {
    pub format: u32,
    pub provider: Address,
    pub consumer: Address,
    pub job: JobId,
    pub state: JobState,
    pub reason: String,
    pub finished_at: Option<Timestamp>,
    /// `None` if nothing ran.
    pub execution: Option<ExecutionId>,
    pub exit_code: Option<i64>,
    pub algorithm: Option<String>,
    pub image: Option<String>,
    pub parameters: Option<String>,
    pub inputs: Vec<InputCommitment>,
    pub outputs: Vec<ResultFile>,
}

#[derive(Clone, Debug, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Receipt {
    /// Kept as JSON, so that the signature covers fields that a later format adds.
    #[schemars(with = "Statement")]
    statement: Value,
    signature: String,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("its statement cannot be read: {0}")]
    Malformed(String),
    #[error("it has format {0}, which needs a newer Divebell")]
    NewerFormat(u32),
    #[error("its signature is not that of the provider it names, so it was altered")]
    Forged,
}

/// The statement as JSON with sorted keys and no spaces, after a line that no other message of ours starts with.
fn digest(statement: &Value) -> Hash {
    let mut sorted = statement.clone();
    sorted.sort_all_objects();
    text_digest(format!("Divebell receipt\n{sorted}"))
}

impl Statement {
    pub const FORMAT: u32 = 1;

    pub fn sign(&self, key: &Key) -> Receipt {
        let statement = serde_json::json!(self);
        Receipt { signature: key.sign(digest(&statement)).to_hex(), statement }
    }
}

impl Receipt {
    /// The statement, if the provider that it names signed it. Whether that is the right provider is the reader's to say.
    pub fn open(&self) -> Result<Statement, Fault> {
        let statement = Statement::deserialize(&self.statement).map_err(|error| Fault::Malformed(error.to_string()))?;
        let signer =
            self.signature.parse::<Signature>().ok().and_then(|signature| signature.signer(digest(&self.statement)));
        match statement.format {
            _ if signer != Some(statement.provider) => Err(Fault::Forged),
            ..=Statement::FORMAT => Ok(statement),
            later => Err(Fault::NewerFormat(later)),
        }
    }
}

/// Without the salt, a guess at the data cannot be tested against it.
pub fn commitment(salt: &str, digest: &str) -> String {
    sha256_hex(format!("{salt}{digest}"))
}

/// One file's SHA-256 is its own digest. That of several is the SHA-256 of theirs, sorted and joined, so that it is the
/// same however the files are named and laid out.
pub fn digest_of(mut hashes: Vec<String>) -> String {
    hashes.sort();
    if let [only] = &hashes[..] { only.clone() } else { sha256_hex(hashes.concat()) }
}

pub fn hash_file(path: &Path) -> io::Result<(String, u64)> {
    let mut hasher = Sha256::new();
    let size = io::copy(&mut io::BufReader::with_capacity(256 << 10, File::open(path)?), &mut hasher)?;
    Ok((hex::encode(hasher.finalize()), size))
}

/// Calls `visit` with each regular file at or below `path`, and its size, until that returns false. No link is followed.
pub fn visit_files(path: &Path, mut visit: impl FnMut(&Path, u64) -> bool) -> io::Result<bool> {
    let about = fs::symlink_metadata(path)?;
    if !about.is_dir() {
        return Ok(!about.is_file() || visit(path, about.len()));
    }
    // One open listing for each level, so that a wide folder costs no memory.
    let mut listings = vec![fs::read_dir(path)?];
    while let Some(listing) = listings.last_mut() {
        let Some(entry) = listing.next().transpose()? else {
            listings.pop();
            continue;
        };
        let about = entry.metadata()?;
        if about.is_dir() {
            listings.push(fs::read_dir(entry.path())?);
        } else if about.is_file() && !visit(&entry.path(), about.len()) {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn receipt(key: &Key) -> Receipt {
        let statement = Statement {
            format: Statement::FORMAT,
            provider: key.address(),
            consumer: Address::ZERO,
            job: JobId::random(),
            state: JobState::Completed,
            reason: "é".into(),
            finished_at: None,
            execution: None,
            exit_code: Some(0),
            algorithm: None,
            image: None,
            parameters: None,
            inputs: Vec::new(),
            outputs: vec![ResultFile { path: "stdout".into(), size: 0, sha256: sha256_hex("") }],
        };
        statement.sign(key)
    }

    #[test]
    fn a_receipt_survives_being_printed_again_but_no_change() {
        let key = Key::random();
        let mut read: Receipt = serde_json::from_str(&serde_json::to_string_pretty(&receipt(&key)).unwrap()).unwrap();
        assert_eq!(read.open().unwrap().provider, key.address());
        read.statement["outputs"][0]["size"] = 1.into();
        assert_eq!(read.open(), Err(Fault::Forged));

        let mut added = receipt(&key);
        added.statement["approvedBy"] = "anyone".into();
        assert_eq!(added.open(), Err(Fault::Forged));
    }
}
