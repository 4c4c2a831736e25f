//! Holds a job that waits against its owners' rules as they are now. The stricter of then and now applies.
//!
//! The scheduler does this before each pass, and is the only one to change the job for it. A worker about to start
//! the job only looks, and leaves it alone until the scheduler has caught up.

use std::time::Duration;

use futures::future::{BoxFuture, try_join_all};

use super::oversight::previewer_fault;
use super::{Error, Orchestrator};
use crate::Timestamp;
use crate::crypto::Address;
use crate::job::{Event, Execution, ExecutionState, Job, Oversight, Release, Stake};
use crate::policy::{Dataset, Denial, OutputPolicy};
use crate::store::{Changes, Conflict, Terms, Trigger};
use crate::vault::VaultName;

const ASSET_TIMEOUT: Duration = Duration::from_secs(10);
/// A job whose assets' rules are out of reach waits this long for them.
const GIVE_UP_AFTER: Duration = Duration::from_hours(24);
/// How often it looks again meanwhile.
pub(super) const RETRY_EVERY: Duration = Duration::from_secs(10);
/// A worker has no catalog, so it goes by the scheduler's check if that is no older than this.
const CHECK_IS_GOOD_FOR: Duration = Duration::from_secs(2);
/// A worker's pauses while it waits for a new check, in milliseconds.
const PAUSES: [u64; 9] = [20, 40, 80, 160, 320, 640, 1280, 2560, 2560];

const NOT_ALLOWED: &str = "the data owner's rules no longer allow this job";

/// Finds an Ocean asset's rules. They are on a chain and in a catalog, of which the orchestrator knows nothing.
pub trait AssetRules: Send + Sync {
    /// The rules of one of the asset's services, for this analyst.
    fn current<'a>(&'a self, did: &'a str, service: &'a str, analyst: Address) -> BoxFuture<'a, CurrentRules>;
}

/// A dataset's rules as they are now.
#[non_exhaustive]
pub enum CurrentRules {
    Found {
        rules: Box<Dataset>,
        /// Some addresses may not use it.
        is_restricted: bool,
    },
    /// It is withdrawn, its rules are invalid, or they refuse the analyst.
    Refused,
    /// An outage keeps them from being read.
    Unreadable,
}

/// What the present rules mean for a job.
enum Finding {
    /// It may go on, under the stricter of each dataset's two policies.
    Allowed {
        stakes: Vec<Stake>,
        is_restricted: bool,
    },
    Refused(String),
    Unreadable,
}

/// What a pass has to know of a recheck.
#[derive(Clone, Copy, Default)]
pub(super) struct Checked {
    /// Nothing may be released, since some rules are out of reach.
    pub(super) is_unreadable: bool,
    /// The job is a contract's, whose request ends at this time.
    pub(super) review_ends_by: Option<Timestamp>,
}

impl Orchestrator {
    /// The output policy that holds for the job now. `None` if its owners no longer allow it, or their rules are out
    /// of reach. It is for what leaves before the job's release.
    pub async fn current_policy(&self, job: &Job, assets: &dyn AssetRules) -> Result<Option<OutputPolicy>, Error> {
        let Some(oversight) = &job.oversight else { return Ok(Some(OutputPolicy::default())) };
        let terms = self.store.terms(job, oversight).await?;
        let Finding::Allowed { stakes, .. } = self.look(job, oversight, &terms, Some(assets)).await? else {
            return Ok(None);
        };
        let now = Oversight { stakes, ..oversight.clone() };
        Ok(objection_to_stricter(oversight, &now, true).is_none().then(|| now.policy()))
    }

    /// Whether any of the job's Ocean assets refuses some addresses.
    pub async fn is_restricted(&self, job: &Job) -> Result<bool, Error> {
        let Some(oversight) = &job.oversight else { return Ok(false) };
        Ok(self.store.terms(job, oversight).await?.is_restricted)
    }

    /// Whether the owners of all its private datasets let its result go on a chain.
    pub async fn may_go_on_chain(&self, job: &Job) -> Result<bool, Error> {
        let Some(oversight) = &job.oversight else { return Ok(true) };
        if oversight.stakes.iter().any(|stake| VaultName::of_dataset(&stake.dataset).is_none()) {
            return Ok(false);
        }
        let terms = Terms { is_public: true, ..self.store.terms(job, oversight).await? };
        Ok(matches!(self.look(job, oversight, &terms, None).await?, Finding::Allowed { .. }))
    }

