//! How a job ended and what it left, as Ocean's clients are told. ocean.js signs no status request, so anyone may ask.

use axum::http::HeaderValue;
use divebell_shared::job::{Execution, Release, ResultFile, STDOUT};
use divebell_shared::ocean::layout::{LOGS, OUTPUTS};

use super::download::Download;
use super::job::Recipient;
use super::{Cleared, JobGate};
use crate::error::{ApiError, Result};

/// The parts of Ocean's status that a program could have influenced.
#[derive(Default)]
pub(crate) struct OceanEnding {
    pub(crate) reason: String,
    pub(crate) exit_code: Option<i64>,
    pub(crate) results: Vec<OceanResult>,
}

/// An entry of `results`.
pub(crate) struct OceanResult {
    pub(crate) name: String,
    pub(crate) size: u64,
    /// It is the algorithm's stdout and stderr.
    pub(crate) is_log: bool,
}

struct Listed {
    /// Its place among the execution's own results.
    place: usize,
    file: ResultFile,
    name: String,
}

impl JobGate<'_> {
    /// Empty until the job has ended. If one of its datasets refuses some addresses, the asker could be one of those,
    /// so without a signature they get only what a client needs in order to download.
    pub(crate) async fn ocean_ending(&self) -> Result<Cleared<OceanEnding>> {
        let job = &self.job;
        if !job.state.is_final() {
            return Ok(Cleared(OceanEnding::default()));
        }
        let Some(execution) = &job.last else {
            return Ok(Cleared(OceanEnding { reason: job.reason.clone(), ..OceanEnding::default() }));
        };
        let result = |Listed { file, name, .. }| OceanResult { name, size: file.size, is_log: file.path == STDOUT };
        let results: Vec<OceanResult> = self.listed(execution).await?.into_iter().map(result).collect();
        if self.recipient == Recipient::Anyone && self.app.orchestrator.is_restricted(job).await? {
            return Ok(Cleared(self.neutral_ending(results)));
        }
        if !results.is_empty() {
            self.record_list(execution.id).await?;
        }
        Ok(Cleared(OceanEnding { reason: job.reason.clone(), exit_code: job.exit_code_of(execution), results }))
    }

    fn neutral_ending(&self, results: Vec<OceanResult>) -> OceanEnding {
        let neutral = |(index, result): (usize, OceanResult)| OceanResult {
            name: if result.is_log { result.name } else { format!("result-{index}") },
            size: 0,
            is_log: result.is_log,
        };
        let outcome = match self.job.release() {
            Some(Release::Withheld { .. }) => "the results are withheld",
            _ => "the job has ended",
        };
        OceanEnding {
            reason: format!("{outcome}; a signed request is told more"),
            exit_code: None,
            results: results.into_iter().enumerate().map(neutral).collect(),
        }
    }

    /// The entry at `index` of the status's `results`.
    pub(crate) async fn ocean_download(&self, index: usize, range: Option<&HeaderValue>) -> Result<Download<'_>> {
        let missing = |count| ApiError::not_found(format!("No result at index {index}: the job has {count} so far."));
        let execution = self.job.last.as_ref().filter(|_| self.job.state.is_final()).ok_or_else(|| missing(0))?;
        let listed = self.listed(execution).await?;
        let count = listed.len();
        let Listed { place, file, name } = listed.into_iter().nth(index).ok_or_else(|| missing(count))?;
        self.open(execution, (place, file), &name, range).await
    }

    /// The outputs, then the algorithm's log, then what else it left among the logs.
    async fn listed(&self, execution: &Execution) -> Result<Vec<Listed>> {
        let rank = |(place, file): (usize, ResultFile)| {
            let (rank, name) = match file.path.split_once('/') {
                Some((OUTPUTS, name)) => (0, name),
                None if file.path == STDOUT => (1, "algorithm.log"),
                Some((LOGS, name)) => (2, name),
                _ => return None,
            };
            Some((rank, Listed { place, name: name.to_owned(), file }))
        };
        let files = self.files(execution, 0..usize::MAX).await?;
        let mut ranked: Vec<_> = files.into_iter().enumerate().filter_map(rank).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        Ok(ranked.into_iter().map(|(_, listed)| listed).collect())
    }
}
