//! Who may ask about a job, and the record of what they are given.

use std::ops::Range;

use divebell_shared::crypto::Address;
use divebell_shared::job::{Disclosure, Execution, ExecutionId, Job, JobId, ResultFile};
use divebell_shared::orchestrator::Refusal;
use divebell_shared::vault::VaultName;

use crate::App;
use crate::error::{ApiError, Result};

/// One recipient's way to one job.
pub(crate) struct JobGate<'a> {
    pub(super) app: &'a App,
    pub(super) job: Job,
    pub(super) recipient: Recipient,
}

#[derive(PartialEq, Eq)]
pub(super) enum Recipient {
    /// Who submitted the job.
    Analyst,
    /// A data owner whose word the results wait for.
    Reviewer(Address),
    /// Whoever sent an Ocean status request with no signature.
    Anyone,
    Chain(u64),
    Vault(VaultName),
}

impl<'a> JobGate<'a> {
    /// Somebody else's job looks like none.
    pub(crate) fn for_analyst(app: &'a App, job: Job, address: Address) -> Result<Self> {
        if job.owner != address {
            return Err(Refusal::NoSuchJob.into());
        }
        Ok(Self { app, job, recipient: Recipient::Analyst })
    }

    /// For a look at results that wait for this reviewer.
    pub(crate) async fn for_reviewer(app: &'a App, id: JobId, reviewer: Address) -> Result<Self> {
        let job = app.orchestrator.under_review(id, reviewer).await?.ok_or(Refusal::NotInReview)?;
        let gate = Self { app, job, recipient: Recipient::Reviewer(reviewer) };
        // A preview is a way out of the other owners' datasets, and they may have changed their minds.
        if gate.is_recorded() && app.orchestrator.current_policy(&gate.job, app).await?.is_none() {
            let text =
                "The job also reads another owner's dataset, whose rules no longer allow it, or are out of reach.";
            return Err(ApiError::forbidden(text));
        }
        Ok(gate)
    }

    /// For Ocean's status, which anyone may ask for. `sender` is who has proved to be asking.
    pub(crate) fn for_ocean(app: &'a App, job: Job, sender: Option<Address>) -> Self {
        let recipient = if sender == Some(job.owner) { Recipient::Analyst } else { Recipient::Anyone };
        Self { app, job, recipient }
    }

    /// For the publication of released results in a vault of the analyst's.
    pub(crate) fn for_vault(app: &'a App, job: Job, vault: VaultName) -> Self {
        Self { app, job, recipient: Recipient::Vault(vault) }
    }

    /// For a door to decide by. What it tells of the job comes from the gate's other methods.
    pub(crate) fn job(&self) -> &Job {
        &self.job
    }

    /// Fails if the results have expired or were deleted.
    pub(crate) fn with_results(self) -> Result<Self> {
        if self.job.results_are_gone(self.app.now()) { Err(Refusal::Gone.into()) } else { Ok(self) }
    }

    /// What the recipient may have of the execution's results, at these places of its list. Nothing is recorded yet.
    pub(super) async fn files(&self, execution: &Execution, places: Range<usize>) -> Result<Vec<ResultFile>> {
        let orchestrator = &self.app.orchestrator;
        Ok(match self.recipient {
            Recipient::Reviewer(_) => orchestrator.files_for_review(&self.job, execution, places).await?,
            _ => orchestrator.result_files_in(&self.job, execution, places).await?,
        })
    }

    /// Comes before the list is sent. If the record cannot be written, nothing is sent.
    pub(super) async fn record_list(&self, execution: ExecutionId) -> Result<()> {
        self.record(Disclosure::of_list(self.recipient_name(), execution, self.app.now())).await
    }

    /// Comes before the bytes are sent. If the record cannot be written, nothing is sent.
    pub(super) async fn record_part(&self, execution: ExecutionId, path: &str, part: Range<u64>) -> Result<()> {
        self.record(Disclosure::of_part(self.recipient_name(), execution, path, part, self.app.now())).await
    }

    async fn record(&self, disclosure: Disclosure) -> Result<()> {
        if self.is_recorded() {
            self.app.store().record_disclosure(self.job.id, &disclosure).await?;
        }
        Ok(())
    }

    /// Whether the job has read a private dataset of anybody's but the recipient's.
    fn is_recorded(&self) -> bool {
        let mut stakes = self.job.oversight.iter().flat_map(|oversight| &oversight.stakes);
        stakes.any(|stake| self.recipient != Recipient::Reviewer(stake.owner))
    }

    fn recipient_name(&self) -> String {
        match &self.recipient {
            Recipient::Analyst => self.job.owner.to_string(),
            Recipient::Reviewer(address) => address.to_string(),
            Recipient::Anyone => "anyone".to_owned(),
            Recipient::Chain(id) => format!("chain:{id}"),
            Recipient::Vault(vault) => vault.dataset(),
        }
    }
}
