//! Reads of jobs and of what hangs on them.

use serde::{Deserialize, Serialize};

use super::keys::{self, Due};
use super::records::{DeadLetter, Evaluation, RequestRecord, Slot, StoredTask};
use super::table::{Index, Item, Key, Query};
use super::{Error, Store, decode};
use crate::Timestamp;
use crate::crypto::Address;
use crate::job::{Event, Execution, ExecutionId, Job, JobId};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[schemars(rename = "{T}Page")]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Pass it back for the next page. There is none after the last.
    pub next: Option<String>,
}

impl<T> Page<T> {
    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Page<U> {
        Page { items: self.items.into_iter().map(change).collect(), next: self.next }
    }
}

fn decode_some<T: serde::de::DeserializeOwned>(item: Option<Option<Item>>) -> Result<Option<T>, Error> {
    item.flatten().as_ref().map(decode).transpose()
}

impl Store {
    pub async fn job(&self, id: JobId) -> Result<Option<Job>, Error> {
        self.read(keys::job(id)).await
    }

    /// One answer for each id, in order.
    pub async fn jobs(&self, ids: &[JobId]) -> Result<Vec<Option<Job>>, Error> {
        let keys: Vec<Key> = ids.iter().copied().map(keys::job).collect();
        self.table.get(&keys).await?.into_iter().map(|item| decode_some(Some(item))).collect()
    }

    /// A query is no snapshot, so the executions may be older than the job. A plan's guards catch that.
    pub async fn job_with_open(&self, id: JobId) -> Result<Option<(Job, Vec<Execution>)>, Error> {
        let items = self.table.query(&Query::new(keys::of_job(id), keys::LIVE)).await?;
        let Some((job, open)) = items.split_last().filter(|(last, _)| last.key.sort == keys::LIVE_JOB) else {
            return Ok(None);
        };
        Ok(Some((decode(job)?, open.iter().map(decode).collect::<Result<_, _>>()?)))
    }

