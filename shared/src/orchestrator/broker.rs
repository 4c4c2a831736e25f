//! The evaluation broker. It promises that every stored evaluation is covered by a pass at least once, and that one
//! evaluation per job is in flight at a time, held by a token in the store.

use std::time::Duration;

use super::{Error, Orchestrator};
use crate::Timestamp;
use crate::job::JobId;
use crate::queue::{Lane, MAX_DELAY, Message, Outgoing, QueueName};
use crate::store::{Changes, Conflict, Evaluation, Slot, Trigger};

/// A far evaluation gets its message this long before it is due: within SQS's delay, with time for a late sweep.
const SEND_AHEAD: Duration = Duration::from_secs(600);

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum HandleError {
    #[error("the evaluation is not in flight")]
    NotInflight,
    #[error("the evaluation is in flight under another handle")]
    ReceiptHandleMismatch,
    #[error("the evaluation's visibility timeout has passed")]
    NackTimeoutReached,
}

/// The right to evaluate one job, until it is acked, nacked or timed out.
#[derive(Clone, Debug)]
pub struct Handle {
    pub job: JobId,
    slot: Slot,
    /// The evaluations that were due when it was issued, its own first. The pass covers them all.
    covered: Vec<String>,
}

#[derive(Debug)]
pub enum Dequeued {
    Granted(Handle),
    /// The message has done its work: the evaluation is gone, or will be woken by another.
    Dropped,
    /// Deliver it again after this long.
    Later(Duration),
    /// It has had all its deliveries.
    Exhausted,
}

impl Dequeued {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Granted(_) => "granted",
            Self::Dropped => "dropped",
            Self::Later(_) => "deferred",
            Self::Exhausted => "exhausted",
        }
    }
}

impl Orchestrator {
    pub fn evaluation(
        &self,
        job: JobId,
        id: String,
        trigger: Trigger,
        priority: i32,
        wait_until: Timestamp,
    ) -> Evaluation {
        let now = self.clock.now();
        let resend_at = self.resend_time(wait_until, 0);
        Evaluation { job, id, trigger, priority, created_at: now, wait_until, resends: 0, resend_at }
    }

    pub(super) fn resend_time(&self, wait_until: Timestamp, resends: u32) -> Timestamp {
        let now = self.clock.now();
        if wait_until.since(now) > MAX_DELAY {
            return wait_until - SEND_AHEAD;
        }
        // Under a backlog the message is only late, and repeats would make that worse.
        wait_until.max(now) + self.config.broker.resend_after.saturating_mul(1 << resends.min(5))
    }

    /// False if the job already has an evaluation with this id.
    pub async fn enqueue(&self, evaluation: Evaluation) -> Result<bool, Error> {
        let mut changes = Changes::default();
        changes.add_evaluation(evaluation);
        Ok(self.commit(changes).await?.is_ok())
    }

    /// Sends a stored evaluation's message, unless it is due too far ahead. A failure is left to the sweeper.
    pub(super) async fn announce(&self, evaluation: &Evaluation) {
        let delay = evaluation.wait_until.since(self.clock.now());
        if delay <= MAX_DELAY {
            crate::telemetry::metrics::EVALUATIONS.add(1, &[("event", "sent")]);
            let body = Message::Evaluate { job: evaluation.job, evaluation: evaluation.id.clone() }.encode();
            self.send(&QueueName::Evaluations(Lane::of(evaluation.priority)), &[Outgoing { body, delay }]).await;
        }
    }

    pub(super) async fn send(&self, queue: &QueueName, messages: &[Outgoing]) {
        if let Err(error) = self.queue.send(queue, messages).await {
            tracing::warn!(%error, "a message was not sent, and is left to the sweeper");
        }
    }

    /// Decides what a delivered message means, and takes the job's slot if it is free.
    pub async fn dequeue(&self, job: JobId, id: &str) -> Result<Dequeued, Error> {
        let (evaluations, slot) = self.store.evaluations(job).await?;
        let now = self.clock.now();
        let Some(evaluation) = evaluations.iter().find(|evaluation| evaluation.id == id) else {
            return Ok(Dequeued::Dropped);
        };
        if evaluation.wait_until > now {
            self.announce(evaluation).await;
            return Ok(Dequeued::Dropped);
        }
        let deliveries = match &slot {
            // The holder's own message is kept, since it is what brings the retry if the holder dies.
            Some(slot) if slot.until > now && slot.evaluation == id => {
                return Ok(Dequeued::Later(slot.until.since(now)));
            }
            // Pending: the holder wakes it after the ack.
            Some(slot) if slot.until > now => return Ok(Dequeued::Dropped),
            Some(slot) if slot.deliveries >= self.config.broker.max_receives => return Ok(Dequeued::Exhausted),
            Some(slot) => slot.deliveries + 1,
            None => 1,
        };
        let until = now + self.config.broker.visibility;
        let taken =
            Slot { token: crate::store::new_token(), evaluation: id.to_owned(), inflight: true, until, deliveries };
        let mut changes = Changes::default();
        changes.save_slot(job, &taken, slot.map(|slot| slot.token));
        if self.commit(changes).await?.is_err() {
            // The winner may hold a copy of this very message, so this one is not given up yet.
            return Ok(Dequeued::Later(Duration::from_secs(1)));
        }
        let others = evaluations.iter().filter(|other| other.id != id && other.wait_until <= now);
        let covered = [evaluation].into_iter().chain(others).map(|evaluation| evaluation.id.clone()).collect();
        Ok(Dequeued::Granted(Handle { job, slot: taken, covered }))
    }

