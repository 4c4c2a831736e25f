//! Submission of a job file, by HTTPS or from the intake queue.

use std::sync::Arc;
use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use divebell_shared::jobfile;
use divebell_shared::orchestrator::{Provenance, Refusal, Submission};
use divebell_shared::text::printable;
use serde_json::Value;

use super::caller::{Caller, Credential};
use crate::error::{ApiError, Result};
use crate::gate::{Cleared, JobGate};
use crate::intake::MAX_REASON_CHARS;
use crate::wire::{JobRequest, MAX_REQUEST_ID_BYTES, Submitted};
use crate::{App, request_ids};

/// How far ahead a submission's signature may expire: as long as SQS keeps a message. Its request id is kept longer.
pub(crate) const SUBMISSION_LIFE: Duration = Duration::from_secs(14 * 86_400);
const PROBLEMS_SHOWN: usize = 20;

/// A submission whose sender is known.
pub(crate) struct Candidate {
    pub(crate) caller: Caller,
    pub(crate) request_id: Option<String>,
    submit: JobRequest,
}

pub(super) async fn submit(
    State(app): State<Arc<App>>,
    caller: Caller,
) -> Result<Cleared<(StatusCode, Json<Submitted>)>> {
    let candidate = Candidate::new(caller)?;
    // Before anything is written, so that a stranger cannot fill the table with rejections.
    candidate.caller.check_submitter(&app)?;
    let (owner, request_id) = (candidate.caller.address, candidate.request_id.clone());
    let admitted = candidate.admit(&app, &Provenance::default()).await;
    // Else a look-up would say for ever that the request has yet to come.
    if let (Err(error), Some(id)) = (&admitted, request_id)
        && !error.is_outage()
        && !error.is_over_quota()
    {
        app.orchestrator.reject(owner, &id, printable(&error.reason(), MAX_REASON_CHARS)).await?;
    }
    Ok(admitted?
        .map(|submitted| (if submitted.repeat { StatusCode::OK } else { StatusCode::CREATED }, Json(submitted))))
}

impl Candidate {
    pub(crate) fn new(caller: Caller) -> Result<Self> {
        let mut submit: JobRequest = caller.json()?;
        let request_id = match (submit.request_id.take(), &caller.credential) {
            (Some(id), _) if request_ids::is_reserved(&id) => {
                return Err(ApiError::refused(
                    "requestId has a form that is kept for Ocean's and contracts' requests.",
                ));
            }
            (Some(id), _) if (1..=MAX_REQUEST_ID_BYTES).contains(&id.len()) => Some(id),
            (Some(_), _) => {
                return Err(ApiError::refused(format!("requestId must have 1 to {MAX_REQUEST_ID_BYTES} bytes.")));
            }
            // So that a copy of the signed request makes no second job.
            (None, Credential::Signature { digest, .. }) => Some(digest.to_string()),
            (None, Credential::Token(_)) => None,
        };
        Ok(Self { caller, request_id, submit })
    }

    /// A repeat gives the same job, even once its uploads have expired.
    async fn has_its_job(&self, app: &App) -> Result<bool> {
        let Some(id) = &self.request_id else { return Ok(false) };
        Ok(app.store().job_of_request(self.caller.address, id).await?.is_some())
    }

    pub(crate) async fn admit(mut self, app: &App, provenance: &Provenance) -> Result<Cleared<Submitted>> {
        self.caller.check_submitter(app)?;
        let text = match self.submit.job.take() {
            Value::String(text) => text,
            object => object.to_string(),
        };
        let read = move || (jobfile::parse(text.as_bytes()), jobfile::unfilled(&text));
        let (parsed, unfilled) = crate::bounds::threads().run(read).await?;
        let jobfile::Parsed { mut spec, warnings } = parsed.map_err(|problems| {
            let shown: Vec<String> = problems.iter().take(PROBLEMS_SHOWN).map(ToString::to_string).collect();
            ApiError::refused(format!("The job is invalid: {}", shown.join("; ")))
        })?;
        self.submit.fill(&mut spec.task);
        if let Err(refusal) = app.orchestrator.reserve_uploads(self.caller.address, &spec.task).await?
            && !self.has_its_job(app).await?
        {
            return Err(ApiError::refused(format!("The job is invalid: {refusal}.")));
        }
        let submission = Submission {
            request_id: self.request_id,
            force: self.submit.force,
            ..Submission::new(self.caller.address, spec)
        };
        let admitted = match app.orchestrator.admit_with(submission, provenance).await? {
            Err(Refusal::WrongVersion(version)) => {
                let text = format!("A message whose signature expires later has made version {version} of this job.");
                return Err(ApiError::new(StatusCode::CONFLICT, text));
            }
            verdict => verdict?,
        };
        let mut warnings: Vec<String> = warnings.iter().chain(&unfilled).map(ToString::to_string).collect();
        warnings.extend(app.warning.get().map(ToString::to_string));
        let view = JobGate::for_analyst(app, admitted.job, self.caller.address)?.view(&[]);
        Ok(view.map(|job| Submitted { job, repeat: admitted.repeat, warnings }))
    }
}
