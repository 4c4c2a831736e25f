//! Owners, workers and consumers. They use only what the real ones do.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use divebell_shared::Timestamp;
use divebell_shared::job::{
    Cause, Constraint, ExecutionId, JobId, JobType, Manifest, Operator, Outage, Outcome, Phase, ResultFile, Work,
};
use divebell_shared::orchestrator::{Claim, Disposition, Error, Lease, Orchestrator, Standing, Submission};
use divebell_shared::queue::{Delivery, Message, Outgoing, QueueName};
use rand::Rng;

use super::services::{Services, give_way};
use crate::rig::{OWNER, node, paid, seconds, spec};

/// What a worker was told when it reported an end.
pub(super) struct Report {
    pub(super) job: JobId,
    pub(super) execution: ExecutionId,
    pub(super) outcome: Outcome,
    pub(super) counts: bool,
}

/// What all actors share.
pub(super) struct Stage {
    pub(super) engine: Orchestrator,
    pub(super) services: Arc<Services>,
    /// Set by the actor that was just polled, if it has gone to sleep.
    pub(super) alarm: Cell<Option<Timestamp>>,
    /// Leases that have been granted and need an actor, each with its node.
    pub(super) granted: RefCell<Vec<(&'static str, Lease, Option<Delivery>)>>,
    pub(super) admitted: RefCell<Vec<JobId>>,
    pub(super) reports: RefCell<Vec<Report>>,
    /// The nodes whose engines are away.
    pub(super) withdrawn: RefCell<BTreeSet<String>>,
}

pub(super) fn engine_outage() -> Outage {
    Outage::new(Work::Containers, "its engine is away")
}

impl Stage {
    pub(super) fn draw(&self, range: Range<u32>) -> u32 {
        self.services.state().rng.random_range(range)
    }

    pub(super) fn has_withdrawn(&self, node: &str) -> bool {
        self.withdrawn.borrow().contains(node)
    }

    async fn sleep(&self, range: Range<u32>) {
        self.alarm.set(Some(self.engine.clock.now() + seconds(self.draw(range).into())));
        give_way().await;
    }

    async fn until_answered<T>(&self, mut call: impl AsyncFnMut() -> Result<T, Error>) -> T {
        loop {
            match call().await {
                Ok(answer) => return answer,
                Err(_) => self.sleep(1..2).await,
            }
        }
    }

    fn any_submission(&self, owner: u8) -> Submission {
        let types = [JobType::Batch, JobType::Batch, JobType::Service, JobType::Daemon, JobType::Ops];
        let mut submission = match types.get(self.draw(0..7) as usize) {
            Some(job_type) => Submission::new(OWNER, spec(*job_type, self.draw(1..4))),
            None => paid(owner / 2, None),
        };
        submission.spec.name = submission.purchase.is_none().then(|| format!("job{owner}"));
        let rules = &mut submission.spec.rules;
        if let Some(node) = ["a", "b", "absent"].get(self.draw(0..10) as usize) {
            rules.constraints.push(Constraint {
                key: "name".into(),
                operator: Operator::In,
                values: vec![(*node).into()],
            });
        }
        if rules.job_type.is_finite() && self.draw(0..5) == 0 {
            rules.timeouts.total_seconds = Some(self.draw(5..90).into());
        }
        rules.priority = [-1, 0, 0, 1][self.draw(0..4) as usize];
        submission
    }

