//! Chores: work that is owed at some time and belongs to no request, such as moving a file to the cold tier.
//!
//! A chore is written in the same transaction as its cause, and is deleted once it is done. So it is done at least
//! once, and each must be safe to repeat.

use std::time::Duration;

use futures::lock::Mutex;
use serde::{Deserialize, Serialize};

use super::new_token;
use super::table::{Guard, Index, Item, Key, Write};
use super::{Changes, Conflict, Error, Store, decode, encode};
use crate::Timestamp;
use crate::chain::BridgeRequest;
use crate::job::JobId;
use crate::ocean::asset::Did;
use crate::vault::{Cid, VaultName};

const SHARD: &str = "chores";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Chore {
    Archive { vault: VaultName, cid: Cid },
    SettleUpload { vault: VaultName, id: String },
    HandOver { job: JobId, version: u32 },
    Index { did: Did },
    Bridge(BridgeRequest),
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Record {
    chore: Chore,
    first_due: Timestamp,
    /// What a chore of several steps has done so far. Its form is that chore's own.
    progress: serde_json::Value,
}

impl Record {
    fn item(&self, due: Timestamp, token: u64) -> Result<Item, Error> {
        let item = encode(Key::new(format!("chore#{}", self.chore.id()), "chore"), self)?;
        Ok(Item { revision: token, due: Some((SHARD.to_owned(), due)), ..item })
    }
}

impl Chore {
    /// Made from its cause, so that the same cause twice is one chore.
    pub fn id(&self) -> String {
        match self {
            Self::Archive { vault, cid } => format!("archive#{vault}#{cid}"),
            Self::SettleUpload { id, .. } => format!("upload#{id}"),
            Self::HandOver { job, version } => format!("hand-over#{job}#{version}"),
            Self::Index { did } => format!("index#{did}"),
            Self::Bridge(request) => request.key(),
        }
    }

    pub(super) fn write(self, due: Timestamp, guard: Guard) -> Result<Write, Error> {
        Ok(Write::Put(Record { chore: self, first_due: due, progress: serde_json::Value::Null }.item(due, 0)?, guard))
    }
}

impl Changes {
    pub(crate) fn add_chore(&mut self, chore: Chore, due: Timestamp) {
        match chore.write(due, Guard::None) {
            Ok(write) => self.push(write, Conflict::Stale),
            Err(error) => self.fail(error),
        }
    }
}

/// Names a chore that the index shows as due.
pub struct DueChore(Key);

/// The right to do one chore. Every write is conditional on its token, so one that has lapsed changes nothing.
pub struct ChoreClaim {
    pub chore: Chore,
    pub first_due: Timestamp,
    store: Store,
    token: u64,
    /// With the end of the claim. The lock keeps a renewal from overwriting later progress.
    state: Mutex<(serde_json::Value, Timestamp)>,
}

impl Store {
    /// It does nothing if that chore is owed already.
    pub async fn add_chore(&self, chore: Chore, due: Timestamp) -> Result<(), Error> {
        self.transact(&[chore.write(due, Guard::Absent)?]).await.map(drop)
    }

    /// The earliest first.
    pub async fn due_chores(&self, until: Timestamp, limit: usize) -> Result<Vec<DueChore>, Error> {
        Ok(self.table.find(Index::Due, SHARD, until, limit).await?.into_iter().map(DueChore).collect())
    }

    /// `None` if it is done, or somebody else has it. It falls due again after `lease`, in case its holder dies.
    pub async fn claim_chore(
        &self,
        due: DueChore,
        now: Timestamp,
        lease: Duration,
    ) -> Result<Option<ChoreClaim>, Error> {
        let is_due = |item: &Item| item.due.as_ref().is_some_and(|(_, at)| *at <= now);
        let Some(item) = self.item(due.0).await?.filter(is_due) else { return Ok(None) };
        let (record, token): (Record, _) = (decode(&item)?, new_token());
        let is_ours = self.put(record.item(now + lease, token)?, Guard::Revision(item.revision)).await?;
        let Record { chore, first_due, progress } = record;
        let state = Mutex::new((progress, now + lease));
        Ok(is_ours.then(|| ChoreClaim { chore, first_due, store: self.clone(), token, state }))
    }
}

impl ChoreClaim {
    fn item(&self, (progress, due): &(serde_json::Value, Timestamp), token: u64) -> Result<Item, Error> {
        Record { chore: self.chore.clone(), first_due: self.first_due, progress: progress.clone() }.item(*due, token)
    }

    async fn write(&self, state: &(serde_json::Value, Timestamp), token: u64) -> Result<(), Error> {
        match self.store.put(self.item(state, token)?, Guard::Revision(self.token)).await? {
            true => Ok(()),
            false => Err(Error::Unavailable("the claim on a chore has lapsed".into())),
        }
    }

    /// The default, until something is saved.
    pub async fn progress<T: Default + serde::de::DeserializeOwned>(&self) -> Result<T, Error> {
        let saved = serde_json::from_value::<Option<T>>(self.state.lock().await.0.clone());
        saved.map(Option::unwrap_or_default).map_err(|cause| Error::Malformed { key: self.chore.id(), cause })
    }

    /// It fails if the claim has lapsed, so what follows it is done by the holder alone.
    pub async fn save(&self, progress: &impl Serialize) -> Result<(), Error> {
        let mut state = self.state.lock().await;
        state.0 = serde_json::json!(progress);
        self.write(&state, self.token).await
    }

    pub async fn extend(&self, until: Timestamp) -> Result<(), Error> {
        let mut state = self.state.lock().await;
        state.1 = until;
        self.write(&state, self.token).await
    }

    /// Gives the chore back, to be taken up again at `due`.
    pub async fn postpone(self, due: Timestamp) -> Result<(), Error> {
        let progress = self.state.lock().await.0.clone();
        self.write(&(progress, due), new_token()).await
    }

    pub async fn finish(self) -> Result<(), Error> {
        let key = self.item(&Default::default(), 0)?.key;
        self.store.transact(&[Write::Delete(key, Guard::Revision(self.token))]).await.map(drop)
    }
}
