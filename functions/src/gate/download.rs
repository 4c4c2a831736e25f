//! Sends the files that we keep ourselves, results and vaults' files, with their ranges.

use std::ops::Range;

use axum::body::Body;
use axum::http::{HeaderValue, header};
use axum::response::{IntoResponse, Response};
use divebell_shared::blobs::Part;
use divebell_shared::job::{Execution, ExecutionId, ResultFile};
use divebell_shared::vault::Event;

use super::{Cleared, JobGate};
use crate::error::{ApiError, Result};
use crate::{App, transfer};

pub(super) enum Kept<'a> {
    /// With its place among the execution's results.
    Result(&'a Execution, usize, &'a ResultFile),
    Event(&'a Event),
}

/// An answer, and the bytes of its file that it gives access to.
pub(super) struct Opened {
    pub(super) response: Response,
    part: Range<u64>,
}

/// A result that is ready to be sent, so that a door can spend its request's signature last.
pub(crate) struct Download<'a> {
    gate: &'a JobGate<'a>,
    execution: ExecutionId,
    path: String,
    opened: Opened,
}

impl Download<'_> {
    pub(crate) async fn send(self) -> Result<Cleared<Response>> {
        self.gate.record_part(self.execution, &self.path, self.opened.part).await?;
        Ok(Cleared(self.opened.response))
    }
}

impl JobGate<'_> {
    /// The result at `index` of the execution's list.
    pub(crate) async fn download(
        &self,
        execution: &Execution,
        index: usize,
        range: Option<&HeaderValue>,
    ) -> Result<Download<'_>> {
        let file = self.files(execution, index..index.saturating_add(1)).await?.pop();
        let file = file.ok_or_else(|| ApiError::not_found("The execution has no result at this index."))?;
        let name = file.path.clone();
        self.open(execution, (index, file), &name, range).await
    }

    pub(super) async fn open(
        &self,
        execution: &Execution,
        (index, file): (usize, ResultFile),
        name: &str,
        range: Option<&HeaderValue>,
    ) -> Result<Download<'_>> {
        let opened = open(self.app, Kept::Result(execution, index, &file), transfer::disposition(name), range).await?;
        Ok(Download { gate: self, execution: execution.id, path: file.path, opened })
    }
}

/// One too large for this process comes from the bucket itself.
pub(super) async fn open(
    app: &App,
    file: Kept<'_>,
    disposition: String,
    range: Option<&HeaderValue>,
) -> Result<Opened> {
    let orchestrator = &app.orchestrator;
    let size = match file {
        Kept::Result(_, _, file) => file.size,
        Kept::Event(event) => event.file.size,
    };
    let part = Part::wanted(range, size);
    if part == Part::Outside {
        let error = ApiError::new(part.status(), "The range lies outside the file.");
        return Ok(Opened { response: (part.headers(size), error).into_response(), part: 0..0 });
    }
    if let Some(limit) = app.settings.max_response_bytes.filter(|limit| part.length(size) > *limit) {
        let url = match file {
            Kept::Result(execution, index, _) => orchestrator.result_url(execution, index, &disposition).await?,
            Kept::Event(event) => orchestrator.vaults().url(event, &disposition).await?,
        };
        let url = url.ok_or_else(|| transfer::too_large(limit))?;
        // The bucket's URL serves the whole file, whatever range was asked of us.
        return Ok(Opened { response: transfer::redirect(url), part: 0..size });
    }
    let body = match file {
        Kept::Result(execution, index, file) => orchestrator.open_result(execution, index, file, part.range()).await?,
        Kept::Event(event) => orchestrator.vaults().open(&event.vault, event.file.cid, part.range()).await?,
    };
    let headers = (transfer::attachment_headers(""), [(header::CONTENT_DISPOSITION, disposition)], part.headers(size));
    let response = (part.status(), headers, Body::from_stream(body)).into_response();
    Ok(Opened { response, part: part.range().unwrap_or(0..size) })
}
