//! Watches every committed write, and holds the invariants that must be true at all times.

use std::collections::BTreeMap;

use divebell_shared::job::{Cause, Execution, ExecutionId, Job, JobId, JobState, JobType, Phase};
use divebell_shared::store::table::{Key, Write};

use super::actors::engine_outage;
use super::{FREE_RUNS, MAX_ATTEMPTS, QUOTA, SEATS};

#[derive(Default)]
pub(super) struct Ledger {
    /// In order of admission.
    pub(super) jobs: Vec<Job>,
    pub(super) open: BTreeMap<Key, Execution>,
    pub(super) closed: BTreeMap<(JobId, ExecutionId), Execution>,
    /// In order of arrival.
    pub(super) letters: Vec<Key>,
    pub(super) letters_ever: usize,
    pub(super) free_retries: usize,
    counts: BTreeMap<Key, i64>,
    pub(super) first_breach: Option<String>,
}

impl Ledger {
    pub(super) fn breach(&mut self, what: String) {
        self.first_breach.get_or_insert(what);
    }

    pub(super) fn require(&mut self, holds: bool, rule: &str, subject: &impl std::fmt::Debug) {
        if !holds {
            self.breach(format!("{rule}: {subject:?}"));
        }
    }

    pub(super) fn open_of(&self, job: &Job) -> impl Iterator<Item = &Execution> {
        self.open.values().filter(|execution| execution.job == job.id)
    }

    /// Deletions and executions go first, so that the job is judged against the whole transaction.
    pub(super) fn record(&mut self, writes: &[Write]) {
        let mut in_order: Vec<&Write> = writes.iter().collect();
        in_order.sort_by_key(|write| {
            (write.key().sort == "live#job", !write.key().sort.starts_with("closed#"), matches!(write, Write::Put(..)))
        });
        for write in in_order {
            match write {
                Write::Put(item, _) if item.key.sort == "live#job" => {
                    self.save_job(serde_json::from_str(&item.document).unwrap())
                }
                Write::Put(item, _) if item.key.sort.starts_with("live#") => {
                    self.save_open(&item.key, serde_json::from_str(&item.document).unwrap())
                }
                Write::Put(item, _) if item.key.sort.starts_with("closed#") => {
                    self.close(serde_json::from_str(&item.document).unwrap())
                }
                Write::Put(item, _) if item.key.partition == "dead-letters" => {
                    self.letters.push(item.key.clone());
                    self.letters_ever += 1;
                }
                Write::Put(..) => {}
                Write::Delete(key, _) => {
                    self.open.remove(key);
                    self.letters.retain(|letter| letter != key);
                }
                Write::Add { key, amount, .. } => {
                    let count = self.counts.get(key).unwrap_or(&0) + amount;
                    let most = if key.partition.starts_with("environment#") { SEATS } else { QUOTA };
                    self.require((0..=most.into()).contains(&count), "a count stays within its limits", &(key, count));
                    self.counts.insert(key.clone(), count);
                }
            }
        }
    }

    fn save_job(&mut self, job: Job) {
        let Some(index) = self.jobs.iter().position(|known| known.id == job.id) else { return self.jobs.push(job) };
        let before = std::mem::replace(&mut self.jobs[index], job.clone());
        self.require(job.revision == before.revision + 1 && job.version >= before.version, "no write is lost", &job);
        if before.state.is_final() && before.version == job.version {
            let end = |job: &Job| (job.state, job.reason.clone(), job.finished_at, job.last.clone());
            self.require(end(&before) == end(&job), "no final state changes", &(&before, &job));
        }
        self.require(
            job.state.is_final() == job.finished_at.is_some() && !job.reason.is_empty(),
            "an end has a time and a reason",
            &job,
        );
        if job.state == JobState::Failed && job.reason.contains("gave up") {
            let last = job.last.as_ref().filter(|last| met_outage(last) && !has_run(last));
            let is_blamed = last.and_then(Execution::outcome).is_some_and(|end| job.reason.contains(&end.reason));
            self.require(!is_blamed, "no job gives up over an outage before its start", &job);
        }
        if job.state == JobState::Completed && before.state != JobState::Completed {
            let results =
                self.closed.values().filter(|e| e.job == job.id && e.id.version == job.version && has_result(e));
            let expected = if job.rules.job_type == JobType::Ops { job.progress.placed } else { job.rules.count };
            let is_whole =
                results.map(|execution| execution.id.partition).eq(0..expected) && job.rules.job_type.is_finite();
            self.require(is_whole, "a completed job has one result for each partition", &job);
        }
    }

    fn is_batch(&self, execution: &Execution) -> bool {
        self.jobs.iter().any(|job| job.id == execution.job && job.rules.job_type == JobType::Batch)
    }

    fn save_open(&mut self, key: &Key, execution: Execution) {
        let is_sibling = |other: &&Execution| {
            (other.job, other.id.version, other.id.partition)
                == (execution.job, execution.id.version, execution.id.partition)
        };
        match self.open.get(key) {
            Some(before) => {
                let is_forward = before.is_pending()
                    || (before.is_active() && !execution.is_pending() && before.node == execution.node);
                self.require(is_forward, "an execution has one worker and one end", &execution);
            }
            None => {
                let is_done =
                    |earlier: &Execution| earlier.id == execution.id || (self.is_batch(earlier) && has_result(earlier));
                let is_needed = !self.open.values().any(|e| is_sibling(&e))
                    && !self.closed.values().filter(is_sibling).any(is_done);
                self.require(is_needed, "a partition that is live or done gets no execution", &execution);
                if self.is_batch(&execution) {
                    let earlier: Vec<Execution> = self.closed.values().filter(is_sibling).cloned().collect();
                    self.check_attempts(&execution, &earlier);
                }
            }
        }
        self.open.insert(key.clone(), execution);
        let seated = self.open.values().filter(|execution| execution.seated && execution.is_active()).count();
        self.require(seated <= SEATS as usize, "no more paid jobs run than there are seats", &seated);
    }

    fn check_attempts(&mut self, retry: &Execution, earlier: &[Execution]) {
        let failures = earlier.iter().filter(|execution| !met_outage(execution)).count();
        let runs = earlier.iter().filter(|execution| has_run(execution)).count();
        let is_capped = failures < MAX_ATTEMPTS as usize && runs < FREE_RUNS + MAX_ATTEMPTS as usize;
        self.require(is_capped, "attempts are capped", retry);
        if let Some(last) = earlier.last().filter(|last| met_outage(last) && !has_run(last)) {
            self.require(retry.failures == last.failures, "an outage before the start costs no attempt", retry);
            self.free_retries += 1;
        }
    }

    fn close(&mut self, execution: Execution) {
        let before = self.open.values().find(|open| (open.job, open.id) == (execution.job, execution.id));
        let is_kept =
            before.is_some_and(|before| before.outcome().is_none_or(|outcome| Some(outcome) == execution.outcome()));
        self.require(is_kept, "an execution is closed once, with the end that its worker reported", &execution);
        self.closed.insert((execution.job, execution.id), execution);
    }
}

fn has_result(execution: &Execution) -> bool {
    execution.outcome().is_some_and(|outcome| outcome.cause == Cause::Exited)
}

fn has_run(execution: &Execution) -> bool {
    execution.began(Phase::Running).is_some()
}

fn met_outage(execution: &Execution) -> bool {
    execution.outcome().is_some_and(|outcome| *outcome == engine_outage().outcome(outcome.at))
}