    /// In order of submission, or the reverse.
    pub async fn jobs_of(
        &self,
        owner: Address,
        newest_first: bool,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<Job>, Error> {
        let query = Query { descending: newest_first, ..Query::new(keys::of_owner(owner), keys::LISTING) };
        let Page { items: ids, next } = self.page(query, after, limit).await?;
        Ok(Page { items: self.jobs(&ids).await?.into_iter().flatten().collect(), next })
    }

    /// By version, partition and attempt. `after` is an execution's place as an earlier page gave it.
    pub async fn closed_executions(
        &self,
        job: JobId,
        version: Option<u32>,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<Execution>, Error> {
        let prefix =
            version.map_or_else(|| keys::CLOSED.to_owned(), |version| format!("{}v{version:06}-", keys::CLOSED));
        self.page(Query::new(keys::of_job(job), prefix), after, limit).await
    }

    /// The cursor of [`Self::closed_executions`] within one version that continues after this execution.
    pub fn cursor_in_version(&self, id: ExecutionId) -> String {
        keys::place_in_version(id)
    }

    /// `limit` counts the job's revisions, each of which may have several events.
    pub async fn history(&self, job: JobId, after: Option<&str>, limit: usize) -> Result<Page<Event>, Error> {
        let page: Page<Vec<Event>> = self.page(Query::new(keys::of_job(job), keys::EVENTS), after, limit).await?;
        Ok(Page { items: page.items.concat(), next: page.next })
    }

    pub async fn dead_letters(&self, after: Option<&str>, limit: usize) -> Result<Page<DeadLetter>, Error> {
        self.page(Query::new(keys::DEAD_LETTERS, ""), after, limit).await
    }

    /// A cursor is a sort key less its prefix, so whatever a caller sends stays inside the query's range.
    pub(super) async fn page<T: serde::de::DeserializeOwned>(
        &self,
        query: Query,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Page<T>, Error> {
        let after = after.map(|cursor| format!("{}{cursor}", query.prefix));
        let query = Query { after, limit: Some(limit.saturating_add(1)), ..query };
        let mut items = self.table.query(&query).await?;
        let has_more = items.len() > limit;
        items.truncate(limit);
        let next = items.last().filter(|_| has_more).and_then(|item| item.key.sort.strip_prefix(&query.prefix));
        Ok(Page { next: next.map(str::to_owned), items: items.iter().map(decode).collect::<Result<_, _>>()? })
    }

    pub(crate) async fn open_execution(&self, job: JobId, id: ExecutionId) -> Result<Option<Execution>, Error> {
        self.read(keys::execution(keys::OPEN, job, id)).await
    }

    /// Open first: an execution moves from open to closed and never back, so this order cannot miss it.
    pub async fn execution(&self, job: JobId, id: ExecutionId) -> Result<Option<Execution>, Error> {
        match self.open_execution(job, id).await? {
            Some(execution) => Ok(Some(execution)),
            None => self.read(keys::execution(keys::CLOSED, job, id)).await,
        }
    }

    /// What a worker needs in order to claim, in one request unless the job has been rerun.
    pub(crate) async fn offer(
        &self,
        job: JobId,
        id: ExecutionId,
    ) -> Result<Option<(Job, Execution, Option<StoredTask>)>, Error> {
        let wanted = [keys::job(job), keys::execution(keys::OPEN, job, id), keys::task(job, id.version)];
        let mut items = self.table.get(&wanted).await?.into_iter();
        let (Some(job), Some(execution)) = (decode_some::<Job>(items.next())?, decode_some(items.next())?) else {
            return Ok(None);
        };
        let task = if job.task_version == id.version { decode_some(items.next())? } else { self.task(&job).await? };
        Ok(Some((job, execution, task)))
    }

    pub(crate) async fn task(&self, job: &Job) -> Result<Option<StoredTask>, Error> {
        self.read(keys::task(job.id, job.task_version)).await
    }

    /// The job as it was at the end of an earlier version, while that version's results wait to be published.
    pub(crate) async fn kept_for_handover(&self, job: JobId, version: u32) -> Result<Option<Job>, Error> {
        self.read(keys::handover(job, version)).await
    }

    pub(crate) async fn evaluation(&self, job: JobId, id: &str) -> Result<Option<Evaluation>, Error> {
        self.read(keys::evaluation(job, id)).await
    }

    pub(crate) async fn evaluations(&self, job: JobId) -> Result<(Vec<Evaluation>, Option<Slot>), Error> {
        let mut items = self.table.query(&Query::new(keys::of_job(job), keys::BROKER)).await?;
        let slot = items.pop_if(|item| item.key.sort == keys::SLOT);
        Ok((items.iter().map(decode).collect::<Result<_, _>>()?, decode_some(Some(slot))?))
    }

    pub(crate) async fn slot(&self, job: JobId) -> Result<Option<Slot>, Error> {
        self.read(keys::slot(job)).await
    }

    /// One answer for each id, in order.
    pub async fn requests(&self, owner: Address, ids: &[String]) -> Result<Vec<Option<RequestRecord>>, Error> {
        let keys: Vec<Key> = ids.iter().map(|id| keys::request(owner, id)).collect();
        self.table.get(&keys).await?.into_iter().map(|item| decode_some(Some(item))).collect()
    }

    pub async fn job_of_request(&self, owner: Address, id: &str) -> Result<Option<Job>, Error> {
        match self.read(keys::request(owner, id)).await? {
            Some(RequestRecord::Accepted { job_id, .. }) => self.job(job_id).await,
            _ => Ok(None),
        }
    }

    /// How many of the environment's limited jobs are running.
    pub async fn seats_taken(&self, environment: &str) -> Result<u64, Error> {
        Ok(self.item(keys::seats(environment)).await?.and_then(|item| item.count.try_into().ok()).unwrap_or_default())
    }

    pub(crate) async fn due(&self, shard: u8, until: Timestamp, limit: usize) -> Result<Vec<Due>, Error> {
        let found = self.table.find(Index::Due, &shard.to_string(), until, limit).await?;
        Ok(found.iter().filter_map(Due::from_key).collect())
    }

    /// The pending executions that are placed on a node.
    pub async fn inbox(&self, node: &str, limit: usize) -> Result<Vec<(JobId, ExecutionId)>, Error> {
        let found = self.table.find(Index::Inbox, node, Timestamp::MAX, limit).await?;
        let execution = |key| if let Due::Execution(job, id) = Due::from_key(key)? { Some((job, id)) } else { None };
        Ok(found.iter().filter_map(execution).collect())
    }
}
