//! Uploaded inputs, the jobs that use them, and the room that each address has taken.

use serde::{Deserialize, Serialize};

use super::table::{Guard, Index, Item, Key, MAX_WRITES, Query, Write};
use super::{Changes, Conflict, Error, Store, decode, encode, new_token};
use crate::Timestamp;
use crate::crypto::Address;
use crate::job::{Job, JobId, Task};

const SHARD: &str = "uploads";
const UPLOAD: &str = "upload#";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum UploadStage {
    Open,
    Stored,
    /// No job may take it any more, and its parts are being deleted.
    Removing,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct InputUpload {
    pub(crate) owner: Address,
    pub(crate) sha256: String,
    /// Names its parts, so that a late deletion cannot touch a later upload of the same bytes.
    pub(crate) id: String,
    pub(crate) size: u64,
    /// What it counts against its owner's room.
    pub(crate) charge: i64,
    pub(crate) stage: UploadStage,
    pub(crate) used_at: Timestamp,
    /// When to see whether it can go.
    pub(crate) due: Timestamp,
    pub(crate) revision: u64,
}

impl InputUpload {
    fn key(&self) -> Key {
        upload_key(self.owner, &self.sha256)
    }

    fn item(&self) -> Result<Item, Error> {
        Ok(Item { revision: self.revision, due: Some((SHARD.into(), self.due)), ..encode(self.key(), self)? })
    }
}

/// That a job was admitted with an upload.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Use {
    job: JobId,
    task_version: u32,
}

fn partition(owner: Address) -> String {
    format!("uploads#{}", hex::encode(owner.0))
}

fn upload_key(owner: Address, sha256: &str) -> Key {
    Key::new(partition(owner), format!("{UPLOAD}{sha256}"))
}

fn room_key(owner: Address) -> Key {
    Key::new(partition(owner), "bytes")
}

fn uses_prefix(sha256: &str) -> String {
    format!("use#{sha256}#")
}

impl Changes {
    /// Keeps the task's uploads for as long as the job is unfinished.
    pub(crate) fn use_uploads(&mut self, job: &Job, task: &Task) {
        for sha256 in task.uploads() {
            let key = Key::new(partition(job.owner), format!("{}{}", uses_prefix(&sha256), job.id));
            self.put(key, &Use { job: job.id, task_version: job.task_version }, Guard::None, Conflict::Stale, |_| {});
        }
    }
}

impl Store {
    pub(crate) async fn input_upload(&self, owner: Address, sha256: &str) -> Result<Option<InputUpload>, Error> {
        self.read(upload_key(owner, sha256)).await
    }

    pub(crate) async fn input_uploads_of(&self, owner: Address) -> Result<Vec<InputUpload>, Error> {
        self.read_all(Query::new(partition(owner), UPLOAD)).await
    }

    pub(crate) async fn due_input_uploads(&self, now: Timestamp, limit: usize) -> Result<Vec<InputUpload>, Error> {
        let found: Vec<InputUpload> = self.read_each(self.table.find(Index::Due, SHARD, now, limit).await?).await?;
        Ok(found.into_iter().filter(|upload| upload.due <= now).collect())
    }

    /// Refused as stale if there is one already, and as a full quota if its owner would pass `room`.
    pub(crate) async fn add_input_upload(
        &self,
        upload: &InputUpload,
        room: i64,
    ) -> Result<Result<(), Conflict>, Error> {
        let writes = [
            Write::Put(upload.item()?, Guard::Absent),
            Write::Add { key: room_key(upload.owner), amount: upload.charge, ceiling: Some(room) },
        ];
        Ok(self
            .transact(&writes)
            .await?
            .map_err(|place| if place == 0 { Conflict::Stale } else { Conflict::QuotaFull }))
    }

    /// Gives it at its next revision, or `None` if the stored one has changed since it was read.
    pub(crate) async fn replace_input_upload(&self, upload: InputUpload) -> Result<Option<InputUpload>, Error> {
        let guard = Guard::Revision(upload.revision);
        let next = InputUpload { revision: new_token(), ..upload };
        Ok(self.put(next.item()?, guard).await?.then_some(next))
    }

    /// It does nothing if somebody else has done it.
    pub(crate) async fn forget_input_upload(&self, upload: &InputUpload) -> Result<(), Error> {
        let writes = [
            Write::Delete(upload.key(), Guard::Revision(upload.revision)),
            Write::Add { key: room_key(upload.owner), amount: -upload.charge, ceiling: None },
        ];
        self.transact(&writes).await.map(drop)
    }

    /// Whether an unfinished job has it. Those that have ended are forgotten, so that no call looks at one twice.
    pub(crate) async fn is_needed(&self, upload: &InputUpload) -> Result<bool, Error> {
        let uses = Query::new(partition(upload.owner), uses_prefix(&upload.sha256));
        let query = Query { limit: Some(MAX_WRITES), ..uses };
        loop {
            let items = self.table.query(&query).await?;
            if items.is_empty() {
                return Ok(false);
            }
            let uses = items.iter().map(decode).collect::<Result<Vec<Use>, _>>()?;
            let jobs = self.jobs(&uses.iter().map(|used| used.job).collect::<Vec<_>>()).await?;
            let needs_it = |(used, job): (&Use, Option<Job>)| {
                job.is_some_and(|job| !job.state.is_final() && job.task_version == used.task_version)
            };
            if uses.iter().zip(jobs).any(needs_it) {
                return Ok(true);
            }
            let deletes: Vec<Write> = items.into_iter().map(|item| Write::Delete(item.key, Guard::None)).collect();
            self.table.write(&deletes).await?;
        }
    }
}
