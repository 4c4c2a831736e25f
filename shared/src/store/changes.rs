//! Writes that are committed together.

use std::time::Duration;

use serde::Serialize;

use super::records::{DeadLetter, Evaluation, RequestRecord, Slot, StoredTask};
use super::table::{Guard, Item, Key, MAX_WRITES, TableError, Write};
use super::{Error, Store, encode, keys};
use crate::Timestamp;
use crate::crypto::Address;
use crate::job::{Event, Execution, HandoverState, Hold, Job, JobId, Seat};

/// How long a request id is remembered. It outlasts SQS's 14 days, and so any repeat of a queued request.
const REQUEST_MEMORY: Duration = Duration::from_secs(30 * 86_400);
const DEAD_LETTER_MEMORY: Duration = Duration::from_secs(14 * 86_400);
/// Far longer than a publication is ever put off.
const HANDOVER_MEMORY: Duration = Duration::from_secs(90 * 86_400);
/// A slow consumer may take the slot for an evaluation that was acked meanwhile, and die. No ack then frees it.
const SLOT_MEMORY: Duration = Duration::from_secs(86_400);

/// Why a commit was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conflict {
    /// Something changed since it was read.
    Stale,
    SlotLost,
    QuotaFull,
    AgreementBusy,
    SeatsFull,
    /// With the budget that would be passed.
    JobBudget(u64),
    ByteBudget(u64),
}

#[derive(Default)]
pub(crate) struct Changes {
    writes: Vec<Write>,
    /// For each write, what its refusal would mean.
    meanings: Vec<Conflict>,
    error: Option<Error>,
    /// To be announced once they are committed.
    pub(crate) evaluations: Vec<Evaluation>,
}

impl Changes {
    pub(crate) fn room(&self) -> usize {
        MAX_WRITES.saturating_sub(self.writes.len())
    }

    pub(super) fn push(&mut self, write: Write, meaning: Conflict) {
        self.writes.push(write);
        self.meanings.push(meaning);
    }

    pub(super) fn fail(&mut self, error: Error) {
        self.error = Some(error);
    }

    pub(super) fn put(
        &mut self,
        key: Key,
        record: &impl Serialize,
        guard: Guard,
        meaning: Conflict,
        fill: impl FnOnce(&mut Item),
    ) {
        match encode(key, record) {
            Ok(mut item) => {
                fill(&mut item);
                self.push(Write::Put(item, guard), meaning);
            }
            Err(error) => self.fail(error),
        }
    }

    pub(super) fn insert(&mut self, key: Key, record: &impl Serialize) {
        self.put(key, record, Guard::Absent, Conflict::Stale, |_| {});
    }

    /// Removing a key twice is one write, as a transaction may name it only once.
    pub(super) fn remove(&mut self, key: Key) {
        if self.writes.iter().all(|write| *write.key() != key) {
            self.push(Write::Delete(key, Guard::None), Conflict::Stale);
        }
    }

    /// Conditional on the revision that was read, which it then raises.
    pub(crate) fn save_job(&mut self, job: &mut Job, events: &[Event]) {
        let guard = Guard::read_at(job.revision);
        if job.revision == 0 {
            self.insert(keys::listing(job.owner, job.created_at, job.id), &job.id);
        }
        job.revision += 1;
        self.put(keys::job(job.id), job, guard, Conflict::Stale, |item| item.revision = job.revision);
        if !events.is_empty() {
            self.insert(keys::events(job.id, job.revision), &events);
        }
    }

    pub(crate) fn save_task(&mut self, job: &Job, task: &StoredTask) {
        self.insert(keys::task(job.id, job.task_version), task);
    }

    pub(crate) fn remove_task(&mut self, job: &Job) {
        self.remove(keys::task(job.id, job.task_version));
    }

    /// Conditional on the revision that was read, which it then raises.
    pub(crate) fn save_execution(&mut self, execution: &mut Execution) {
        self.save_execution_listed(execution, None);
    }

    /// While it is pending it is listed in the inbox of its node or, if it has none, in that of `shortcut`.
    pub(crate) fn save_execution_listed(&mut self, execution: &mut Execution, shortcut: Option<String>) {
        let guard = Guard::read_at(execution.revision);
        execution.revision += 1;
        self.put(keys::execution(keys::OPEN, execution.job, execution.id), execution, guard, Conflict::Stale, |item| {
            item.revision = execution.revision;
            item.due = execution.due().map(|at| keys::due(execution.job, at));
            item.inbox = execution.node.clone().or(shortcut).filter(|_| execution.is_pending());
        });
    }

    /// For a job that is about to get its next version. What this one has yet to publish needs its record.
    pub(crate) fn keep_for_handover(&mut self, job: &Job, now: Timestamp) {
        let is_pending = job.handover.as_ref().is_some_and(|handover| handover.state == HandoverState::Pending);
        if is_pending && job.state.is_final() {
            self.put(keys::handover(job.id, job.version), job, Guard::None, Conflict::Stale, |item| {
                item.expires = Some(now + HANDOVER_MEMORY);
            });
        }
    }

    pub(crate) fn remove_handover(&mut self, job: &Job) {
        self.remove(keys::handover(job.id, job.version));
    }

    pub(crate) fn close_execution(&mut self, execution: &Execution) {
        let key = |prefix| keys::execution(prefix, execution.job, execution.id);
        self.push(Write::Delete(key(keys::OPEN), Guard::Revision(execution.revision)), Conflict::Stale);
        self.insert(key(keys::CLOSED), execution);
    }

