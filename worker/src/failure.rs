//! Why an attempt did not run to its end.

use divebell_shared::Timestamp;
use divebell_shared::job::{Cause, Outage, Outcome, format_bytes, withheld_because};

/// Anyone may read the reason, so it holds no location and nothing that the program wrote.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub(crate) struct Failure {
    pub(crate) cause: Cause,
    pub(crate) reason: String,
    pub(crate) retryable: bool,
}

impl Failure {
    pub(crate) fn new(cause: Cause, reason: impl Into<String>) -> Self {
        Self { cause, reason: reason.into(), retryable: false }
    }

    pub(crate) fn retryable_if(self, retryable: bool) -> Self {
        Self { retryable, ..self }
    }

    /// The worker's own trouble, which another worker may not have.
    pub(crate) fn platform(reason: impl Into<String>) -> Self {
        Self::new(Cause::Platform, reason).retryable_if(true)
    }

    /// Trouble that the worker has found in itself, and that costs the job no attempt.
    pub(crate) fn outage(outage: &Outage) -> Self {
        let Outcome { cause, reason, retryable, .. } = outage.outcome(Timestamp::default());
        Self { cause, reason, retryable }
    }

    pub(crate) fn algorithm(reason: impl Into<String>) -> Self {
        Self::new(Cause::AlgorithmUnavailable, reason)
    }

    pub(crate) fn out_of_memory(limit: u64) -> Self {
        Self::new(Cause::OutOfMemory, format!("the program ran out of memory; its limit is {}", format_bytes(limit)))
    }

    pub(crate) fn over_disk(limit: u64) -> Self {
        Self::new(Cause::OverLimit, format!("the job passed its disk limit of {}", format_bytes(limit)))
    }

    pub(crate) fn withheld(why: &str) -> Self {
        Self::new(Cause::Withheld, withheld_because(why))
    }

    /// The same failure, in words that neither a program nor the data that it was given had any say in.
    pub(crate) fn in_fixed_words(self) -> Self {
        let reason = match self.cause {
            Cause::AlgorithmUnavailable => "the program could not be started",
            Cause::Crashed => "the program crashed",
            Cause::Exited => "the program ended",
            Cause::DataUnavailable | Cause::NeverClaimed | Cause::Platform => "the worker failed while the program ran",
            // These name a limit or a rule, or repeat what the scheduler said.
            Cause::OutOfMemory
            | Cause::TimedOut
            | Cause::OverLimit
            | Cause::Withheld
            | Cause::Cancelled
            | Cause::WorkerLost
            | Cause::WorkerDrained => return self,
        };
        Self { reason: reason.into(), ..self }
    }

    pub(crate) fn into_outcome(self, at: Timestamp) -> Outcome {
        Outcome { retryable: self.retryable, ..Outcome::new(at, self.cause, self.reason) }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::platform(format!("the worker's disk failed: {}", error.kind()))
    }
}

/// Runs file work off the async threads.
pub(crate) async fn blocking<T: Send + 'static, E: From<std::io::Error> + Send + 'static>(
    work: impl FnOnce() -> Result<T, E> + Send + 'static,
) -> Result<T, E> {
    tokio::task::spawn_blocking(work).await.map_err(std::io::Error::other)?
}
