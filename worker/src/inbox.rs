//! Takes the executions that are listed in this node's inbox.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use divebell_shared::orchestrator::Error;
use tokio::task::JoinHandle;
use tokio_util::sync::CancellationToken;

use crate::Context;
use crate::line::Id;
use crate::take::{Candidate, Taken};

const POLL_EVERY: Duration = Duration::from_secs(1);
const PAGE: usize = 100;

/// Each execution waits in a task of its own, for as long as it is listed.
pub(crate) async fn read(context: &Arc<Context>) {
    let drain = &context.shutdown.drain;
    let mut tasks = BTreeMap::<Id, (JoinHandle<()>, CancellationToken)>::new();
    while drain.run_until_cancelled(tokio::time::sleep(POLL_EVERY)).await.is_some() {
        let listed = match context.orchestrator.store.inbox(&context.id, PAGE).await {
            Ok(listed) => listed,
            Err(error) => {
                tracing::warn!(%error, "could not read the inbox");
                continue;
            }
        };
        tasks.retain(|id, (task, unlisted)| {
            if !listed.contains(id) {
                unlisted.cancel();
            }
            !task.is_finished()
        });
        for id in listed.into_iter().filter(|id| !context.turns.has(*id)) {
            tasks.entry(id).or_insert_with(|| spawn(context.clone(), id));
        }
    }
}

fn spawn(context: Arc<Context>, id: Id) -> (JoinHandle<()>, CancellationToken) {
    let (tracker, unlisted) = (context.attempts.clone(), context.shutdown.drain.child_token());
    let stop = unlisted.clone();
    let task = tracker.spawn(async move {
        if let Err(error) = take(&context, id, &stop).await {
            tracing::warn!(%error, job = %id.0, "an execution in the inbox could not be looked at");
        }
    });
    (task, unlisted)
}

async fn take(context: &Arc<Context>, id: Id, stop: &CancellationToken) -> Result<(), Error> {
    let Some(candidate) = Candidate::read(context, id).await? else { return Ok(()) };
    let turn = async {
        tokio::time::sleep(candidate.delay(context)).await;
        // The scheduler moves it if another node is well.
        context.health.wait_until_fit_for(&candidate.offer.job).await;
        let place = candidate.join_line(context)?;
        place.turn().await;
        Some(place)
    };
    let Some(place) = stop.run_until_cancelled(turn).await.flatten() else { return Ok(()) };
    if let Taken::NotBefore(delay) = candidate.start(context, place, None).await? {
        stop.run_until_cancelled(tokio::time::sleep(delay)).await;
    }
    Ok(())
}
