//! One pass: read the job, run the scheduler, and commit its plan together with the ack.

use std::time::Instant;

use super::recheck::{self, Checked};
use super::{AssetRules, CONFLICT_ROUNDS, Dequeued, Disposition, Error, Handle, HandleError, Orchestrator};
use crate::Timestamp;
use crate::job::{Execution, Heartbeat, Job, JobId, Release, format_bytes};
use crate::queue::{Delivery, Lane, Message, Outgoing, QueueName};
use crate::scheduler::{self, FOLLOW_UP_DELAY, Plan};
use crate::store::{Changes, Conflict, Trigger};
use crate::telemetry::{Trace, metrics};

fn timer_id(at: Timestamp) -> String {
    format!("timer-{}", at.millis())
}

async fn timed<T>(step: &str, work: impl Future<Output = T>) -> T {
    let (started, result) = (Instant::now(), work.await);
    metrics::SCHEDULER_STEPS.record(started.elapsed(), &[("step", step)]);
    result
}

/// A contract's job ends with its request. Else its requester could take the deposit back, and have the result too.
fn end_review_by(job: &mut Job, deadline: Timestamp) {
    if let Some(Release::InReview { until, .. }) = job.oversight.as_mut().map(|oversight| &mut oversight.release)
        && deadline < *until
    {
        *until = deadline;
        job.timer = Some(deadline);
    }
}

fn report_end(before: &Job, job: &Job) {
    if job.has_ended_since(before) {
        tracing::info!(state = %job.state, reason = job.reason, "job ended");
        metrics::JOBS.add(1, &[("event", &job.state.to_string())]);
        if let Some(oversight) = job.oversight.as_ref().filter(|oversight| oversight.release == Release::Released) {
            metrics::RELEASED.add(oversight.tally.bytes, &[]);
        }
    }
}

impl Orchestrator {
    /// Handles one message from an evaluation queue. It reads the rules of a job's vaults again, but those of its Ocean
    /// assets stay as they were at admission: [`Self::handle_evaluation_with`] reads both.
    pub async fn handle_evaluation(&self, delivery: &Delivery) -> Disposition {
        self.handle_evaluation_with(delivery, None).await
    }

    /// Handles one message from an evaluation queue, with a way to find Ocean assets' rules.
    pub async fn handle_evaluation_with(&self, delivery: &Delivery, assets: Option<&dyn AssetRules>) -> Disposition {
        let broker = &self.config.broker;
        let Some(Message::Evaluate { job, evaluation }) = Message::decode(&delivery.body) else {
            // It may be in a later format that another instance can read. If not, redrive takes it away.
            tracing::warn!(queue = %delivery.queue, "an unreadable message was handed back");
            return Disposition::Retry(broker.initial_delay);
        };
        self.evaluate(job, &evaluation, delivery, assets).await.unwrap_or_else(|error| {
            tracing::warn!(%error, %job, "an evaluation could not be handled");
            Disposition::Retry(broker.nack_delay(delivery.receives))
        })
    }

    async fn evaluate(
        &self,
        job: JobId,
        evaluation: &str,
        delivery: &Delivery,
        assets: Option<&dyn AssetRules>,
    ) -> Result<Disposition, Error> {
        let dequeued = self.dequeue(job, evaluation).await?;
        metrics::EVALUATIONS.add(1, &[("event", dequeued.name())]);
        let mut handle = match dequeued {
            Dequeued::Granted(handle) => handle,
            Dequeued::Dropped => return Ok(Disposition::Done),
            Dequeued::Later(delay) => return Ok(Disposition::Retry(delay)),
            Dequeued::Exhausted => {
                let letter = Outgoing { body: delivery.body.clone(), delay: std::time::Duration::ZERO };
                self.queue.send(&QueueName::DeadLetters, &[letter]).await?;
                return Ok(Disposition::Done);
            }
        };
        let (started, passed) = (Instant::now(), self.pass(&mut handle, assets).await);
        let outcome = passed.as_ref().map_or("failed", |held| if held.is_ok() { "committed" } else { "lost" });
        metrics::SCHEDULER_PASSES.record(started.elapsed(), &[("outcome", outcome)]);
        let lost = match passed {
            Ok(Ok(())) => return Ok(Disposition::Done),
            Ok(Err(lost)) => lost,
            Err(error) => {
                tracing::warn!(%error, %job, "the scheduler's pass failed");
                match self.nack(&handle).await? {
                    Ok(delay) => return Ok(Disposition::Retry(delay)),
                    Err(lost) => lost,
                }
            }
        };
        tracing::info!(%lost, %job, "a pass lost its slot");
        Ok(Disposition::Retry(self.config.broker.initial_delay))
    }

    /// A plan that meets a newer revision is normal: it is worked out again.
    async fn pass(
        &self,
        handle: &mut Handle,
        assets: Option<&dyn AssetRules>,
    ) -> Result<Result<(), HandleError>, Error> {
        let mut passed_budget = None;
        for round in 0..CONFLICT_ROUNDS {
            let read = async { futures::try_join!(self.store.job_with_open(handle.job), self.store.heartbeats()) };
            let (state, nodes) = timed("read", read).await?;
            let Some((job, open)) = state else { return self.ack(handle).await };
            let Some(checked) = Box::pin(self.recheck(&job, &open, assets)).await? else { continue };
            let span = tracing::info_span!("pass", request = tracing::field::Empty, job = %job.id);
            let plan = self.plan_and_commit(handle, (&job, &open, &nodes), checked, passed_budget);
            match Trace::within(span, job.trace, plan).await? {
                Ok(()) => return Ok(Ok(())),
                Err(Conflict::SlotLost) => return self.handle_error(handle).await.map(Err),
                Err(Conflict::ByteBudget(most)) => passed_budget = Some(most),
                Err(_) => self.clock.back_off(round).await,
            }
        }
        Err(Error::Contended)
    }