    /// Sometimes twice at once, as a client does that has given up waiting.
    async fn submit(&self, submission: &Submission, request_id: String) -> Option<JobId> {
        let submission = Submission { request_id: Some(request_id), ..submission.clone() };
        if self.draw(0..5) == 0 {
            let answers = futures::join!(self.engine.admit(submission.clone()), self.engine.admit(submission.clone()));
            if let (Ok(Ok(one)), Ok(Ok(other))) = answers {
                let is_same = (one.job.id, one.version) == (other.job.id, other.version);
                self.services.state().ledger.require(is_same, "a request id makes one job", &(one, other));
            }
        }
        self.until_answered(async || self.engine.admit(submission.clone()).await)
            .await
            .ok()
            .map(|admitted| admitted.job.id)
    }
}

/// Submits a job, and may then meddle with it.
pub(super) async fn owner(stage: Rc<Stage>, number: u8) {
    stage.sleep(0..15).await;
    let mut submission = stage.any_submission(number);
    let Some(job) = stage.submit(&submission, format!("{number}")).await else { return };
    stage.admitted.borrow_mut().push(job);
    for round in 0..stage.draw(0..4).saturating_sub(1) {
        stage.sleep(0..25).await;
        let engine = &stage.engine;
        match stage.draw(0..7) {
            0 | 1 => drop(stage.until_answered(async || engine.stop(job, None, "enough").await).await),
            2 => drop(stage.until_answered(async || engine.delete(job).await).await),
            3 | 4 => drop(engine.rerun(job, None).await),
            _ => {
                submission.force = true;
                submission.purchase.iter_mut().for_each(|purchase| purchase.restart = Some(job));
                stage.submit(&submission, format!("{number}-{round}")).await;
            }
        }
    }
}

pub(super) async fn stop(stage: Rc<Stage>, job: JobId) {
    stage.until_answered(async || stage.engine.stop(job, None, "the history is over").await).await.ok();
}

pub(super) async fn consumer(stage: Rc<Stage>, delivery: Delivery) {
    let disposition = match delivery.queue {
        QueueName::DeadLetters => stage.engine.handle_dead_letter(&delivery).await,
        _ => stage.engine.handle_evaluation(&delivery).await,
    };
    stage.engine.dispose(&delivery, disposition).await;
}

enum Taken {
    Started,
    Nothing,
    NotBefore(Duration),
}

async fn take(
    stage: &Stage,
    name: &'static str,
    job: JobId,
    id: ExecutionId,
    delivery: Option<&Delivery>,
) -> Result<Taken, Error> {
    let Some(offer) = stage.engine.offer(job, id, name).await? else { return Ok(Taken::Nothing) };
    if node(name).objection(&offer.job.rules).is_some() {
        return stage.engine.decline(offer).await.map(|()| Taken::Nothing);
    }
    if stage.has_withdrawn(name) {
        // Later than the worker does, only to keep histories short.
        stage.sleep(3..9).await;
        return stage.engine.decline(offer).await.map(|()| Taken::Nothing);
    }
    match stage.engine.claim(offer, name).await? {
        Claim::Granted(lease) => {
            stage.granted.borrow_mut().push((name, *lease, delivery.cloned()));
            Ok(Taken::Started)
        }
        Claim::Gone => Ok(Taken::Nothing),
        Claim::NotBefore(delay) => Ok(Taken::NotBefore(delay)),
    }
}

pub(super) async fn offer_reader(stage: Rc<Stage>, name: &'static str, delivery: Delivery) {
    let engine = &stage.engine;
    let Some(Message::Execute { job, execution }) = Message::decode(&delivery.body) else { panic!("{delivery:?}") };
    let retry = Disposition::Retry(engine.config.broker.nack_delay(delivery.receives));
    let disposition = match take(&stage, name, job, execution, Some(&delivery)).await {
        Ok(Taken::Started) => return,
        Ok(Taken::Nothing) => Disposition::Done,
        Ok(Taken::NotBefore(delay)) => {
            // Longer than the worker waits, only to keep histories short.
            let again = [Outgoing { body: delivery.body.clone(), delay: delay.max(seconds(8)) }];
            engine.queue.send(&delivery.queue, &again).await.map_or(retry, |()| Disposition::Done)
        }
        Err(_) => retry,
    };
    engine.dispose(&delivery, disposition).await;
}

pub(super) async fn inbox_reader(stage: Rc<Stage>, name: &'static str) {
    for (job, execution) in stage.engine.store.inbox(name, 100).await.unwrap_or_default() {
        take(&stage, name, job, execution, None).await.ok();
    }
    stage.sleep(3..9).await;
}

enum End {
    Of(Cause),
    Outage,
    LeaseLost,
}

async fn run_program(stage: &Stage, lease: &mut Lease, delivery: Option<&Delivery>) -> End {
    if stage.services.state().strikes("registries that were away", 3.0) {
        return End::Outage;
    }
    let is_finite = lease.job().rules.job_type.is_finite();
    let mut standing = lease.enter(Phase::Running).await;
    loop {
        match standing {
            Ok(Standing::Lost) => return End::LeaseLost,
            Ok(Standing::Stop(_)) => return End::Of(Cause::Cancelled),
            Ok(Standing::Held) | Err(_) => stage.sleep(if is_finite { 0..15 } else { 15..20 }).await,
        }
        if lease.execution().node.as_deref().is_some_and(|node| stage.has_withdrawn(node)) {
            stage.services.state().tally.note("programs that lost their engine");
            return End::Outage;
        }
        if stage.services.state().strikes("failed programs", 3.0) {
            return End::Of(
                [Cause::Platform, Cause::Platform, Cause::OutOfMemory, Cause::Exited][stage.draw(0..4) as usize],
            );
        }
        if is_finite && stage.draw(0..4) > 0 {
            return End::Of(Cause::Exited);
        }
        standing = lease.renew().await;
        if let Some(delivery) = delivery {
            stage.engine.queue.hide(delivery, stage.engine.config.lease).await.ok();
        }
    }
}

async fn publish(stage: &Stage, job: JobId, execution: ExecutionId, cause: Cause) -> Outcome {
    let engine = &stage.engine;
    let signature = format!("by worker {}", stage.draw(0..u32::MAX));
    let file = ResultFile { path: "stdout".into(), size: 1, sha256: String::new() };
    stage.until_answered(async || engine.save_result(job, execution, 0, &file, Path::new(&signature)).await).await;
    let (retryable, results) = (cause == Cause::Platform, Some(Manifest::Inline(vec![file])));
    Outcome { retryable, results, ..Outcome::new(engine.clock.now(), cause, signature) }
}

pub(super) async fn attempt(stage: Rc<Stage>, mut lease: Lease, delivery: Option<Delivery>) {
    let (engine, job, execution) = (&stage.engine, lease.job().id, lease.execution().id);
    let outcome = match run_program(&stage, &mut lease, delivery.as_ref()).await {
        End::Of(cause) => publish(&stage, job, execution, cause).await,
        // One that knows that it has lost its lease tries to publish all the same.
        End::LeaseLost => publish(&stage, job, execution, Cause::Exited).await,
        End::Outage => engine_outage().outcome(engine.clock.now()),
    };

    let counts = stage.until_answered(async || lease.finish(&outcome).await).await;
    stage.reports.borrow_mut().push(Report { job, execution, outcome, counts });
    if !counts {
        engine.discard_results(job, execution).await.ok();
    }
    if let Some(delivery) = delivery {
        engine.dispose(&delivery, Disposition::Done).await;
    }
}
