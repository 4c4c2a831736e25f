//! Takes offers from the pools' queues.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use divebell_shared::job::Resources;
use divebell_shared::orchestrator::{Disposition, Error};
use divebell_shared::queue::{self, Delivery, MAX_BATCH, Message, Outgoing, QueueName, Receive};
use tokio_util::task::TaskTracker;

use crate::Context;
use crate::line::Id;
use crate::take::{Candidate, Taken};
use crate::turns::Place;

const LONG_POLL: Duration = Duration::from_secs(20);
const PAUSE_AFTER_ERROR: Duration = Duration::from_secs(1);
/// How soon a queue that was left out is read again.
const LOOK_AGAIN: Duration = Duration::from_secs(1);
/// How long an offer that has no room is kept from other workers.
const WAIT_FOR_ROOM: Duration = Duration::from_secs(5);
/// How many offers of one queue may wait so while a usual job would fit. If none would, one is enough.
const KEPT_BESIDE_ROOM: usize = 4;
/// Bounds on the offers that keep their places in line after their messages have gone back.
const PLACES_PER_OWNER: usize = 2;
const MAX_PLACES: usize = 64;
/// What a job gets by default, and so the guess at how many more will fit.
const USUAL_MILLICORES: u64 = 500;
const USUAL_MEMORY_BYTES: u64 = 512_000_000;

/// For each queue, a token for each of its messages that waits here for room.
type Kept = BTreeMap<QueueName, TaskTracker>;

enum Seen {
    Settled(Taken),
    Waits(Box<Candidate>, Place),
}

pub(crate) async fn from_queues(context: &Arc<Context>) {
    let queues = QueueName::executions(&context.settings.pools);
    let kept: Kept = queues.iter().map(|queue| (queue.clone(), TaskTracker::new())).collect();
    while let Some(received) = context.shutdown.drain.run_until_cancelled(receive(context, &queues, &kept)).await {
        match received {
            Ok(batch) => {
                futures::future::join_all(batch.into_iter().map(|delivery| handle(context, delivery, &kept))).await;
            }
            Err(error) => {
                tracing::warn!(%error, "could not receive");
                tokio::time::sleep(PAUSE_AFTER_ERROR).await;
            }
        }
    }
}

fn has_room(free: &Resources) -> bool {
    free.millicores > 0 && free.memory_bytes > 0
}

async fn receive(context: &Context, queues: &[QueueName], kept: &Kept) -> Result<Vec<Delivery>, queue::Error> {
    context.health.wait_until_fit_for_any().await;
    let free = context.ledger.usage().free;
    // If others wait, an offer has to wait beside them, or they would get all the room that comes free.
    let is_wanted = has_room(&free) || context.turns.has_any();
    let fits_usual = free.millicores >= USUAL_MILLICORES && free.memory_bytes >= USUAL_MEMORY_BYTES;
    let most_kept = if fits_usual { KEPT_BESIDE_ROOM } else { 1 };
    let is_open = |queue: &&QueueName| is_wanted && kept.get(*queue).is_some_and(|kept| kept.len() < most_kept);
    let open: Vec<QueueName> = queues.iter().filter(is_open).cloned().collect();
    if open.is_empty() {
        let _ = tokio::time::timeout(LOOK_AGAIN, context.ledger.wait_until(|now| *now != free)).await;
        return Ok(Vec::new());
    }
    let room = usize::try_from(free.millicores / USUAL_MILLICORES).unwrap_or(MAX_BATCH);
    let how = Receive {
        max: room.clamp(1, MAX_BATCH),
        wait: if open.len() == queues.len() { LONG_POLL } else { LOOK_AGAIN },
        visibility: context.orchestrator.config.lease,
    };
    context.orchestrator.queue.receive(&open, how).await
}

async fn handle(context: &Arc<Context>, delivery: Delivery, kept: &Kept) {
    let orchestrator = &context.orchestrator;
    let Some(Message::Execute { job, execution }) = Message::decode(&delivery.body) else {
        tracing::warn!(queue = %delivery.queue, "an unreadable message was handed back");
        return orchestrator.dispose(&delivery, Disposition::Retry(orchestrator.config.broker.initial_delay)).await;
    };
    match look_at(context, (job, execution), &delivery).await {
        Ok(Seen::Settled(taken)) => settle(context, &delivery, Ok(taken)).await,
        Err(error) => settle(context, &delivery, Err(error)).await,
        Ok(Seen::Waits(candidate, place)) => {
            let token = kept.get(&delivery.queue).map(TaskTracker::token);
            let (tracker, context) = (&context.attempts, context.clone());
            tracker.spawn(async move {
                let still_waiting = wait_with_message(&context, *candidate, place, &delivery).await;
                drop(token);
                if let Some((candidate, place)) = still_waiting {
                    wait_without_message(&context, candidate, place).await;
                }
            });
        }
    }
}