    /// `None` if the job has changed, and must be read again.
    pub(super) async fn recheck(
        &self,
        job: &Job,
        open: &[Execution],
        assets: Option<&dyn AssetRules>,
    ) -> Result<Option<Checked>, Error> {
        let Some(oversight) = job.oversight.as_ref().filter(|_| job.awaits_release()) else {
            return Ok(Some(Checked::default()));
        };
        let mut terms = self.store.terms(job, oversight).await?;
        let now = self.clock.now();
        match self.look(job, oversight, &terms, assets).await? {
            Finding::Refused(why) => return self.revoke(job, &why).await.map(|()| None),
            Finding::Allowed { stakes, .. } if stakes != oversight.stakes => {
                let stricter = Oversight { stakes, ..oversight.clone() };
                return self.tighten(job, open, oversight, stricter).await.map(|()| None);
            }
            Finding::Allowed { is_restricted, .. } => {
                terms.is_restricted |= is_restricted;
                terms.checked_at = Some(now);
                terms.unreadable_since = None;
            }
            Finding::Unreadable => {
                let since = *terms.unreadable_since.get_or_insert(now);
                if now.since(since) >= GIVE_UP_AFTER {
                    return self.revoke(job, "the data owner's rules could not be read for a day").await.map(|()| None);
                }
            }
        }
        if !terms.services.is_empty() {
            let mut changes = Changes::default();
            changes.save_terms(job, &terms);
            self.commit(changes).await?.ok();
        }
        let review_ends_by = job.total_deadline().filter(|_| terms.is_public);
        Ok(Some(Checked { is_unreadable: terms.unreadable_since.is_some(), review_ends_by }))
    }

