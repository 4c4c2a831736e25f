//! What a data owner can do to a job on their data: review its results, or stop it.

use std::ops::Range;

use super::{Error, Orchestrator, Refusal};
use crate::crypto::Address;
use crate::job::{Decision, Ending, Execution, Job, JobId, JobState, Release, ResultFile, Verdict};
use crate::store::{Changes, Page, Trigger};

impl Orchestrator {
    fn awaits(&self, job: &Job, reviewer: Address) -> bool {
        let Some(oversight) = job.oversight.as_ref().filter(|_| job.ending.is_none()) else { return false };
        let is_open = matches!(&oversight.release, Release::InReview { until, .. } if self.clock.now() < *until);
        is_open && oversight.reviewers().contains(&reviewer)
    }

    /// The jobs that wait for this reviewer's word, oldest first.
    pub async fn reviews(&self, reviewer: Address, after: Option<&str>, limit: usize) -> Result<Page<Job>, Error> {
        let mut page = self.store.reviews(reviewer, after, limit).await?;
        page.items.retain(|job| self.awaits(job, reviewer));
        Ok(page)
    }

    /// The job, if it is in review and this is one of its reviewers.
    pub async fn under_review(&self, id: JobId, reviewer: Address) -> Result<Option<Job>, Error> {
        Ok(self.store.job(id).await?.filter(|job| self.awaits(job, reviewer)))
    }

    /// What an execution of a job from [`Self::under_review`] would release.
    pub async fn files_for_review(
        &self,
        job: &Job,
        execution: &Execution,
        places: Range<usize>,
    ) -> Result<Vec<ResultFile>, Error> {
        if job.is_in_review() && execution.id.version == job.version {
            self.manifest(job, execution, places).await
        } else {
            Ok(Vec::new())
        }
    }

    /// Approves, or with an `objection` rejects. `version` is the one that the reviewer looked at.
    pub async fn review(
        &self,
        id: JobId,
        version: u32,
        reviewer: Address,
        objection: Option<&str>,
    ) -> Result<Result<Job, Refusal>, Error> {
        let verdict = if objection.is_some() { Verdict::Rejected } else { Verdict::Approved };
        let decide = |job: &mut Job| {
            if !self.awaits(job, reviewer) || job.version != version {
                return Err(Refusal::NotInReview);
            }
            match (objection, job.oversight.as_mut().map(|oversight| &mut oversight.release)) {
                (None, Some(Release::InReview { approved, .. })) => drop(approved.insert(reviewer)),
                (objection, _) => {
                    job.withhold(&format!("the data owner rejected them ({})", objection.unwrap_or_default()))
                }
            }
            Ok(())
        };
        let decided = self.decide(id, Trigger::Review, (verdict, reviewer, objection), decide).await?;
        // Else a stranger could tell a job that exists from one that does not.
        Ok(decided.map_err(|refusal| if refusal == Refusal::NoSuchJob { Refusal::NotInReview } else { refusal }))
    }

    /// Stops an unfinished job on one of `owner`'s datasets. Unlike its analyst's stop, this releases nothing.
    pub async fn stop_for_owner(
        &self,
        id: JobId,
        version: u32,
        owner: Address,
        reason: Option<&str>,
    ) -> Result<Result<Job, Refusal>, Error> {
        let why =
            format!("stopped by the data owner{}", reason.map(|reason| format!(" ({reason})")).unwrap_or_default());
        let stop = |job: &mut Job| {
            if job.stakes_of(owner).next().is_none() {
                return Err(Refusal::NoSuchJob);
            }
            if job.version != version {
                return Err(Refusal::WrongVersion(job.version));
            }
            if job.awaits_release() {
                job.ending = Some(Ending { state: JobState::Stopped, reason: why.clone() });
                job.withhold(&why);
            }
            // The owner must not be told that a job was stopped whose results have left.
            if job.release() == Some(&Release::Released) { Err(Refusal::WrongState(job.state)) } else { Ok(()) }
        };
        self.decide(id, Trigger::JobCancel, (Verdict::Stopped, owner, reason), stop).await
    }

    /// Changes the job, and records who decided so in the same transaction.
    async fn decide(
        &self,
        id: JobId,
        trigger: Trigger,
        (verdict, by, reason): (Verdict, Address, Option<&str>),
        edit: impl Fn(&mut Job) -> Result<(), Refusal>,
    ) -> Result<Result<Job, Refusal>, Error> {
        let decision = Decision { verdict, by, at: self.clock.now(), reason: reason.map(str::to_owned) };
        let record = |job: &Job, changes: &mut Changes| {
            changes.save_decision(job, &decision);
            changes.close_review(by, job);
        };
        self.change_with(id, trigger, &format!("{verdict} by {by}"), edit, record).await
    }
}
