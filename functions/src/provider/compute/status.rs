//! `GET compute`: an address's Ocean jobs, oldest first. ocean.js signs nothing here, and ocean.py does.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use divebell_shared::crypto::{Address, Hash};
use divebell_shared::job::{Job, JobId};
use divebell_shared::store::{self, Page};
use futures::{StreamExt, TryStreamExt, stream};

use super::job_object;
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::Cleared;
use crate::provider::Params;
use crate::provider::auth::Sender;
use crate::provider::params::Dialect;

/// What a status, a stop and a delete sign, before the nonce.
pub(super) const SIGNED: [&str; 3] = ["consumerAddress", "jobId", "documentId"];
const PAGE: usize = 200;
const JOBS_AT_ONCE: usize = 16;

/// The jobs that a request's `consumerAddress`, `jobId`, `documentId` and `agreementId` name.
pub(super) struct Selection {
    owner: Address,
    pub(super) id: Option<JobId>,
    did: Option<String>,
    agreement: Option<Hash>,
}

impl Selection {
    pub(super) fn of(params: &Params) -> Result<Self> {
        Ok(Self {
            owner: params.parsed("consumerAddress")?,
            id: params.optional("jobId")?,
            did: params.text("documentId"),
            agreement: params.optional("agreementId")?,
        })
    }

    fn includes(&self, job: &Job) -> bool {
        let Some(terms) = job.ocean.as_ref().filter(|_| job.owner == self.owner) else { return false };
        let is_input = |did: &String| terms.input_dids.iter().any(|input| input.eq_ignore_ascii_case(did));
        self.did.as_ref().is_none_or(is_input)
            && self.agreement.is_none_or(|agreement| Some(agreement) == terms.agreement)
    }

    /// Of a job that has been restarted, it gives the newest run alone.
    pub(super) async fn page(&self, app: &App, after: Option<&str>) -> Result<Page<Job>> {
        let Page { items: stored, next } = match self.id {
            Some(id) => Page { items: app.store().job(id).await?.into_iter().collect(), next: None },
            None => app.store().jobs_of(self.owner, false, after, PAGE).await?,
        };
        let newest = |job: Job| async move {
            let id = job.id;
            let newest = app.store().newest_run(job).await?;
            // A listing comes to a newer run by itself.
            Ok::<_, store::Error>((self.id.is_some() || newest.id == id).then_some(newest))
        };
        let found: Vec<Option<Job>> = stream::iter(stored).map(newest).buffered(JOBS_AT_ONCE).try_collect().await?;
        Ok(Page { items: found.into_iter().flatten().filter(|job| self.includes(job)).collect(), next })
    }

    /// Spends a sender's proof on the request that made this selection.
    pub(super) async fn spend(&self, app: &App, sender: &Sender) -> Result<()> {
        match self.id {
            Some(job) => sender.spend_on(app, job).await,
            None => sender.spend(app).await,
        }
    }
}

/// Who is asking, if they have proved it. A proof that does not hold counts as none, since none is needed.
///
/// One that holds is spent: whoever saw it could otherwise send it again as a delete, or as a restart.
async fn proved_sender(app: &App, params: &Params, selection: &Selection) -> Result<Option<Address>> {
    if params.text("signature").is_none() && params.token.is_none() {
        return Ok(None);
    }
    let prove = async {
        let sender = Sender::of(app, params, "consumerAddress", &SIGNED).await?;
        selection.spend(app, &sender).await?;
        Ok::<_, ApiError>(sender.address)
    };
    match prove.await {
        Err(error) if error.is_outage() => Err(error),
        verdict => Ok(verdict.ok()),
    }
}

/// Spells the answer's list, a page at a time.
struct Lister {
    app: Arc<App>,
    selection: Selection,
    dialect: Dialect,
    sender: Option<Address>,
    listed: usize,
}

impl Lister {
    async fn spell(&mut self, page: Page<Job>) -> Result<(Cleared<String>, Option<String>)> {
        let objects =
            stream::iter(page.items).map(|job| job_object::describe(&self.app, job, self.dialect, self.sender));
        let objects: Vec<_> = objects.buffered(JOBS_AT_ONCE).try_collect().await?;
        let text = objects.into_iter().collect::<Cleared<Vec<_>>>().map(|objects| {
            let mut text = String::new();
            for object in objects {
                text += &format!("{}{object}", if self.listed == 0 { "" } else { "," });
                self.listed += 1;
            }
            if page.next.is_none() { text + "]" } else { text }
        });
        Ok((text, page.next))
    }

    async fn spell_after(&mut self, after: &str) -> Result<(Cleared<String>, Option<String>)> {
        let page = self.selection.page(&self.app, Some(after)).await?;
        self.spell(page).await
    }
}

/// The protocol has no paging, so a long list is streamed.
pub(crate) async fn status(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Response>> {
    let selection = Selection::of(&params)?;
    let page = selection.page(&app, None).await?;
    // An address with no job has nothing to protect, and is not to fill the table with its signatures.
    let has_jobs = !page.items.is_empty() || page.next.is_some();
    let sender = if has_jobs { proved_sender(&app, &params, &selection).await? } else { None };
    let mut lister = Lister { app, selection, dialect: params.dialect, sender, listed: 0 };
    let (first, next) = lister.spell(page).await?;
    Ok(first.map(|first| {
        let first = format!("[{first}");
        let body = if next.is_none() {
            Body::from(first)
        } else {
            let rest = stream::try_unfold((lister, next), |(mut lister, after)| async move {
                let Some(after) = after else { return Ok::<_, std::io::Error>(None) };
                let (text, next) =
                    lister.spell_after(&after).await.map_err(|error| std::io::Error::other(error.reason()))?;
                Ok(Some((text.into_inner(), (lister, next))))
            });
            Body::from_stream(stream::iter([Ok(first)]).chain(rest))
        };
        ([(header::CONTENT_TYPE, "application/json")], body).into_response()
    }))
}
