//! Why a request about a job is refused.

use crate::job::{JobId, JobState};
use crate::policy::Denial;
use crate::text::counted;
use crate::vault::{self, VaultName};

/// Sending the request again unchanged will not help, until the cause is gone.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("there is no environment named {0:?}")]
    NoSuchEnvironment(String),
    #[error("the owner of dataset {index} refuses: {denial}")]
    Denied { index: usize, denial: Denial },
    #[error("the job asks for a network, which {0} does not allow")]
    NoNetwork(String),
    #[error("ExecutionTimeout is above this provider's limit of {0} s")]
    RunTooLong(u64),
    #[error("the quota of {0} unfinished jobs is used up; wait for some to end, or stop them")]
    QuotaFull(u32),
    #[error("agreementId is in use by a job that has not finished")]
    AgreementBusy,
    #[error("the request id was already used for a different job")]
    RequestIdReused,
    #[error("job {0} has this name and the same spec, and is still under way; force the submission to start it afresh")]
    Unchanged(JobId),
    #[error("there is no such job")]
    NoSuchJob,
    #[error("the job is {0}")]
    WrongState(JobState),
    #[error("the job is now at version {0}")]
    WrongVersion(u32),
    #[error("the job's right to its inputs was for one run; start it again through the API that it came from")]
    SingleUse,
    #[error("it has expired or was deleted")]
    Gone,
    #[error("{0}")]
    Unoverseeable(String),
    #[error("the data owner's budget of {} for each consumer is used up, or too small for this job", counted(*.0, "job"))]
    JobBudget(u64),
    #[error("the data owner's budget of {} for each consumer is used up", crate::job::format_bytes(*.0))]
    ByteBudget(u64),
    #[error("no such job waits for your review")]
    NotInReview,
    #[error(transparent)]
    Vault(vault::Refusal),
    #[error("the owner of vault {vault} refuses: {why}")]
    ByVaultOwner { vault: VaultName, why: String },
    #[error("no event of vault {0} matches")]
    NoEvents(VaultName),
}
