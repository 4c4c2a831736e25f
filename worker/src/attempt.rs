//! One attempt, phase by phase. Each phase has a deadline, and the workspace is gone before the end is reported.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use divebell_shared::job::{Cause, ExecutionId, Job, Outcome, Phase, Task};
use divebell_shared::orchestrator::{Disposition, Lease};
use divebell_shared::queue::Delivery;

use crate::capacity::Reservation;
use crate::engine::{Logs, Program, Run, Started};
use crate::failure::{Failure, blocking};
use crate::keeper::Keeper;
use crate::release::Ended;
use crate::turns::Place;
use crate::workspace::{self, Mount, Workspace};
use crate::{Context, collect, evidence, inputs, live_logs, publish, screen};

pub(crate) struct Attempt<'a> {
    pub(crate) context: &'a Arc<Context>,
    pub(crate) keeper: &'a Keeper,
    pub(crate) job: &'a Job,
    pub(crate) id: ExecutionId,
    pub(crate) task: &'a Task,
    pub(crate) workspace: &'a Workspace,
    /// For inputs, results and scratch files together.
    pub(crate) disk_limit: u64,
    gpus: &'a [u64],
    started: &'a Started,
}

pub(crate) async fn run(
    context: Arc<Context>,
    lease: Lease,
    delivery: Option<Delivery>,
    reservation: Reservation,
    place: Place,
) {
    let (orchestrator, job, id) = (&context.orchestrator, lease.job().clone(), lease.execution().id);
    let keeper = Keeper::new(lease, context.shutdown.clone());
    let started = Started::default();
    let work = async {
        let task = keeper.task().await?;
        let workspace = create_workspace(context.work_dir.path().join(format!("{}-{id}", job.id)), &task).await?;
        let disk_limit = Some(job.rules.resources.disk_bytes)
            .filter(|bytes| *bytes > 0)
            .unwrap_or(context.settings.default_disk_bytes);
        let attempt = Attempt {
            context: &context,
            keeper: &keeper,
            job: &job,
            id,
            task: &task,
            workspace: &workspace,
            disk_limit,
            gpus: &reservation.gpus,
            started: &started,
        };
        let outcome = attempt.phases().await;
        workspace.remove().await;
        outcome
    };
    let judged = async {
        let outcome = work.await.unwrap_or_else(|failure: Failure| failure.into_outcome(orchestrator.clock.now()));
        let outage = context.outage_behind(&job, &outcome, started.is_marked()).await;
        outage.map_or(outcome, |outage| outage.outcome(orchestrator.clock.now()))
    };
    let outcome = tokio::select! {
        outcome = judged => outcome,
        never = keeper.keep(orchestrator, delivery.as_ref()) => match never {},
    };
    drop(reservation);
    drop(place);
    if outcome.retryable {
        // If the worker has withdrawn, the scheduler must know that when it places the retry.
        context.report_changes().await;
    }

    let counts = keeper.finish(&outcome).await;
    match counts {
        Some(true) => tracing::info!(reason = outcome.reason, "execution ended"),
        Some(false) => tracing::warn!("the lease was lost, so nothing is published"),
        None => tracing::error!("the outcome was never recorded; the scheduler will find the lease expired"),
    }
    // Uploads that no outcome names would otherwise stay until the job expires.
    let was_cut_short = outcome.retryable || outcome.cause == Cause::Withheld;
    let may_have_orphans = counts == Some(false) || (outcome.results.is_none() && was_cut_short);
    if may_have_orphans && let Err(error) = orchestrator.discard_results(job.id, id).await {
        tracing::warn!(%error, "unpublished results were left behind");
    }
    if let Some(delivery) = delivery.filter(|_| counts.is_some()) {
        orchestrator.dispose(&delivery, Disposition::Done).await;
    }
}

/// A disk that fills up half way leaves nothing behind.
async fn create_workspace(path: PathBuf, task: &Task) -> Result<Workspace, Failure> {
    let created = Workspace::create(path.clone(), task).await;
    if created.is_err() {
        // There may be nothing to remove.
        let _ = blocking(move || workspace::remove_tree(&path)).await;
    }
    created
}