    async fn plan_and_commit(
        &self,
        handle: &mut Handle,
        (job, open, nodes): (&Job, &[Execution], &[Heartbeat]),
        checked: Checked,
        passed_budget: Option<u64>,
    ) -> Result<Result<(), Conflict>, Error> {
        let mut subject = job.clone();
        if let Some(most) = passed_budget {
            subject.withhold(&format!("they would pass the consumer's budget of {}", format_bytes(most)));
        }
        let schedule = async { scheduler::plan(&subject, open, nodes, self.clock.now(), &self.config.scheduler) };
        let mut plan = timed("plan", schedule).await;
        if checked.is_unreadable && plan.job.release() == Some(&Release::Released) && plan.job.has_results() {
            return self.ack_with(handle, self.look_again_later(job)).await;
        }
        if let Some(deadline) = checked.review_ends_by {
            end_review_by(&mut plan.job, deadline);
        }
        if plan.job.removed && !job.removed {
            self.delete_results(job).await?;
        }
        if plan.job.has_ended_since(job) && job.single_use {
            self.delete_large_task(job).await?;
        }
        if self.keep_alive(handle).await?.is_err() {
            return Ok(Err(Conflict::SlotLost));
        }
        let outcome = timed("commit", self.ack_with(handle, self.changes_for(job, &mut plan, nodes))).await?;
        if outcome.is_ok() {
            self.send_offers(&plan).await;
            self.discard_if_withheld(job, &plan.job).await;
            report_end(job, &plan.job);
        }
        Ok(outcome)
    }

    /// In place of a release, while the owner's rules are out of reach.
    fn look_again_later(&self, job: &Job) -> Changes {
        let at = self.clock.now() + recheck::RETRY_EVERY;
        let id = format!("rules-{}", at.millis());
        let mut changes = Changes::default();
        changes.add_evaluation(self.evaluation(job.id, id, Trigger::JobTimer, job.rules.priority, at));
        changes
    }

    fn changes_for(&self, before: &Job, plan: &mut Plan, nodes: &[Heartbeat]) -> Changes {
        let mut changes = Changes::default();
        let is_empty = plan.created.is_empty() && plan.updated.is_empty() && plan.closed.is_empty();
        if is_empty && plan.job == *before && !plan.follow_up {
            return changes;
        }
        let job = &mut plan.job;
        changes.save_job(job, &plan.events);
        // One execution is enough for the job to start.
        let first_offer = plan.offers.first().map(|(execution, _)| *execution);
        for execution in plan.created.iter_mut().chain(&mut plan.updated) {
            let is_first = first_offer == Some(execution.id);
            let shortcut = if is_first { scheduler::shortcut(job, nodes, self.clock.now()) } else { None };
            changes.save_execution_listed(execution, shortcut);
        }
        plan.closed.iter().for_each(|execution| changes.close_execution(execution));
        changes.free_seats(&job.environment, plan.closed.iter().filter(|execution| execution.seated).count());
        Self::release_if_ended(before, job, &mut changes);

        let priority = job.rules.priority;
        if job.timer != before.timer {
            before.timer.into_iter().for_each(|at| changes.remove_evaluation(job.id, &timer_id(at)));
            if let Some(at) = job.timer {
                changes.add_evaluation(self.evaluation(job.id, timer_id(at), Trigger::JobTimer, priority, at));
            }
        }
        if plan.follow_up {
            let (id, at) = (format!("limit-{}", job.revision), self.clock.now() + FOLLOW_UP_DELAY);
            changes.add_evaluation(self.evaluation(job.id, id, Trigger::ExecLimit, priority, at));
        }
        changes
    }

    /// Gives back what the job held, and drops a task that can never run again.
    pub(super) fn release_if_ended(before: &Job, job: &Job, changes: &mut Changes) {
        let has_ended = job.has_ended_since(before);
        if has_ended {
            changes.release_holds(job);
        }
        if has_ended && job.handover.is_some() {
            let chore = crate::store::Chore::HandOver { job: job.id, version: job.version };
            changes.add_chore(chore, job.finished_at.unwrap_or_default());
        }
        if (has_ended && job.single_use) || (job.removed && !before.removed) {
            changes.remove_task(job);
        }
        Self::record_release(before, job, changes);
    }

    async fn send_offers(&self, plan: &Plan) {
        let (job, now) = (&plan.job, self.clock.now());
        let offer = |&(execution, from): &(_, Timestamp)| Outgoing {
            body: Message::Execute { job: job.id, execution }.encode(),
            delay: from.since(now),
        };
        let offers: Vec<Outgoing> = plan.offers.iter().map(offer).collect();
        if !offers.is_empty() {
            self.send(&QueueName::Executions { pool: job.pool.clone(), lane: Lane::of(job.rules.priority) }, &offers)
                .await;
        }
    }
}
