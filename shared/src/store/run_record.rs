//! The data owners' record of one job: what it was admitted with, their decisions, and what others have received.
//! Nothing deletes or expires it.

use serde::{Deserialize, Serialize};

use super::table::{Guard, Item, Key, Query};
use super::{Changes, Conflict, Error, Page, Store, decode, encode};
use crate::crypto::{Sealed, sha256_hex};
use crate::job::{Decision, Disclosure, Job, JobId, RunRecord};

const ADMISSION: &str = "admission";
const DECISION: &str = "decision#";
const RECEIVED: &str = "received#";
const CONFLICT_ROUNDS: usize = 32;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct StoredRun {
    pub(crate) summary: Sealed<RunRecord>,
    /// The key of the blob with the whole record, if the summary is shorter.
    pub(crate) whole: Option<String>,
}

fn partition(job: JobId, version: u32) -> String {
    format!("record#{job}#v{version}")
}

impl Changes {
    pub(crate) fn save_run_record(&mut self, job: &Job, record: &StoredRun) {
        self.insert(Key::new(partition(job.id, job.version), ADMISSION), record);
    }

    pub(crate) fn save_decision(&mut self, job: &Job, decision: &Decision) {
        let sort = format!("{DECISION}{:015}-{}-{}", decision.at.millis(), decision.by, decision.verdict);
        self.put(Key::new(partition(job.id, job.version), sort), decision, Guard::None, Conflict::Stale, |_| {});
    }
}

impl Store {
    pub(crate) async fn stored_run(&self, job: JobId, version: u32) -> Result<Option<StoredRun>, Error> {
        self.read(Key::new(partition(job, version), ADMISSION)).await
    }

    /// What the job's data owners decided, oldest first.
    pub async fn decisions(&self, job: JobId, version: u32) -> Result<Vec<Decision>, Error> {
        self.read_all(Query::new(partition(job, version), DECISION)).await
    }

    /// What has been sent of the job, by recipient. With `to`, only to that one.
    pub async fn disclosures(
        &self,
        job: JobId,
        version: u32,
        to: Option<&str>,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<Disclosure>, Error> {
        let prefix = format!("{RECEIVED}{}", to.map(|to| format!("{to}#")).unwrap_or_default());
        self.page(Query::new(partition(job, version), prefix), after, limit).await
    }

    /// Adds to what the recipient has had. It writes nothing if they have had all of this before.
    pub async fn record_disclosure(&self, job: JobId, new: &Disclosure) -> Result<(), Error> {
        // A program chooses its files' names, so they stay out of keys.
        let what = new.path.as_ref().map_or_else(|| "-".to_owned(), |path| format!("{:.32}", sha256_hex(path)));
        let sort = format!("{RECEIVED}{}#{}#{what}", new.to, new.execution);
        let key = Key::new(partition(job, new.execution.version), sort);
        for _ in 0..CONFLICT_ROUNDS {
            let item = self.item(key.clone()).await?;
            let stored: Option<Disclosure> = item.as_ref().map(decode).transpose()?;
            let mut all = stored.clone().unwrap_or_else(|| new.clone());
            all.add(&new.ranges);
            if stored.as_ref() == Some(&all) {
                return Ok(());
            }
            let revision = item.map_or(0, |item| item.revision);
            let next = Item { revision: revision + 1, ..encode(key.clone(), &all)? };
            if self.put(next, Guard::read_at(revision)).await? {
                return Ok(());
            }
        }
        Err(Error::Unavailable("the record of what was sent kept changing".into()))
    }
}
