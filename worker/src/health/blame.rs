//! Tells an attempt that met an outage from one that failed by itself. No failure is believed to be ours until the worker
//! has found the fault, so nothing that a program says or writes earns it another run.

use divebell_shared::job::{Cause, Engine, Job, Outage, Outcome, Work};

use super::ENGINE_IS_SILENT;
use crate::Context;
use crate::attempt::Attempt;
use crate::failure::Failure;

fn is_interruption(cause: Cause) -> bool {
    matches!(cause, Cause::Cancelled | Cause::WorkerDrained)
}

impl Context {
    async fn engine_outage_for(&self, job: &Job) -> Option<Outage> {
        let needs_engine = Outage::new(Work::Containers, "").stops(job);
        if needs_engine { self.examine_engine().await } else { None }
    }

    /// The outage that explains a bad end. The workspace must be gone, so that a job which filled the disk by itself is
    /// not excused.
    pub(crate) async fn outage_behind(&self, job: &Job, outcome: &Outcome, has_started: bool) -> Option<Outage> {
        let has_succeeded = outcome.cause == Cause::Exited && outcome.exit_code == Some(0);
        // How a run on private data ended must have no say in whether there is another.
        let depends_on_data = has_started && job.oversight.is_some();
        let is_settled = has_succeeded || depends_on_data || outcome.published_at.is_some();
        if !self.withdraws() || is_settled || is_interruption(outcome.cause) {
            return None;
        }
        match self.examine_disk().await {
            None if !has_started => self.engine_outage_for(job).await,
            found => found,
        }
    }
}

impl Attempt<'_> {
    /// The outage of the engine that may have ended the program. An engine that shuts down kills its containers, which
    /// looks like any other exit. `silences` is the count from before the run.
    pub(crate) async fn outage_during_run(&self, exit: &Result<i64, Failure>, silences: u64) -> Option<Outage> {
        let (context, is_overseen) = (self.context, self.job.oversight.is_some());
        let is_in_doubt = match exit {
            Ok(code) => *code != 0 || is_overseen,
            Err(failure) => !is_interruption(failure.cause) && !self.keeper.is_lost(),
        };
        if !context.withdraws() || !is_in_doubt || !matches!(self.task.engine, Engine::Docker { .. }) {
            return None;
        }
        let was_away = context.health.silences() > silences;
        // Only silence counts: the program itself may have filled the engine's disk.
        let is_away = context.examine_engine().await.is_some_and(|outage| outage.reason == ENGINE_IS_SILENT);
        // An engine that is back already excuses only the failures that it reported itself.
        let is_engines =
            exit.as_ref().is_err_and(|failure| matches!(failure.cause, Cause::Platform | Cause::WorkerLost));
        (is_away || (was_away && is_engines)).then(|| Outage::new(Work::Containers, ENGINE_IS_SILENT))
    }

    fn images(&self) -> Vec<String> {
        let filters = self.job.oversight.iter().flat_map(|oversight| oversight.policy().filters);
        let mut images: Vec<String> = filters.map(|filter| filter.image).collect();
        if let Engine::Docker { image, .. } = &self.task.engine {
            images.push(image.clone());
        }
        images
    }

    /// Pulls the images that have just failed here, so that no input is fetched for a job that cannot start.
    pub(crate) async fn retry_failed_pulls(&self) -> Result<(), Failure> {
        let pulls = &self.context.health.failed_pulls;
        for image in self.images().iter().filter(|image| pulls.has(image)) {
            match self.context.docker.image(image).await {
                Err(failure) if failure.retryable => return Err(failure),
                // A refusal is an answer too. The usual pull meets it again, and words it.
                _ => pulls.note_answer(image),
            }
        }
        Ok(())
    }

    /// Makes an outage of a pull that failed because its registry is away.
    pub(crate) fn blame_registry(&self, failure: Failure) -> Failure {
        if !self.context.withdraws() {
            return failure;
        }
        let pulls = &self.context.health.failed_pulls;
        let Some(outage) = self.images().iter().find_map(|image| pulls.note_failure(image, &failure)) else {
            return failure;
        };
        tracing::warn!(cause = failure.reason, "the worker withdraws from {outage}");
        Failure::outage(&outage)
    }
}
