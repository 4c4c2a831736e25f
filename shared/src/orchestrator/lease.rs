//! A worker's hold on an execution. Every write is conditional on the execution's revision, and the scheduler closes
//! an execution whose lease ran out, so a worker that has lost its lease can change nothing.

use std::time::Duration;

use super::{CONFLICT_ROUNDS, Error, Orchestrator};
use crate::job::{Execution, ExecutionState, Job, Outcome, Phase, Task};
use crate::scheduler::OVERTIME_GRACE;
use crate::store::{Changes, StoredTask};

/// What the store wants of the worker.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Standing {
    Held,
    /// End the program, and report that with this reason.
    Stop(String),
    /// End the program, and publish nothing.
    Lost,
}

pub struct Lease {
    orchestrator: Orchestrator,
    job: Job,
    execution: Execution,
    task: StoredTask,
}

impl Lease {
    pub(super) fn new(orchestrator: Orchestrator, job: Job, execution: Execution, task: StoredTask) -> Self {
        Self { orchestrator, job, execution, task }
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    pub fn execution(&self) -> &Execution {
        &self.execution
    }

    pub async fn task(&self) -> Result<Task, Error> {
        let mut task = self.orchestrator.open_task(&self.job, &self.task).await?;
        // The policy may have become stricter since the task was sealed.
        task.live_logs &= self.job.oversight.as_ref().is_none_or(|oversight| oversight.policy().lets_logs_stream());
        Ok(task)
    }

    /// Reads the desired state without renewing.
    pub async fn check(&mut self) -> Result<Standing, Error> {
        let stored = self.orchestrator.store.open_execution(self.job.id, self.execution.id).await?;
        let Some(stored) = stored.filter(Execution::is_active) else { return Ok(Standing::Lost) };
        self.execution = stored;
        Ok(self.standing())
    }

    pub async fn renew(&mut self) -> Result<Standing, Error> {
        self.write(None).await
    }

    /// Renews too.
    pub async fn enter(&mut self, phase: Phase) -> Result<Standing, Error> {
        self.write(Some(phase)).await
    }

    /// False if the lease was lost, in which case the outcome counts for nothing. It is safe to call again.
    pub async fn finish(&mut self, outcome: &Outcome) -> Result<bool, Error> {
        let orchestrator = self.orchestrator.clone();
        for round in 0..CONFLICT_ROUNDS {
            let mut ended = Execution { state: ExecutionState::Ended(outcome.clone()), ..self.execution.clone() };
            if orchestrator.save_and_evaluate(&mut ended, self.job.rules.priority).await? {
                return Ok(true);
            }
            if self.check().await? == Standing::Lost {
                // An earlier call may have got through although its answer was lost.
                let stored = orchestrator.store.execution(self.job.id, self.execution.id).await?;
                return Ok(stored.is_some_and(|stored| stored.outcome() == Some(outcome)));
            }
            orchestrator.clock.back_off(round).await;
        }
        Err(Error::Contended)
    }

    fn standing(&self) -> Standing {
        self.execution.stop.clone().map_or(Standing::Held, Standing::Stop)
    }

    async fn write(&mut self, phase: Option<Phase>) -> Result<Standing, Error> {
        for _ in 0..CONFLICT_ROUNDS {
            let mut next = self.renewed(phase);
            let mut changes = Changes::default();
            changes.save_execution(&mut next);
            if self.orchestrator.commit(changes).await?.is_ok() {
                self.execution = next;
                return Ok(self.standing());
            }
            if self.check().await? == Standing::Lost {
                return Ok(Standing::Lost);
            }
        }
        Err(Error::Contended)
    }

    fn renewed(&self, phase: Option<Phase>) -> Execution {
        let now = self.orchestrator.clock.now();
        let mut next = self.execution.clone();
        next.phases.extend(phase.filter(|phase| next.phase() < Some(*phase)).map(|phase| (phase, now)));
        let mut lease_until = now + self.orchestrator.config.lease;
        // A worker that keeps renewing but never ends the program must not hold the job for ever.
        if let (Some(&(Phase::Running, began)), Some(seconds)) =
            (next.phases.last(), self.job.rules.timeouts.execution_seconds)
        {
            lease_until = lease_until.min(began + Duration::from_secs(seconds) + OVERTIME_GRACE);
        }
        next.state = ExecutionState::Active { lease_until };
        next
    }
}