    /// Whether a worker may start the job as it has read it. If not, the scheduler has been asked to look at it.
    pub(super) async fn may_start(&self, job: &Job) -> Result<bool, Error> {
        let Some(oversight) = &job.oversight else { return Ok(true) };
        let terms = self.store.terms(job, oversight).await?;
        let finding = self.look(job, oversight, &terms, None).await?;
        let vaults_agree = matches!(finding, Finding::Allowed { stakes, .. } if stakes == oversight.stakes);
        let is_recent = |at: Timestamp| self.clock.now().since(at) <= CHECK_IS_GOOD_FOR;
        let is_readable = terms.unreadable_since.is_none();
        if vaults_agree && (terms.services.is_empty() || (is_readable && terms.checked_at.is_some_and(is_recent))) {
            return Ok(true);
        }
        let evaluation =
            self.evaluation(job.id, "rules".into(), Trigger::JobUpdate, job.rules.priority, self.clock.now());
        self.enqueue(evaluation).await?;
        if !vaults_agree || !is_readable {
            return Ok(false);
        }
        // Handing the offer back would put it at the end of the queue, and its check would be old again by its turn.
        for millis in PAUSES {
            tokio::time::sleep(Duration::from_millis(millis)).await;
            let latest = self.store.terms(job, oversight).await?;
            let is_unchanged = self.store.job(job.id).await?.is_some_and(|stored| stored.oversight == job.oversight);
            if !is_unchanged || latest.unreadable_since.is_some() {
                break;
            }
            if latest.checked_at != terms.checked_at {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Without `assets`, an Ocean asset's rules count as unchanged.
    async fn look(
        &self,
        job: &Job,
        oversight: &Oversight,
        terms: &Terms,
        assets: Option<&dyn AssetRules>,
    ) -> Result<Finding, Error> {
        let reads: Vec<_> = oversight.stakes.iter().map(|stake| self.rules_of(job, stake, terms, assets)).collect();
        let mut stakes = oversight.stakes.clone();
        let mut any_restricted = false;
        let mut any_unreadable = false;
        let mut lists = Vec::new();
        for (stake, current) in stakes.iter_mut().zip(try_join_all(reads).await?) {
            match current {
                None => {}
                Some(CurrentRules::Unreadable) => any_unreadable = true,
                Some(CurrentRules::Refused) => return Ok(Finding::Refused(NOT_ALLOWED.into())),
                Some(CurrentRules::Found { rules, is_restricted }) => {
                    lists.push((stake.owner, rules.credentials.clone()));
                    let Some(policy) = self.policy_if_allowed(job, stake, terms, *rules) else {
                        return Ok(Finding::Refused(NOT_ALLOWED.into()));
                    };
                    stake.policy = policy.strictest(&stake.policy);
                    any_restricted |= is_restricted;
                }
            }
        }
        let is_denied = |reviewer: Address| {
            lists.iter().any(|(owner, list)| *owner != reviewer && list.admit(reviewer) == Err(Denial::Denied))
        };
        if stakes.iter().any(|stake| stake.policy.review.is_some() && is_denied(stake.owner)) {
            return Ok(Finding::Refused(NOT_ALLOWED.into()));
        }
        Ok(match previewer_fault(&stakes) {
            _ if any_unreadable => Finding::Unreadable,
            Some(fault) => Finding::Refused(fault),
            None => Finding::Allowed { stakes, is_restricted: any_restricted },
        })
    }

    /// A dataset that has passed to another owner is refused: they would get neither its review nor its record.
    fn policy_if_allowed(&self, job: &Job, stake: &Stake, terms: &Terms, rules: Dataset) -> Option<OutputPolicy> {
        rules.admits(job.owner, &terms.algorithm, self.config.empty_trust).ok()?;
        if terms.network && !rules.allow_network {
            return None;
        }
        rules.private.filter(|private| private.owner == stake.owner).map(|private| private.output)
    }

    async fn rules_of(
        &self,
        job: &Job,
        stake: &Stake,
        terms: &Terms,
        assets: Option<&dyn AssetRules>,
    ) -> Result<Option<CurrentRules>, Error> {
        if let Some(name) = VaultName::of_dataset(&stake.dataset) {
            let vault = self.store.vault(&name).await?;
            let rules = vault.filter(|vault| !terms.is_public || vault.lets_results_go_on_chain());
            return Ok(Some(match rules.and_then(|vault| vault.policy()) {
                Some(rules) => CurrentRules::Found { rules: Box::new(rules), is_restricted: true },
                None => CurrentRules::Refused,
            }));
        }
        let Some((assets, service)) = assets.zip(terms.services.get(&stake.dataset)) else { return Ok(None) };
        let read = tokio::time::timeout(ASSET_TIMEOUT, assets.current(&stake.dataset, service, job.owner));
        Ok(Some(read.await.unwrap_or(CurrentRules::Unreadable)))
    }

    /// The pass that follows stops the job's executions.
    async fn revoke(&self, before: &Job, why: &str) -> Result<(), Error> {
        let mut job = before.clone();
        job.withhold(why);
        let changes = self.noted(&mut job, why);
        self.commit(changes).await.map(drop)
    }

    async fn tighten(&self, before: &Job, open: &[Execution], old: &Oversight, new: Oversight) -> Result<(), Error> {
        let has_begun = before.has_results() || !open.iter().all(Execution::is_pending);
        if let Some(why) = objection_to_stricter(old, &new, has_begun) {
            return self.revoke(before, &why).await;
        }
        let mut job = Job { oversight: Some(new.clone()), ..before.clone() };
        let mut changes =
            self.noted(&mut job, "the data owner's output policy has changed, and the stricter one holds");
        if let Release::InReview { until, .. } = new.release
            && new.reviewers() != old.reviewers()
        {
            changes.ask_for_reviews(&job, &new, until);
        }
        if !has_begun {
            // A worker may have read the job with the laxer policy. This write makes its claim fail.
            for execution in open {
                let state = ExecutionState::Pending { review_at: self.clock.now() };
                changes.save_execution(&mut Execution { state, ..execution.clone() });
            }
            for (was, stake) in old.stakes.iter().zip(&new.stakes) {
                if was.policy.budget.jobs != stake.policy.budget.jobs {
                    changes.charge_job(&job, stake, was.policy.budget.jobs.is_some());
                }
            }
        }
        match self.commit(changes).await? {
            Err(Conflict::JobBudget(most)) => self.revoke(before, &super::Refusal::JobBudget(most).to_string()).await,
            _ => Ok(()),
        }
    }

    fn noted(&self, job: &mut Job, message: &str) -> Changes {
        let event = Event { at: self.clock.now(), version: job.version, execution: None, message: message.to_owned() };
        let mut changes = Changes::default();
        changes.save_job(job, &[event]);
        changes
    }
}

/// Why the job cannot go on under the stricter policy. Only a worker can screen results, and only as it collects them.
fn objection_to_stricter(old: &Oversight, new: &Oversight, has_begun: bool) -> Option<String> {
    let policy = new.policy();
    if has_begun && policy.needs_more_screening_than(&old.policy()) {
        return Some(
            "the data owner's output policy became stricter after the job had started; submit it again".into(),
        );
    }
    policy.excess(new.tally)
}
