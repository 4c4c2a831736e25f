//! A job's state, history and executions. Until its results are released, these hold only our own words.

use divebell_shared::Timestamp;
use divebell_shared::crypto::Address;
use divebell_shared::job::{Event, Execution, ExecutionState, Job, Release};
use divebell_shared::store::{Page, RequestRecord};

use super::{Cleared, JobGate};
use crate::App;
use crate::error::Result;
use crate::wire::{ExecutionStage, ExecutionView, JobView, RequestStatus};

impl JobGate<'_> {
    pub(crate) fn view(&self, open: &[Execution]) -> Cleared<JobView> {
        Cleared(job_view(&self.job, open, self.app.now()))
    }

    pub(crate) async fn history(&self, after: Option<&str>, limit: usize) -> Result<Cleared<Page<Event>>> {
        Ok(Cleared(self.app.store().history(self.job.id, after, limit).await?))
    }

    pub(crate) fn executions(&self, page: Page<Execution>) -> Cleared<Page<ExecutionView>> {
        Cleared(page.map(|execution| execution_view(&self.job, &execution)))
    }

    /// What became of the requests that `owner` sent under these ids, in order.
    pub(crate) async fn requests(app: &App, owner: Address, ids: &[String]) -> Result<Cleared<Vec<RequestStatus>>> {
        let records = app.store().requests(owner, ids).await?;
        let job_id = |record: &Option<RequestRecord>| match record {
            Some(RequestRecord::Accepted { job_id, .. }) => Some(*job_id),
            _ => None,
        };
        let mut jobs = app.store().jobs(&records.iter().filter_map(job_id).collect::<Vec<_>>()).await?.into_iter();
        let accepted = |job: Job| {
            let exit_code = job.exit_code();
            RequestStatus::Accepted { job_id: job.id, state: job.state, reason: job.reason, exit_code }
        };
        let status = |record| match record {
            Some(RequestRecord::Accepted { .. }) => jobs.next().flatten().map_or(RequestStatus::Unknown, accepted),
            Some(RequestRecord::Rejected { reason, .. }) => RequestStatus::Rejected { reason },
            None => RequestStatus::Unknown,
        };
        Ok(Cleared(records.into_iter().map(status).collect()))
    }
}

pub(super) fn job_view(job: &Job, open: &[Execution], now: Timestamp) -> JobView {
    JobView {
        id: job.id,
        owner: job.owner,
        name: job.name.clone(),
        namespace: job.namespace.clone(),
        labels: job.labels.clone(),
        meta: job.meta.clone(),
        environment: job.environment.clone(),
        rules: job.rules.clone(),
        version: job.version,
        state: job.state,
        reason: job.reason.clone(),
        completed: job.progress.completed,
        created_at: job.created_at,
        finished_at: job.finished_at,
        results_expire_at: job.expires_at(),
        results_gone: job.results_are_gone(now),
        review_until: if let Some(Release::InReview { until, .. }) = job.release() { Some(*until) } else { None },
        publication: job.handover.as_ref().map(|handover| handover.state.clone()),
        last: job.last.as_ref().map(|last| execution_view(job, last)),
        open: open.iter().map(|open| execution_view(job, open)).collect(),
    }
}

pub(super) fn execution_view(job: &Job, execution: &Execution) -> ExecutionView {
    let outcome = execution.outcome();
    ExecutionView {
        id: execution.id,
        partition: execution.id.partition,
        state: match execution.state {
            ExecutionState::Pending { .. } => ExecutionStage::Pending,
            ExecutionState::Active { .. } => ExecutionStage::Active,
            ExecutionState::Ended(_) => ExecutionStage::Ended,
        },
        node: execution.node.clone(),
        phases: execution.phases.clone(),
        ended_at: outcome.map(|outcome| outcome.at),
        cause: outcome.map(|outcome| outcome.cause),
        reason: outcome.map(|outcome| outcome.reason.clone()),
        exit_code: job.exit_code_of(execution),
        published_at: outcome.and_then(|outcome| outcome.published_at.clone()),
    }
}