impl Attempt<'_> {
    async fn phases(&self) -> Result<Outcome, Failure> {
        let env = self.environment()?;
        publish::check(self)?;
        self.pulling("getting the program ready", Cause::AlgorithmUnavailable, self.retry_failed_pulls()).await?;
        let provisioned = self.bounded("fetching the inputs", Cause::DataUnavailable, inputs::provision(self)).await?;
        self.keeper.enter(Phase::Preparing).await?;
        let mounts: Vec<Mount> = self.workspace.mounts().into_iter().chain(provisioned.mounts).collect();
        self.pulling("pulling the data owner's filters", Cause::Platform, screen::pull_filters(self)).await?;
        let prepare = Program::prepare(self, &self.task.engine, &mounts);
        let program = self.pulling("getting the program ready", Cause::AlgorithmUnavailable, prepare).await?;

        let evidence = evidence::gather(self, &program, &mounts);
        self.keeper.enter(Phase::Running).await?;
        let logs = Logs::create(self.workspace, self.task.merge_streams, self.context.settings.max_log_bytes)?;
        let room = self.disk_limit.saturating_sub(provisioned.bytes);
        let resources = self.job.rules.resources;
        let started = self.started;
        if self.has_private_module() {
            started.mark();
        }
        let run = Run {
            task: self.task,
            env,
            mounts: mounts.clone(),
            resources,
            gpus: self.gpus,
            logs: &logs,
            workspace: self.workspace,
            disk_limit: self.disk_limit,
            started: started.clone(),
            is_filter: false,
        };
        let silences = self.context.health.silences();
        let exit = tokio::select! {
            exit = program.run(self.context, run, self.ending(room)) => exit,
            never = live_logs::forward(self, &logs) => match never {},
        };
        if let Some(outage) = self.outage_during_run(&exit, silences).await {
            return Err(Failure::outage(&outage));
        }
        if let Err(failure) = &exit
            && !self.leaves_results(failure, started)
        {
            return Err(if started.is_marked() { self.after_start(failure.clone()) } else { failure.clone() });
        }

        let evidence = async { Ok(evidence.await.map_err(std::io::Error::other)??) };
        let released = self.release(Ended { exit, logs: &logs, mounts: &mounts, room }, evidence).await;
        released.map_err(|failure| self.after_start(failure))
    }

    /// Whether a run that ended in this failure goes on to have what it left released.
    fn leaves_results(&self, failure: &Failure, started: &Started) -> bool {
        let is_overseen = self.job.oversight.is_some();
        match failure.cause {
            Cause::WorkerLost | Cause::WorkerDrained => false,
            // Once private data had a say in it, a failure to start is a result like any other.
            Cause::AlgorithmUnavailable => is_overseen && started.is_marked(),
            // If nothing has seen the data, another attempt gives nothing away.
            Cause::Platform => !is_overseen || started.is_marked(),
            _ => true,
        }
    }

    /// For the steps after the run, which a stop does not end.
    pub(crate) async fn finishing<T>(
        &self,
        what: &str,
        step: impl Future<Output = Result<T, Failure>>,
    ) -> Result<T, Failure> {
        let step = tokio::time::timeout(self.context.settings.phase_timeout, step);
        tokio::select! {
            result = step => result.unwrap_or_else(|_| Err(self.overdue(what, Cause::Platform))),
            failure = self.keeper.abandoned() => Err(failure),
        }
    }

    async fn bounded<T>(
        &self,
        what: &str,
        cause: Cause,
        phase: impl Future<Output = Result<T, Failure>>,
    ) -> Result<T, Failure> {
        tokio::select! {
            result = tokio::time::timeout(self.context.settings.phase_timeout, phase) => result.unwrap_or_else(|_| Err(self.overdue(what, cause))),
            failure = self.keeper.interrupted() => Err(failure),
        }
    }

    /// For a step that may need a registry.
    async fn pulling<T>(
        &self,
        what: &str,
        cause: Cause,
        step: impl Future<Output = Result<T, Failure>>,
    ) -> Result<T, Failure> {
        self.bounded(what, cause, step).await.map_err(|failure| self.blame_registry(failure))
    }

    fn overdue(&self, what: &str, cause: Cause) -> Failure {
        Failure::new(
            cause,
            format!("{what} took longer than the limit of {} s", self.context.settings.phase_timeout.as_secs()),
        )
    }

    /// Resolves when the program must be ended, with the reason.
    async fn ending(&self, room: u64) -> Failure {
        let out_of_time = async {
            let Some(seconds) = self.job.rules.timeouts.execution_seconds else { return std::future::pending().await };
            tokio::time::sleep(Duration::from_secs(seconds)).await;
            Failure::new(Cause::TimedOut, format!("the program passed its time limit of {seconds} s"))
                .retryable_if(true)
        };
        tokio::select! {
            failure = self.keeper.interrupted() => failure,
            failure = out_of_time => failure,
            failure = collect::watch_disk(&self.context.docker, self.workspace, room, self.disk_limit) => failure,
        }
    }

    /// Which share of the work is this execution's, and of how many.
    pub(crate) fn partition(&self) -> (u32, u32) {
        let rules = &self.job.rules;
        (if rules.job_type.is_per_node() { 0 } else { self.id.partition }, rules.count.max(1))
    }

    /// The same attempt, while it runs a data owner's filter.
    pub(crate) fn for_filter<'b>(&'b self, task: &'b Task, workspace: &'b Workspace) -> Attempt<'b> {
        Attempt { task, workspace, ..*self }
    }

    /// Unique among all jobs.
    pub(crate) fn full_id(&self) -> String {
        format!("{}-{}", self.job.id, self.id)
    }

    fn environment(&self) -> Result<BTreeMap<String, String>, Failure> {
        let settings = &self.context.settings;
        let mut env: BTreeMap<_, _> =
            self.task.env.iter().map(|(name, value)| (name.clone(), value.expose().to_owned())).collect();
        for (name, outer) in &self.task.host_env {
            let value = settings.vars.text(outer).filter(|_| settings.allowed.variable(outer));
            let reason = || {
                format!("{name} asks for a variable that the worker lacks, or that DIVEBELL_ALLOWED_ENV does not list")
            };
            env.insert(name.clone(), value.ok_or_else(|| Failure::new(Cause::DataUnavailable, reason()))?.to_owned());
        }
        let (index, count) = self.partition();
        let ours = [
            ("BACALHAU_PARTITION_INDEX", index.to_string()),
            ("BACALHAU_PARTITION_COUNT", count.to_string()),
            ("BACALHAU_JOB_ID", self.job.id.to_string()),
            ("BACALHAU_JOB_TYPE", self.job.rules.job_type.to_string()),
            ("BACALHAU_EXECUTION_ID", self.full_id()),
        ];
        env.extend(ours.map(|(name, value)| (name.to_owned(), value)));
        Ok(env)
    }
}
