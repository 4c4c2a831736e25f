//! Names, each of which stands for the newest of some jobs: an analyst's own, and the id of a restarted Ocean job.

use super::table::{Guard, Key};
use super::{Changes, Conflict, Error, Store, decode, keys};
use crate::Timestamp;
use crate::crypto::Address;
use crate::job::{Job, JobId, JobState};

/// A name, as it was read.
pub(crate) struct Name {
    key: Key,
    /// `None` if it has never been used.
    revision: Option<u64>,
    pub(crate) job: Option<Job>,
}

impl Changes {
    /// Refused if the name has moved since it was read.
    pub(crate) fn give_name(&mut self, name: &Name, job: JobId) {
        let guard = name.revision.map_or(Guard::Absent, Guard::Revision);
        let revision = name.revision.map_or(0, |revision| revision + 1);
        self.put(name.key.clone(), &job, guard, Conflict::Stale, |item| item.revision = revision);
    }

    /// Refused if a message that is later in order has been admitted under the name meanwhile.
    pub(crate) fn save_message_order(&mut self, name: &Name, order: Timestamp, now: Timestamp) {
        // At a fixed width, since the guard compares text. Messages of the same second go by their arrival.
        let place = format!("{:020}-{:020}", order.millis(), now.millis());
        self.put(keys::message_order(&name.key), &place, Guard::Below, Conflict::Stale, |_| {});
    }
}

impl Store {
    async fn name_at(&self, key: Key) -> Result<Name, Error> {
        let Some(item) = self.item(key.clone()).await? else { return Ok(Name { key, revision: None, job: None }) };
        Ok(Name { key, revision: Some(item.revision), job: self.job(decode(&item)?).await? })
    }

    pub(crate) async fn job_name(&self, owner: Address, namespace: &str, name: &str) -> Result<Name, Error> {
        self.name_at(keys::name(owner, namespace, name)).await
    }

    /// The newest of the owner's jobs with this name.
    pub async fn job_named(&self, owner: Address, namespace: &str, name: &str) -> Result<Option<Job>, Error> {
        Ok(self.job_name(owner, namespace, name).await?.job)
    }

    /// The order of the latest queued message that was admitted under the name.
    pub(crate) async fn message_order(&self, name: &Name) -> Result<Option<Timestamp>, Error> {
        let place: Option<String> = self.read(keys::message_order(&name.key)).await?;
        Ok(place.and_then(|place| place.split('-').next()?.parse().ok()).map(Timestamp::from_millis))
    }

    /// The name that the runs of an Ocean job share. It stands for `job` itself until that is restarted.
    pub(crate) async fn ocean_name(&self, job: Job) -> Result<Name, Error> {
        let mut name = self.name_at(keys::newest_run(job.ocean_id())).await?;
        name.job.get_or_insert(job);
        Ok(name)
    }

    /// The newest run of an Ocean job, which is the job itself unless it has been restarted.
    pub async fn newest_run(&self, job: Job) -> Result<Job, Error> {
        if job.ocean.is_none() || !matches!(job.state, JobState::Stopped | JobState::Failed) {
            return Ok(job);
        }
        Ok(self.name_at(keys::newest_run(job.ocean_id())).await?.job.unwrap_or(job))
    }
}
