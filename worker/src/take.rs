//! The steps from an offer to a running attempt, whichever way the offer came.

use std::sync::Arc;
use std::time::Duration;

use divebell_shared::orchestrator::{Claim, Error, Offer};
use divebell_shared::queue::Delivery;
use divebell_shared::telemetry::Trace;
use tokio::time::Instant;

use crate::line::{Id, Request};
use crate::turns::Place;
use crate::{Context, attempt};

/// An offer that has waited longer is read again before it is claimed, since the scheduler may have changed it.
const FRESH_FOR: Duration = Duration::from_secs(2);

pub(crate) enum Taken {
    /// The attempt now has the message.
    Started,
    Nothing,
    NotBefore(Duration),
}

/// An offer that this node could run.
pub(crate) struct Candidate {
    pub(crate) id: Id,
    pub(crate) offer: Offer,
    read_at: Instant,
}

impl Candidate {
    /// `None` if there is nothing for this node. One that it could never run goes back to the scheduler.
    pub(crate) async fn read(context: &Context, id: Id) -> Result<Option<Self>, Error> {
        let (job, execution) = id;
        let Some(offer) = context.orchestrator.offer(job, execution, &context.id).await? else { return Ok(None) };
        if context.node().objection(&offer.job.rules).is_some() {
            context.orchestrator.decline(offer).await?;
            return Ok(None);
        }
        Ok(Some(Self { id, offer, read_at: Instant::now() }))
    }

    /// How long a retry has yet to wait.
    pub(crate) fn delay(&self, context: &Context) -> Duration {
        self.offer.ready_at().since(context.orchestrator.clock.now())
    }

    /// `None` if it is in the line already.
    pub(crate) fn join_line(&self, context: &Context) -> Option<Place> {
        let job = &self.offer.job;
        let (priority, resources) = (job.rules.priority, job.rules.resources);
        context.turns.join(Request { id: self.id, owner: job.owner, priority, resources })
    }

    /// For one whose turn has come.
    pub(crate) async fn start(
        self,
        context: &Arc<Context>,
        place: Place,
        delivery: Option<&Delivery>,
    ) -> Result<Taken, Error> {
        let (job, execution) = self.id;
        let reservation = context.ledger.reserve(self.offer.job.rules.resources).await;
        let current =
            if self.read_at.elapsed() < FRESH_FOR { Some(self) } else { Self::read(context, self.id).await? };
        let Some(Self { offer, .. }) = current else { return Ok(Taken::Nothing) };
        if context.health.stops(&offer.job) {
            return context.orchestrator.decline(offer).await.map(|()| Taken::Nothing);
        }
        Ok(match context.orchestrator.claim(offer, &context.id).await? {
            Claim::Granted(lease) => {
                let span = tracing::info_span!("execution", request = tracing::field::Empty, %job, id = %execution);
                let trace = lease.job().trace;
                let run = attempt::run(context.clone(), *lease, delivery.cloned(), reservation, place);
                context.attempts.spawn(Trace::within(span, trace, run));
                Taken::Started
            }
            Claim::Gone => Taken::Nothing,
            Claim::NotBefore(delay) => Taken::NotBefore(delay),
        })
    }
}
