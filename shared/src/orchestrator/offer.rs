//! How a worker comes by an execution.

use std::time::Duration;

use super::{Error, Lease, Orchestrator};
use crate::Timestamp;
use crate::job::{Execution, ExecutionId, ExecutionState, Job, JobId, JobState, Phase};
use crate::store::{Changes, Conflict, StoredTask};

/// Bounds on how long to leave an offer whose environment is running all the jobs that it may.
const SEAT_WAIT_FIRST: Duration = Duration::from_secs(1);
const SEAT_WAIT_LAST: Duration = Duration::from_secs(15);
/// How long to leave an offer whose data owners' rules the scheduler has to look at first.
const RULES_WAIT: Duration = Duration::from_secs(3);

/// A pending execution that this node may claim.
pub struct Offer {
    pub job: Job,
    execution: Execution,
    task: StoredTask,
}

impl Offer {
    /// A retry cannot be claimed before this.
    pub fn ready_at(&self) -> Timestamp {
        self.execution.ready_at
    }
}

pub enum Claim {
    Granted(Box<Lease>),
    /// Another worker has it, or it was cancelled.
    Gone,
    NotBefore(Duration),
}

impl Orchestrator {
    /// `None` if there is nothing for this node to claim, so that the message can go.
    pub async fn offer(&self, job: JobId, id: ExecutionId, node: &str) -> Result<Option<Offer>, Error> {
        let Some((job, execution, Some(task))) = self.store.offer(job, id).await? else { return Ok(None) };
        if execution.is_active() && execution.due().is_some_and(|lease_until| lease_until <= self.clock.now()) {
            // The message came back because its worker fell silent. This is sooner than the sweeper.
            self.report_overdue(job.id).await?;
        }
        let is_wanted = id.version == job.version && job.ending.is_none() && !job.state.is_final();
        let is_ours = execution.node.as_deref().is_none_or(|placed_on| placed_on == node);
        Ok((is_wanted && is_ours && execution.is_pending()).then_some(Offer { job, execution, task }))
    }

    /// Looks at the data owners' rules, and then makes one conditional write. From here on the attempt counts, even if the worker dies at once.
    pub async fn claim(&self, offer: Offer, node: &str) -> Result<Claim, Error> {
        let Offer { job, mut execution, task } = offer;
        let wait = execution.ready_at.since(self.clock.now());
        if !wait.is_zero() {
            return Ok(Claim::NotBefore(wait));
        }
        if !Box::pin(self.may_start(&job)).await? {
            return Ok(Claim::NotBefore(RULES_WAIT));
        }
        let now = self.clock.now();
        execution.state = ExecutionState::Active { lease_until: now + self.config.lease };
        execution.node = Some(node.to_owned());
        execution.seated = job.seat.is_some();
        execution.phases.push((Phase::Provisioning, now));
        let mut changes = Changes::default();
        changes.save_execution(&mut execution);
        if job.state == JobState::Queued {
            // Nothing else would tell the scheduler, before the execution ends, that a worker has come.
            self.evaluate_execution(&execution, job.rules.priority, &mut changes);
        }
        job.seat.into_iter().for_each(|seat| changes.take_seat(&job.environment, seat));
        Ok(match self.commit(changes).await? {
            Ok(()) => Claim::Granted(Box::new(Lease::new(self.clone(), job, execution, task))),
            Err(Conflict::SeatsFull) => {
                Claim::NotBefore((now.since(execution.ready_at) / 10).clamp(SEAT_WAIT_FIRST, SEAT_WAIT_LAST))
            }
            Err(_) => Claim::Gone,
        })
    }

    /// For an offer that this node cannot run: the scheduler places it anew.
    pub async fn decline(&self, offer: Offer) -> Result<(), Error> {
        let Offer { job, mut execution, .. } = offer;
        execution.state = ExecutionState::Pending { review_at: self.clock.now() };
        self.save_and_evaluate(&mut execution, job.rules.priority).await.map(drop)
    }
}
