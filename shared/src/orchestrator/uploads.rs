//! Inputs that are too large to go with their job. An address uploads one once, and names it by hash in any of its jobs.
//!
//! It comes in parts that each fit a request to a function, so the way is the same embedded and on AWS. Each address
//! has uploads of its own: knowing a hash gives nobody another's bytes, and does not tell whether they exist.

use std::time::Duration;

use bytes::Bytes;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{CONFLICT_ROUNDS, Error, Orchestrator};
use crate::blobs;
use crate::crypto::{Address, random_hex};
use crate::job::{Task, format_bytes};
use crate::policy::PARAMETERS_PATH;
use crate::store::{Conflict, InputUpload, UploadStage, new_token};

/// As large as a WASM module may be.
pub const MAX_UPLOAD_BYTES: u64 = 128 << 20;
/// In base64, it still fits a function's request.
const UPLOAD_PART_BYTES: u64 = 4_000_000;
const UPLOAD_ROOM_BYTES: i64 = 4 << 30;
/// A small upload counts as this much, which bounds their number.
const LEAST_CHARGE_BYTES: u64 = 1 << 20;
/// Each is a write in the transaction that admits the job.
const MAX_JOB_UPLOADS: usize = 32;
/// After its last use.
const UPLOAD_LIFE: Duration = Duration::from_hours(7 * 24);
/// One that was used more recently is not dropped to make room: its job may be on the way.
const UPLOAD_GRACE: Duration = Duration::from_hours(1);
/// A use is noted no more often, so that the jobs of a batch do not contend for one item.
const NOTE_USE_EVERY: Duration = Duration::from_mins(10);
const LOOK_AGAIN_AFTER: Duration = Duration::from_hours(24);
const CLEARED_AT_ONCE: usize = 100;

/// Why a request about an upload, or a job that names one, is refused.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UploadRefusal {
    #[error("an upload is named by its SHA-256, as 64 lower-case hex digits")]
    NotAHash,
    #[error(
        "an upload is limited to {}; give a larger input by URL, S3, IPFS or a vault",
        format_bytes(MAX_UPLOAD_BYTES)
    )]
    TooLarge,
    #[error(
        "this address's {} for uploads is taken by inputs of unfinished or recent jobs; wait for them, or delete some",
        format_bytes(UPLOAD_ROOM_BYTES.unsigned_abs())
    )]
    NoRoom,
    #[error("this address has no upload with the SHA-256 {0}: it was never completed, or has expired; upload it again")]
    Missing(String),
    #[error("the upload has no part {0}; parts count from 0")]
    NoSuchPart(u64),
    #[error("part {index} must have {size} bytes")]
    WrongPartSize { index: u64, size: u64 },
    #[error("part {0} has not arrived")]
    Incomplete(u64),
    #[error("the parts that arrived have the SHA-256 {0}; send them again, from a file that does not change")]
    OtherContent(String),
    #[error("an unfinished job needs this upload; stop the job first")]
    InUse,
    #[error("a job may have {MAX_JOB_UPLOADS} uploaded inputs; put the files into one folder")]
    TooMany,
    #[error("{PARAMETERS_PATH} must be small enough to go with the job, since data owners are shown its content")]
    Parameters,
}

/// How far an upload is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UploadProgress {
    /// It is whole and has its hash, so jobs may name it.
    pub stored: bool,
    /// Of each part but the last.
    pub part_bytes: u64,
}

/// The stored parts of one upload.
pub struct UploadParts<'a> {
    orchestrator: &'a Orchestrator,
    upload: InputUpload,
}

type Verdict<T> = Result<Result<T, UploadRefusal>, Error>;

impl InputUpload {
    fn progress(&self) -> UploadProgress {
        UploadProgress { stored: self.stage == UploadStage::Stored, part_bytes: UPLOAD_PART_BYTES }
    }

    fn prefix(&self) -> String {
        format!("inputs/{}", self.id)
    }

    fn part_key(&self, index: u64) -> String {
        format!("{}/{index}", self.prefix())
    }

    fn part_count(&self) -> u64 {
        self.size.div_ceil(UPLOAD_PART_BYTES)
    }
}

impl UploadParts<'_> {
    pub fn count(&self) -> u64 {
        self.upload.part_count()
    }

    pub async fn read(&self, index: u64) -> Result<Vec<u8>, blobs::Error> {
        blobs::collect(self.orchestrator.blobs.get(&self.upload.part_key(index), None).await?).await
    }
}

