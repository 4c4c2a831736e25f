//! From a dead program to an outcome: collects what it left, screens that, and publishes it.

use std::path::Path;

use divebell_shared::job::{Cause, Outcome, Phase, format_bytes};
use divebell_shared::ocean::layout::LOGS;
use divebell_shared::policy::{self, OutputPolicy};
use divebell_shared::receipt::Evidence;
use divebell_shared::text::printable;

use crate::attempt::Attempt;
use crate::collect::{self, Collected, Found, Listed};
use crate::engine::Logs;
use crate::failure::Failure;
use crate::workspace::Mount;
use crate::{publish, screen};

/// A run that is over.
pub(crate) struct Ended<'a> {
    pub(crate) exit: Result<i64, Failure>,
    pub(crate) logs: &'a Logs,
    pub(crate) mounts: &'a [Mount],
    /// The disk space that its inputs left it.
    pub(crate) room: u64,
}

impl Attempt<'_> {
    /// What a stopped or failed program left is released too, since its logs are how its author finds the fault.
    pub(crate) async fn release(
        &self,
        ended: Ended<'_>,
        evidence: impl Future<Output = Result<Evidence, Failure>>,
    ) -> Result<Outcome, Failure> {
        let orchestrator = &self.context.orchestrator;
        let policy = self.job.oversight.as_ref().map(|oversight| oversight.policy()).unwrap_or_default();
        self.keeper.enter(if policy.screens() { Phase::Filtering } else { Phase::Publishing }).await?;
        let collect = self.collect(&ended);
        let both = async { Ok(tokio::join!(collect, evidence)) };
        let (collected, evidence) = self.finishing("collecting the results", both).await?;
        let evidence = orchestrator.seal_evidence(self.job.id, self.id, &evidence?);
        let evidence = Some(evidence.map_err(|error| Failure::platform(error.to_string()))?);

        let published = async {
            let (collected, remarks) = collected?;
            self.screen_and_publish(&ended, collected, &remarks, &policy).await
        };
        let published = published.await;
        let now = orchestrator.clock.now();
        let outcome = published.unwrap_or_else(|failure| self.after_start(failure).into_outcome(now));
        Ok(Outcome { at: now, evidence, ..outcome })
    }

    /// What becomes of the worker's own failure once the program has started. A program may be able to cause one, so on
    /// private data it lets nothing out and earns no other attempt.
    pub(crate) fn after_start(&self, failure: Failure) -> Failure {
        let is_handed_back = failure.cause == Cause::WorkerDrained || self.keeper.is_lost();
        if self.job.oversight.is_none() || is_handed_back || failure.cause == Cause::Withheld {
            return failure;
        }
        tracing::error!(%failure, "results that were made from private data are withheld");
        Failure::withheld("the worker could not collect, check or store them")
    }

    /// Gives the files, and the remarks that are to follow the reason. On private data, whatever the program had a say
    /// in goes to its logs instead, which leave only as the policy allows.
    async fn collect(&self, ended: &Ended<'_>) -> Result<(Collected, Vec<String>), Failure> {
        let fault = self.fault(ended);
        let listed = collect::list(self.workspace, ended.room, self.disk_limit).await?;
        let mut remarks: Vec<String> = fault.into_iter().chain(ended.logs.remarks.hints()).collect();
        remarks.extend(self.about_results(ended, &listed));
        let cut = format!("its output was cut at the limit of {}", format_bytes(self.context.settings.max_log_bytes));
        if self.job.oversight.is_some() {
            ended.logs.close_with(std::mem::take(&mut remarks), &cut)?;
        } else if ended.logs.was_cut() {
            remarks.push(cut);
        }
        remarks.extend(ended.logs.remarks.warnings());
        Ok((collect::results(listed, ended.logs).await?, remarks))
    }

    /// Why a program on private data crashed or did not start, which its reason does not say.
    fn fault(&self, ended: &Ended<'_>) -> Option<String> {
        let failure = ended.exit.as_ref().err().filter(|_| self.job.oversight.is_some())?;
        if failure.cause == Cause::Platform {
            tracing::error!(%failure, "the worker failed while a program ran on private data");
        }
        let is_told = matches!(failure.cause, Cause::AlgorithmUnavailable | Cause::Crashed);
        (is_told && !self.has_private_module()).then(|| failure.to_string())
    }

    /// What the program's author may expect among the results, and will not find.
    fn about_results(&self, ended: &Ended<'_>, listed: &Listed) -> Vec<String> {
        let mut remarks = Vec::new();
        if listed.left_out > 0 {
            let count = listed.left_out;
            let kinds = "links, special files, or names with a backslash, a control character or bad UTF-8";
            remarks.push(format!("left out of the results: {count} ({kinds})"));
        }
        // Few of Ocean's algorithms use their folder for logs.
        let expected = listed.empty.iter().filter(|result| self.job.ocean.is_none() || result.name != LOGS);
        let paths: Vec<&str> = expected.map(|result| result.path.as_str()).collect();
        if paths.is_empty() || ended.exit != Ok(0) {
            return remarks;
        }
        let paths = printable(&paths.join(", "), 200);
        if listed.wrote_elsewhere {
            remarks.push(format!("{paths} stayed empty, and what the program wrote elsewhere is not kept"));
        } else if self.job.oversight.is_none() {
            // On private data a note uses up bytes that the owner allows, so one that only prints gets none.
            remarks.push(format!("{paths} stayed empty"));
        }
        remarks
    }

    async fn screen_and_publish(
        &self,
        ended: &Ended<'_>,
        mut collected: Collected,
        remarks: &[String],
        policy: &OutputPolicy,
    ) -> Result<Outcome, Failure> {
        let mut outcome = self.describe(ended, &collected, remarks);
        if policy.logs == policy::Logs::Withhold {
            // Ocean gives an algorithm a folder for logs too.
            let is_ocean_log =
                |found: &Found| self.job.ocean.is_some() && Path::new(&found.file.path).starts_with(LOGS);
            collected.files.retain(|found| !screen::is_log(found) && !is_ocean_log(found));
            outcome.exit_code = outcome.exit_code.map(|code| i64::from(code != 0));
        }
        if self.job.oversight.is_some() {
            // Another attempt would let out a second set of results for one job.
            outcome.retryable = false;
            outcome.tally = Some(screen::check(self, policy, &collected.files, ended.mounts).await?);
        }
        if policy.screens() {
            self.keeper.enter(Phase::Publishing).await?;
        }
        self.finishing("publishing", self.publish(outcome, &collected)).await
    }

    /// Anyone may read the reason before the results are released, so on private data it holds nothing that the program
    /// chose.
    fn describe(&self, ended: &Ended<'_>, collected: &Collected, remarks: &[String]) -> Outcome {
        let now = self.context.orchestrator.clock.now();
        let is_overseen = self.job.oversight.is_some();
        let mut outcome = match (ended.exit.clone(), collected.refused.clone()) {
            (Ok(_), None) if is_overseen => Outcome::new(now, Cause::Exited, "the program ended"),
            (Ok(code), None) => Outcome::new(now, Cause::Exited, format!("the program exited with code {code}")),
            (Err(failure), _) if is_overseen => failure.in_fixed_words().into_outcome(now),
            (Ok(_), Some(failure)) | (Err(failure), _) => failure.into_outcome(now),
        };
        for remark in remarks {
            outcome.reason += &format!("; {remark}");
        }
        Outcome { exit_code: ended.exit.as_ref().ok().copied(), ..outcome }
    }

    async fn publish(&self, mut outcome: Outcome, collected: &Collected) -> Result<Outcome, Failure> {
        outcome.results = Some(publish::to_own_storage(self, &collected.files).await?);
        if let (Some(publisher), Some(code), Cause::Exited) = (&self.task.publisher, outcome.exit_code, outcome.cause) {
            match publish::to_named_place(self, publisher, &collected.files, code).await {
                Ok(place) => outcome.published_at = Some(place),
                // The results are safe with us, so running the job again would gain nothing.
                Err(failure) => (outcome.cause, outcome.reason) = (failure.cause, failure.reason),
            }
        }
        Ok(outcome)
    }
}
