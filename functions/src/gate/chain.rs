//! The reply to a contract. Anyone can read a chain, for ever.

use divebell_shared::blobs::ByteStream;
use divebell_shared::chain::{BridgeRequest, MAX_RESULT_BYTES, Reply, ResultType};
use divebell_shared::job::{Execution, Job, JobState, ResultFile, STDERR, STDOUT, Source, Task};
use divebell_shared::orchestrator::Refusal;
use divebell_shared::origin::read_limited;
use futures::{StreamExt, TryStreamExt, stream};

use super::job::Recipient;
use super::{Cleared, JobGate};
use crate::App;
use crate::error::{ApiError, Result};

const EXIT_CODE: &str = "exitCode";
const NO_RESULT: &str =
    "the job has no result for the chain; it read private data, so the reason stays with the provider";
const NO_VAULT: &str = "a vault that the spec names is not there, has no file that matches, or has rules that refuse this \
    job: they must allow the requester and the algorithm, and have publicResults";

/// Why a request was not admitted. Unless all its vaults are public, the words are the same whatever the cause.
pub(crate) async fn refusal_for_chain(app: &App, task: &Task, refusal: &Refusal) -> Result<Cleared<Reply>> {
    for input in &task.inputs {
        let Source::Vault(source) = &input.source else { continue };
        if !app.orchestrator.vaults().find(&source.vault).await?.is_ok_and(|vault| vault.is_readable_by(None)) {
            return Ok(Cleared(Reply::Cancel(NO_VAULT.into())));
        }
    }
    Ok(Cleared(Reply::Cancel(refusal.to_string())))
}

impl<'a> JobGate<'a> {
    /// The reply to a request whose job has ended.
    pub(crate) async fn reply_to(app: &'a App, request: &BridgeRequest, job: Job) -> Result<Cleared<Reply>> {
        let gate = Self { app, job, recipient: Recipient::Chain(request.chain_id) };
        gate.reply(request.result_type).await.map(Cleared)
    }

    async fn reply(&self, result_type: ResultType) -> Result<Reply> {
        let job = &self.job;
        let ended = job.last.as_ref().zip(job.exit_code()).filter(|_| job.state == JobState::Completed);
        let Some((execution, code)) = ended else {
            // A reason may be a reviewer's words, or tell how a program fared on the data.
            return Ok(Reply::Cancel(if job.oversight.is_some() { NO_RESULT.into() } else { job.reason.clone() }));
        };
        if !self.app.orchestrator.may_go_on_chain(job).await? {
            return Ok(Reply::Cancel(NO_RESULT.into()));
        }
        match result_type {
            ResultType::ExitCode => Ok(Reply::Fulfil(self.exit_code(execution, code).await?)),
            _ if job.results_are_gone(self.app.now()) => {
                Ok(Reply::Cancel("the results have expired or were deleted".into()))
            }
            ResultType::StdOut => self.log_reply(execution, STDOUT).await,
            ResultType::StdErr => self.log_reply(execution, STDERR).await,
            ResultType::Cid => self.pin_all(execution, code).await,
        }
    }

    async fn exit_code(&self, execution: &Execution, code: i64) -> Result<Vec<u8>> {
        let text = code.to_string();
        self.record_part(execution.id, EXIT_CODE, 0..text.len() as u64).await?;
        Ok(text.into())
    }

    async fn log_reply(&self, execution: &Execution, name: &str) -> Result<Reply> {
        let files = self.files(execution, 0..usize::MAX).await?;
        let Some((index, file)) = files.iter().enumerate().find(|(_, file)| file.path == name) else {
            return Ok(Reply::Cancel(format!("the data owner withholds {name}")));
        };
        if file.size > MAX_RESULT_BYTES as u64 {
            return Ok(Reply::Cancel(format!("{name} is above the limit of {MAX_RESULT_BYTES} bytes; ask for a CID")));
        }
        let bytes = self.app.orchestrator.open_result(execution, index, file, None).await?;
        let bytes = read_limited(bytes, MAX_RESULT_BYTES).await?;
        self.record_part(execution.id, name, 0..file.size).await?;
        Ok(Reply::Fulfil(bytes))
    }

    async fn pin_all(&self, execution: &Execution, code: i64) -> Result<Reply> {
        let Some(node) = &self.app.settings.ipfs else {
            return Ok(Reply::Cancel("this provider has no IPFS node".into()));
        };
        let code = self.exit_code(execution, code).await?;
        let mut folder = vec![(EXIT_CODE.to_owned(), stream::iter([Ok(code.into())]).boxed())];
        for (index, file) in self.files(execution, 0..usize::MAX).await?.into_iter().enumerate() {
            self.record_part(execution.id, &file.path, 0..file.size).await?;
            folder.push((file.path.clone(), self.open_when_read(execution, index, file)));
        }
        Ok(Reply::Fulfil(node.pin_folder(folder).await.map_err(ApiError::outage)?.into()))
    }

    fn open_when_read(&self, execution: &Execution, index: usize, file: ResultFile) -> ByteStream {
        let (orchestrator, execution) = (self.app.orchestrator.clone(), execution.clone());
        let open = async move { orchestrator.open_result(&execution, index, &file, None).await };
        stream::once(open).map_err(std::io::Error::other).try_flatten().boxed()
    }
}