    /// Refused if the job already has an evaluation with this id.
    pub(crate) fn add_evaluation(&mut self, evaluation: Evaluation) {
        self.put_evaluation(evaluation, Guard::Absent);
    }

    /// Refused if it was acked meanwhile, or another sweeper got there first.
    pub(crate) fn resend_evaluation(&mut self, mut evaluation: Evaluation) {
        let guard = Guard::Revision(u64::from(evaluation.resends));
        evaluation.resends += 1;
        self.put_evaluation(evaluation, guard);
    }

    fn put_evaluation(&mut self, evaluation: Evaluation, guard: Guard) {
        self.put(keys::evaluation(evaluation.job, &evaluation.id), &evaluation, guard, Conflict::Stale, |item| {
            item.revision = u64::from(evaluation.resends);
            item.due = Some(keys::due(evaluation.job, evaluation.resend_at));
        });
        self.evaluations.push(evaluation);
    }

    pub(crate) fn remove_evaluation(&mut self, job: JobId, id: &str) {
        self.remove(keys::evaluation(job, id));
    }

    /// `held` is the token that the slot must have now.
    pub(crate) fn save_slot(&mut self, job: JobId, slot: &Slot, held: Option<u64>) {
        let guard = held.map_or(Guard::Absent, Guard::Revision);
        self.put(keys::slot(job), slot, guard, Conflict::SlotLost, |item| {
            item.revision = slot.token;
            item.expires = Some(slot.until + SLOT_MEMORY);
        });
    }

    pub(crate) fn free_slot(&mut self, job: JobId, held: Option<u64>) {
        self.push(Write::Delete(keys::slot(job), held.map_or(Guard::None, Guard::Revision)), Conflict::SlotLost);
    }

    pub(crate) fn take_holds(&mut self, job: &Job, quota: Option<u32>) {
        for hold in &job.holds {
            match hold {
                Hold::Quota => {
                    let add = Write::Add { key: keys::quota(job.owner), amount: 1, ceiling: quota.map(i64::from) };
                    self.push(add, Conflict::QuotaFull);
                }
                Hold::Agreement(payment) => {
                    self.put(keys::agreement(*payment), &job.id, Guard::Absent, Conflict::AgreementBusy, |_| {});
                }
            }
        }
    }

    /// Takes nothing, but is refused where [`Self::take_holds`] would be for a full quota.
    pub(crate) fn expect_room(&mut self, owner: Address, quota: u32) {
        let ceiling = Some(i64::from(quota) - 1);
        self.push(Write::Add { key: keys::quota(owner), amount: 0, ceiling }, Conflict::QuotaFull);
    }

    pub(crate) fn release_holds(&mut self, job: &Job) {
        for hold in &job.holds {
            match hold {
                Hold::Quota => {
                    self.push(Write::Add { key: keys::quota(job.owner), amount: -1, ceiling: None }, Conflict::Stale)
                }
                Hold::Agreement(payment) => self.remove(keys::agreement(*payment)),
            }
        }
    }

    pub(crate) fn take_seat(&mut self, environment: &str, seat: Seat) {
        self.push(
            Write::Add { key: keys::seats(environment), amount: 1, ceiling: Some(seat.of.into()) },
            Conflict::SeatsFull,
        );
    }

    pub(crate) fn free_seats(&mut self, environment: &str, seats: usize) {
        if let Ok(seats @ 1..) = i64::try_from(seats) {
            self.push(Write::Add { key: keys::seats(environment), amount: -seats, ceiling: None }, Conflict::Stale);
        }
    }

    /// An acceptance may replace a rejection, and nothing replaces an acceptance.
    pub(crate) fn save_request(
        &mut self,
        owner: Address,
        id: &str,
        record: &RequestRecord,
        replaces: bool,
        now: Timestamp,
    ) {
        let guard = if replaces { Guard::Revision(0) } else { Guard::Absent };
        self.put(keys::request(owner, id), record, guard, Conflict::Stale, |item| {
            item.revision = u64::from(matches!(record, RequestRecord::Accepted { .. }));
            item.expires = Some(now + REQUEST_MEMORY);
        });
    }

    /// Refused if the request has been accepted.
    pub(crate) fn remove_rejection(&mut self, owner: Address, id: &str) {
        self.push(Write::Delete(keys::request(owner, id), Guard::Revision(0)), Conflict::Stale);
    }

    pub(crate) fn save_dead_letter(&mut self, letter: &DeadLetter) {
        self.put(Key::new(keys::DEAD_LETTERS, &letter.id), letter, Guard::None, Conflict::Stale, |item| {
            item.expires = Some(letter.at + DEAD_LETTER_MEMORY);
        });
    }

    pub(crate) fn remove_dead_letter(&mut self, id: &str) {
        self.remove(Key::new(keys::DEAD_LETTERS, id));
    }
}

impl Store {
    /// The inner error is a refusal, after which nothing was written. After the outer one, that is not known.
    pub(crate) async fn commit(&self, changes: &mut Changes) -> Result<Result<(), Conflict>, Error> {
        if let Some(error) = changes.error.take() {
            return Err(error);
        }
        match self.table.write(&changes.writes).await {
            Ok(()) => Ok(Ok(())),
            Err(TableError::Refused(index)) => Ok(Err(changes.meanings.get(index).copied().unwrap_or(Conflict::Stale))),
            Err(error) => Err(error.into()),
        }
    }
}