    /// Forgets the evaluation and those it superseded, and frees the slot.
    pub async fn ack(&self, handle: &Handle) -> Result<Result<(), HandleError>, Error> {
        match self.ack_with(handle, Changes::default()).await? {
            Ok(()) => Ok(Ok(())),
            Err(_) => self.handle_error(handle).await.map(Err),
        }
    }

    /// The ack and `changes` are one transaction, so a consumer that has lost the slot writes nothing.
    pub(super) async fn ack_with(&self, handle: &Handle, mut changes: Changes) -> Result<Result<(), Conflict>, Error> {
        if handle.slot.until <= self.clock.now() {
            return Ok(Err(Conflict::SlotLost));
        }
        changes.free_slot(handle.job, Some(handle.slot.token));
        for id in handle.covered.iter().take(changes.room()) {
            changes.remove_evaluation(handle.job, id);
        }
        let announced: Vec<String> = changes.evaluations.iter().map(|evaluation| evaluation.id.clone()).collect();
        let outcome = self.commit(changes).await?;
        if outcome.is_ok()
            && let Err(error) = self.wake_pending(handle.job, &announced).await
        {
            tracing::warn!(%error, job = %handle.job, "pending evaluations are left to the sweeper");
        }
        Ok(outcome)
    }

    /// Reads after the slot is free. So whoever dropped a message because it was held is seen here.
    async fn wake_pending(&self, job: JobId, announced: &[String]) -> Result<(), Error> {
        let (evaluations, _) = self.store.evaluations(job).await?;
        let now = self.clock.now();
        let due = evaluations.iter().filter(|e| e.wait_until <= now && !announced.contains(&e.id));
        if let Some(best) = due.max_by_key(|evaluation| (evaluation.priority, evaluation.created_at)) {
            self.announce(best).await;
        }
        Ok(())
    }

    /// Keeps the slot through a delay, which it returns: the message is to be hidden that long.
    pub async fn nack(&self, handle: &Handle) -> Result<Result<Duration, HandleError>, Error> {
        let is_last = handle.slot.deliveries >= self.config.broker.max_receives;
        let delay = if is_last { Duration::ZERO } else { self.config.broker.nack_delay(handle.slot.deliveries) };
        let resting = Slot {
            token: handle.slot.token + 1,
            inflight: false,
            until: self.clock.now() + delay,
            ..handle.slot.clone()
        };
        Ok(self.replace_slot(handle, &resting).await?.map(|()| delay))
    }

    /// Restarts the full visibility timeout.
    pub async fn extend(&self, handle: &mut Handle) -> Result<Result<(), HandleError>, Error> {
        let now = self.clock.now();
        if handle.slot.until <= now {
            return self.handle_error(handle).await.map(Err);
        }
        let extended = Slot { until: now + self.config.broker.visibility, ..handle.slot.clone() };
        Ok(self.replace_slot(handle, &extended).await?.map(|()| handle.slot = extended))
    }

    /// Extends a handle that has used half its time.
    pub(super) async fn keep_alive(&self, handle: &mut Handle) -> Result<Result<(), HandleError>, Error> {
        if handle.slot.until.since(self.clock.now()) > self.config.broker.visibility / 2 {
            return Ok(Ok(()));
        }
        self.extend(handle).await
    }

    async fn replace_slot(&self, handle: &Handle, slot: &Slot) -> Result<Result<(), HandleError>, Error> {
        let mut changes = Changes::default();
        changes.save_slot(handle.job, slot, Some(handle.slot.token));
        match self.commit(changes).await? {
            Ok(()) => Ok(Ok(())),
            Err(_) => self.handle_error(handle).await.map(Err),
        }
    }

    pub(super) async fn handle_error(&self, handle: &Handle) -> Result<HandleError, Error> {
        Ok(match self.store.slot(handle.job).await?.filter(|slot| slot.inflight) {
            Some(slot) if slot.token == handle.slot.token => HandleError::NackTimeoutReached,
            Some(slot) if slot.evaluation == handle.slot.evaluation => HandleError::ReceiptHandleMismatch,
            _ => HandleError::NotInflight,
        })
    }
}
