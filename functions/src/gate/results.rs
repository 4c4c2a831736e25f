//! A job's lists of results, its logs and its receipts.

use divebell_shared::job::{Execution, Release};
use divebell_shared::orchestrator::{LogPage, Released};
use divebell_shared::receipt::Statement;
use divebell_shared::store::{LogStream, Page};

use super::job::Recipient;
use super::status::execution_view;
use super::{Cleared, JobGate};
use crate::error::Result;
use crate::wire::{ExecutionView, IssuedReceipt, ResultSet};

/// A page ends once it lists this many, so that it stays within a function's answer.
const FILES_PER_PAGE: usize = 5000;

impl JobGate<'_> {
    /// Of the current version. What a failed attempt left is not listed if another attempt followed it. A reviewer
    /// sees exactly what the analyst would after the release.
    pub(crate) async fn results(&self, after: Option<&str>, limit: usize) -> Result<Cleared<Page<ResultSet>>> {
        let (job, store) = (&self.job, self.app.store());
        let closed = store.closed_executions(job.id, Some(job.version), after, limit).await?;
        let mut page = Page { items: Vec::new(), next: closed.next };
        let mut listed = 0;
        for execution in closed.items.iter().filter(|execution| self.lists(execution)) {
            let files = self.files(execution, 0..usize::MAX).await?;
            self.record_list(execution.id).await?;
            listed += files.len();
            let exit_code = execution.outcome().and_then(|outcome| outcome.exit_code);
            let view = ExecutionView { exit_code, ..execution_view(job, execution) };
            page.items.push(ResultSet { execution: view, files });
            if listed >= FILES_PER_PAGE {
                page.next = Some(store.cursor_in_version(execution.id));
                break;
            }
        }
        Ok(Cleared(page))
    }

    fn lists(&self, execution: &Execution) -> bool {
        let job = &self.job;
        let is_shown = matches!(self.recipient, Recipient::Reviewer(_)) || job.shows(execution);
        let is_last = job.state.is_final() && job.last.as_ref().is_some_and(|last| last.id == execution.id);
        is_shown && execution.outcome().is_some_and(|end| end.results.is_some() && (!end.retryable || is_last))
    }

    /// Up to 1 MiB of a log, from `offset`.
    pub(crate) async fn log(&self, execution: &Execution, stream: LogStream, offset: u64) -> Result<Cleared<LogPage>> {
        // Decided before the log is read, so that the answer does not depend on how long it is.
        if !self.may_read_log(execution, stream).await? {
            return Ok(Cleared(LogPage { bytes: Vec::new(), complete: self.job.state.is_final() }));
        }
        let page = self.app.orchestrator.read_log(&self.job, execution, stream, offset).await?;
        if !page.bytes.is_empty() {
            self.record_part(execution.id, stream.name(), offset..offset + page.bytes.len() as u64).await?;
        }
        Ok(Cleared(page))
    }

    /// A log that is not among released results is one that was sent live, which no rule has seen.
    async fn may_read_log(&self, execution: &Execution, stream: LogStream) -> Result<bool> {
        let Some(oversight) = &self.job.oversight else { return Ok(true) };
        if matches!(oversight.release, Release::Withheld { .. }) {
            return Ok(false);
        }
        let released = self.files(execution, 0..LogStream::BOTH.len()).await?;
        if released.iter().any(|file| file.path == stream.name()) {
            return Ok(true);
        }
        if !oversight.policy().lets_logs_stream() {
            return Ok(false);
        }
        let policy = self.app.orchestrator.current_policy(&self.job, self.app).await?;
        Ok(policy.is_some_and(|policy| policy.lets_logs_stream()))
    }

    /// The receipt for one execution of a job that has ended. It is signed here, so that workers need no key that signs.
    pub(crate) async fn receipt(&self, execution: Option<&Execution>) -> Result<Cleared<IssuedReceipt>> {
        let (app, job) = (self.app, &self.job);
        let mut outputs = Vec::new();
        let mut evidence = None;
        if let Some(execution) = execution {
            outputs = self.files(execution, 0..usize::MAX).await?;
            evidence = app.orchestrator.evidence(execution)?;
            if !outputs.is_empty() {
                self.record_list(execution.id).await?;
            }
        }
        let statement = Statement {
            format: Statement::FORMAT,
            provider: app.address(),
            consumer: job.owner,
            job: job.id,
            state: job.state,
            reason: job.reason.clone(),
            finished_at: job.finished_at,
            execution: execution.map(|execution| execution.id),
            exit_code: execution.and_then(|execution| job.exit_code_of(execution)),
            algorithm: evidence.as_ref().and_then(|evidence| evidence.algorithm.clone()),
            image: evidence.as_ref().and_then(|evidence| evidence.image.clone()),
            parameters: evidence.as_ref().map(|evidence| evidence.parameters.clone()),
            inputs: evidence.as_ref().map(|evidence| evidence.inputs.clone()).unwrap_or_default(),
            outputs,
        };
        let receipt = statement.sign(&app.key);
        Ok(Cleared(IssuedReceipt { receipt, salt: evidence.map(|evidence| evidence.salt) }))
    }

    /// The released files that `wanted` picks and that are not empty, for a vault. The inner error says why there are
    /// none.
    pub(crate) async fn publication(
        &self,
        wanted: impl Fn(&str) -> bool,
        most: usize,
    ) -> Result<Result<Cleared<Vec<Released>>, String>> {
        let mut files = match self.app.orchestrator.released_by_execution(&self.job).await? {
            Ok(files) => files,
            Err(why) => return Ok(Err(why)),
        };
        files.retain(|(_, Released { file, .. })| file.size > 0 && wanted(&file.path));
        if files.len() > most {
            return Ok(Err(format!("there are more than {most} files")));
        }
        for (execution, Released { file, .. }) in &files {
            self.record_part(*execution, &file.path, 0..file.size).await?;
        }
        Ok(Ok(Cleared(files.into_iter().map(|(_, released)| released).collect())))
    }
}