async fn look_at(context: &Arc<Context>, id: Id, delivery: &Delivery) -> Result<Seen, Error> {
    let is_in_line = Seen::Settled(Taken::NotBefore(WAIT_FOR_ROOM));
    if context.turns.has(id) {
        return Ok(is_in_line);
    }
    let Some(candidate) = Candidate::read(context, id).await? else { return Ok(Seen::Settled(Taken::Nothing)) };
    if context.health.stops(&candidate.offer.job) {
        // The scheduler has to know why, or it would offer it here again.
        context.report_changes().await;
        context.orchestrator.decline(candidate.offer).await?;
        return Ok(Seen::Settled(Taken::Nothing));
    }
    let delay = candidate.delay(context);
    if !delay.is_zero() {
        return Ok(Seen::Settled(Taken::NotBefore(delay)));
    }
    let Some(place) = candidate.join_line(context) else { return Ok(is_in_line) };
    if place.try_start() {
        return Ok(Seen::Settled(candidate.start(context, place, Some(delivery)).await?));
    }
    Ok(Seen::Waits(Box::new(candidate), place))
}

/// Whether its turn came within [`WAIT_FOR_ROOM`].
async fn has_turn_soon(context: &Context, place: &Place) -> bool {
    let turn = tokio::time::timeout(WAIT_FOR_ROOM, place.turn());
    matches!(context.shutdown.drain.run_until_cancelled(turn).await, Some(Ok(())))
}

/// Gives the offer back if it is to keep its place, though its message has gone back for other workers to see.
async fn wait_with_message(
    context: &Arc<Context>,
    candidate: Candidate,
    place: Place,
    delivery: &Delivery,
) -> Option<(Candidate, Place)> {
    if has_turn_soon(context, &place).await {
        let taken = candidate.start(context, place, Some(delivery)).await;
        settle(context, delivery, taken).await;
        return None;
    }
    let keeps_place = context.turns.read(|line| {
        let ahead = || line.waiting().take_while(|other| other.id != candidate.id);
        let own = ahead().filter(|other| other.owner == candidate.offer.job.owner);
        // One behind smaller jobs of its owner's keeps its place too, since it is the one that gets passed over.
        let own_as_large =
            own.filter(|other| candidate.offer.job.rules.resources.shortfall(&other.resources).is_none());
        own_as_large.count() < PLACES_PER_OWNER && ahead().count() < MAX_PLACES
    });
    let waiting = (keeps_place && !context.shutdown.drain.is_cancelled()).then_some((candidate, place));
    settle(context, delivery, Ok(Taken::NotBefore(Duration::ZERO))).await;
    waiting
}

async fn wait_without_message(context: &Arc<Context>, mut candidate: Candidate, place: Place) {
    let wait = async {
        while !has_turn_soon(context, &place).await {
            if context.shutdown.drain.is_cancelled() {
                return Ok(Taken::Nothing);
            }
            // No room may be held for one that was stopped, or that another worker has taken.
            match Candidate::read(context, candidate.id).await? {
                Some(current) => candidate = current,
                None => return Ok(Taken::Nothing),
            }
        }
        candidate.start(context, place, None).await
    };
    if let Err(error) = wait.await {
        tracing::warn!(%error, "an offer lost its place in line");
    }
}

async fn settle(context: &Context, delivery: &Delivery, taken: Result<Taken, Error>) {
    let orchestrator = &context.orchestrator;
    let retry = Disposition::Retry(orchestrator.config.broker.nack_delay(delivery.receives));
    let disposition = match taken {
        Ok(Taken::Started) => return,
        Ok(Taken::Nothing) => Disposition::Done,
        // A fresh message, because handing this one back would count towards its redrive.
        Ok(Taken::NotBefore(delay)) => {
            let again = [Outgoing { body: delivery.body.clone(), delay }];
            orchestrator.queue.send(&delivery.queue, &again).await.map_or(retry, |()| Disposition::Done)
        }
        Err(error) => {
            tracing::warn!(%error, offer = delivery.body, "an offer could not be looked at");
            retry
        }
    };
    orchestrator.dispose(delivery, disposition).await;
}