fn is_sha256(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

impl Orchestrator {
    /// Takes room for an upload. If `owner` has it already, nothing need be sent.
    pub async fn begin_upload(&self, owner: Address, sha256: &str, size: u64) -> Verdict<UploadProgress> {
        if !is_sha256(sha256) {
            return Ok(Err(UploadRefusal::NotAHash));
        }
        if size > MAX_UPLOAD_BYTES {
            return Ok(Err(UploadRefusal::TooLarge));
        }
        for round in 0..CONFLICT_ROUNDS {
            let begun = match self.store.input_upload(owner, sha256).await? {
                Some(known) if known.stage == UploadStage::Stored => self.note_use(known).await?,
                Some(known) if known.stage == UploadStage::Open && known.size == size => self.note_use(known).await?,
                Some(unusable) => {
                    self.remove_upload(unusable).await?;
                    continue;
                }
                None => {
                    let upload = self.new_upload(owner, sha256, size);
                    match self.store.add_input_upload(&upload, UPLOAD_ROOM_BYTES).await? {
                        Ok(()) => Some(upload),
                        Err(Conflict::QuotaFull) if !self.make_room(owner, upload.charge).await? => {
                            return Ok(Err(UploadRefusal::NoRoom));
                        }
                        Err(_) => None,
                    }
                }
            };
            match begun {
                Some(upload) => return Ok(Ok(upload.progress())),
                None => self.clock.back_off(round).await,
            }
        }
        Err(Error::Contended)
    }

    /// A part may come again, until the upload is stored. Then it is ignored.
    pub async fn put_upload_part(
        &self,
        owner: Address,
        sha256: &str,
        index: u64,
        part: Bytes,
    ) -> Verdict<UploadProgress> {
        let upload = match self.find_upload(owner, sha256).await? {
            Ok(upload) if upload.stage == UploadStage::Open => upload,
            other => return Ok(other.map(|upload| upload.progress())),
        };
        if index >= upload.part_count() {
            return Ok(Err(UploadRefusal::NoSuchPart(index)));
        }
        let size = UPLOAD_PART_BYTES.min(upload.size - index * UPLOAD_PART_BYTES);
        if part.len() as u64 != size {
            return Ok(Err(UploadRefusal::WrongPartSize { index, size }));
        }
        self.blobs.put(&upload.part_key(index), part).await?;
        // A removal may have passed meanwhile, and nothing else would delete this part.
        if !self.find_upload(owner, sha256).await?.is_ok_and(|present| present.id == upload.id) {
            self.blobs.delete_prefix(&upload.prefix()).await?;
            return Ok(Err(UploadRefusal::Missing(upload.sha256)));
        }
        Ok(Ok(upload.progress()))
    }

    /// Hashes the parts. Only then may a job name the upload.
    pub async fn finish_upload(&self, owner: Address, sha256: &str) -> Verdict<UploadProgress> {
        for _ in 0..CONFLICT_ROUNDS {
            let upload = match self.find_upload(owner, sha256).await? {
                Ok(upload) if upload.stage == UploadStage::Open => upload,
                other => return Ok(other.map(|upload| upload.progress())),
            };
            let parts = UploadParts { orchestrator: self, upload };
            let mut hasher = Sha256::new();
            for index in 0..parts.count() {
                match parts.read(index).await {
                    Err(blobs::Error::NotFound) => return Ok(Err(UploadRefusal::Incomplete(index))),
                    part => hasher.update(part?),
                }
            }
            let found = hex::encode(hasher.finalize());
            if found != sha256 {
                return Ok(Err(UploadRefusal::OtherContent(found)));
            }
            let stored = self.used_now(InputUpload { stage: UploadStage::Stored, ..parts.upload });
            if let Some(stored) = self.store.replace_input_upload(stored).await? {
                return Ok(Ok(stored.progress()));
            }
        }
        Err(Error::Contended)
    }

    /// That there is none is no error.
    pub async fn delete_upload(&self, owner: Address, sha256: &str) -> Verdict<()> {
        if !is_sha256(sha256) {
            return Ok(Err(UploadRefusal::NotAHash));
        }
        for _ in 0..CONFLICT_ROUNDS {
            let Some(upload) = self.store.input_upload(owner, sha256).await? else { return Ok(Ok(())) };
            if self.store.is_needed(&upload).await? {
                return Ok(Err(UploadRefusal::InUse));
            }
            self.remove_upload(upload).await?;
        }
        Err(Error::Contended)
    }

    /// Checks that `owner` has each upload that the task names, and keeps them until the job can be admitted.
    pub async fn reserve_uploads(&self, owner: Address, task: &Task) -> Verdict<()> {
        let hashes = task.uploads();
        if hashes.len() > MAX_JOB_UPLOADS {
            return Ok(Err(UploadRefusal::TooMany));
        }
        let mut parameters = task.inputs.iter().filter(|input| input.target == PARAMETERS_PATH);
        if parameters.any(|input| input.uploaded().is_some()) {
            return Ok(Err(UploadRefusal::Parameters));
        }
        for sha256 in hashes {
            if let Err(refusal) = self.reserve_upload(owner, &sha256).await? {
                return Ok(Err(refusal));
            }
        }
        Ok(Ok(()))
    }

    /// For the worker that runs a job of `owner`'s. It must check the hash, since a part may have come late.
    pub async fn open_upload(&self, owner: Address, sha256: &str) -> Verdict<UploadParts<'_>> {
        Ok(self.stored_upload(owner, sha256).await?.map(|upload| UploadParts { orchestrator: self, upload }))
    }

    /// Removes some of the uploads whose time is up. Gives whether more may be waiting.
    pub async fn clear_uploads(&self) -> Result<bool, Error> {
        let now = self.clock.now();
        let due = self.store.due_input_uploads(now, CLEARED_AT_ONCE).await?;
        let is_full = due.len() == CLEARED_AT_ONCE;
        for upload in due {
            if upload.stage == UploadStage::Stored && self.store.is_needed(&upload).await? {
                self.store.replace_input_upload(InputUpload { due: now + LOOK_AGAIN_AFTER, ..upload }).await?;
            } else {
                self.remove_upload(upload).await?;
            }
        }
        Ok(is_full)
    }

    fn new_upload(&self, owner: Address, sha256: &str, size: u64) -> InputUpload {
        let now = self.clock.now();
        InputUpload {
            owner,
            sha256: sha256.to_owned(),
            id: random_hex::<16>(),
            size,
            charge: size.max(LEAST_CHARGE_BYTES).cast_signed(),
            stage: UploadStage::Open,
            used_at: now,
            due: now + UPLOAD_LIFE,
            revision: new_token(),
        }
    }

    fn used_now(&self, upload: InputUpload) -> InputUpload {
        let now = self.clock.now();
        InputUpload { used_at: now, due: now + UPLOAD_LIFE, ..upload }
    }

    /// `None` if it has changed since it was read.
    async fn note_use(&self, upload: InputUpload) -> Result<Option<InputUpload>, Error> {
        if self.clock.now().since(upload.used_at) < NOTE_USE_EVERY {
            return Ok(Some(upload));
        }
        Ok(self.store.replace_input_upload(self.used_now(upload)).await?)
    }

    async fn find_upload(&self, owner: Address, sha256: &str) -> Verdict<InputUpload> {
        if !is_sha256(sha256) {
            return Ok(Err(UploadRefusal::NotAHash));
        }
        let found = self.store.input_upload(owner, sha256).await?;
        let found = found.filter(|upload| upload.stage != UploadStage::Removing);
        Ok(found.ok_or_else(|| UploadRefusal::Missing(sha256.to_owned())))
    }

    async fn stored_upload(&self, owner: Address, sha256: &str) -> Verdict<InputUpload> {
        Ok(match self.find_upload(owner, sha256).await? {
            Ok(upload) if upload.stage == UploadStage::Open => Err(UploadRefusal::Missing(upload.sha256)),
            other => other,
        })
    }

    async fn reserve_upload(&self, owner: Address, sha256: &str) -> Verdict<()> {
        for _ in 0..CONFLICT_ROUNDS {
            let upload = match self.stored_upload(owner, sha256).await? {
                Ok(upload) => upload,
                Err(refusal) => return Ok(Err(refusal)),
            };
            if self.note_use(upload).await?.is_some() {
                return Ok(Ok(()));
            }
        }
        Err(Error::Contended)
    }

    /// Drops the least recently used uploads that no job needs, until `wanted` bytes are free. Gives whether they are.
    async fn make_room(&self, owner: Address, wanted: i64) -> Result<bool, Error> {
        let mut uploads = self.store.input_uploads_of(owner).await?;
        uploads.sort_by_key(|upload| upload.used_at);
        let mut free = UPLOAD_ROOM_BYTES - uploads.iter().map(|upload| upload.charge).sum::<i64>();
        for upload in uploads {
            if free >= wanted || self.clock.now().since(upload.used_at) < UPLOAD_GRACE {
                break;
            }
            if !self.store.is_needed(&upload).await? {
                free += upload.charge;
                self.remove_upload(upload).await?;
            }
        }
        Ok(free >= wanted)
    }

    /// It does nothing if the upload was used since it was read. If it is cut short, the upload is due at once.
    async fn remove_upload(&self, upload: InputUpload) -> Result<(), Error> {
        let marked = match upload.stage {
            UploadStage::Removing => Some(upload),
            UploadStage::Open | UploadStage::Stored => {
                let marked = InputUpload { stage: UploadStage::Removing, due: self.clock.now(), ..upload };
                self.store.replace_input_upload(marked).await?
            }
        };
        let Some(upload) = marked else { return Ok(()) };
        self.blobs.delete_prefix(&upload.prefix()).await?;
        Ok(self.store.forget_input_upload(&upload).await?)
    }
}
