//! Sends a batch: to the jobs API, or to the intake queue.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use axum::http::{Method, StatusCode};
use divebell_functions::wire::{Envelope, JobRequest, RequestStatus, SUBMIT_PATH, Submitted};
use divebell_shared::aws::Aws;
use divebell_shared::queue::{MAX_BATCH, Outgoing, Queue, QueueName};
use divebell_shared::settings::Vars;
use divebell_shared::text::printable;
use futures::{Stream, StreamExt, TryStreamExt, stream};
use indicatif::ProgressBar;
use serde_json::json;

use super::file::{Batch, Entry};
use super::{FAULTS_SHOWN, look_up};
use crate::client::{Client, Refused};
use crate::local_inputs::LocalInputs;
use crate::output;

const REQUESTS_AT_ONCE: usize = 16;
const QUOTA_PAUSE: Duration = Duration::from_secs(2);
/// SQS keeps a message for 14 days at most.
const QUEUED_SIGNATURE_LIFE: Duration = Duration::from_secs(13 * 86_400);
const MAX_MESSAGE_BYTES: usize = 1 << 20;

/// Whether every job was taken.
pub(super) async fn run(client: &Client, batch: &Batch, queue_url: Option<&str>, as_json: bool) -> Result<bool> {
    let known = look_up(client, batch.entries.iter().map(|entry| entry.request_id.clone()).collect()).await?;
    let (mut unsent, mut accepted) = (Vec::new(), Vec::new());
    for (entry, status) in batch.entries.iter().zip(known) {
        if matches!(status, RequestStatus::Accepted { .. }) { accepted.push(entry) } else { unsent.push(entry) }
    }
    if let Some(Entry { line, .. }) = accepted.iter().find(|entry| entry.has_local_inputs) {
        eprintln!(
            "warning: lines that were accepted earlier, such as line {line}, keep the local inputs that they had then; \
             if those have changed, submit with a new --run-id"
        );
    }
    let bar = output::progress(unsent.len() as u64, "submitting {wide_bar} {pos}/{len} {msg}");

    let inputs = if queue_url.is_some() { LocalInputs::for_queue(client) } else { LocalInputs::for_endpoint(client) };
    let requests = stream::try_unfold((unsent.iter(), inputs), async |(mut entries, mut inputs)| {
        let Some(entry) = entries.next() else { return Ok(None) };
        let mut request =
            inputs.request(&batch.source(entry)?).await.with_context(|| format!("line {}", entry.line))?;
        request.request_id = Some(entry.request_id.clone());
        Ok(Some(((entry.line, request), (entries, inputs))))
    });
    let rejected = match queue_url {
        Some(url) => to_queue(client, url, requests, &bar).await.map(|()| Vec::new()),
        None => to_endpoint(client, requests, &bar).await,
    };
    bar.finish_and_clear();
    let rejected = rejected.context("the batch was cut short; run the same command again to send the rest")?;

    let (sent, earlier) = (unsent.len() - rejected.len(), accepted.len());
    if as_json {
        let rejections: Vec<_> =
            rejected.iter().map(|(line, reason)| json!({"line": line, "reason": reason})).collect();
        output::json(&json!({"sent": sent, "alreadyAccepted": earlier, "rejected": rejections}))?;
    } else {
        rejected.iter().take(FAULTS_SHOWN).for_each(|(line, reason)| eprintln!("line {line}: {reason}"));
        output::line(format!("{sent} sent, {earlier} already accepted, {} rejected", rejected.len()))?;
    }
    Ok(rejected.is_empty())
}

/// Gives each line that was refused, with the reason.
async fn to_endpoint(
    client: &Client,
    requests: impl Stream<Item = Result<(usize, JobRequest)>>,
    bar: &ProgressBar,
) -> Result<Vec<(usize, String)>> {
    let shown = &Mutex::new(BTreeSet::new());
    let send = |(line, submit): (usize, JobRequest)| async move {
        let refusal = loop {
            match client.post::<Submitted>(SUBMIT_PATH, &submit).await.map_err(anyhow::Error::downcast::<Refused>) {
                Ok(Submitted { warnings, .. }) => {
                    warn_once(shown, warnings, bar);
                    break None;
                }
                Err(Ok(refused)) if refused.status == StatusCode::TOO_MANY_REQUESTS => {
                    bar.set_message(format!("waiting: {refused}"));
                    tokio::time::sleep(QUOTA_PAUSE).await;
                }
                Err(Ok(refused)) if refused.status.is_client_error() => break Some((line, refused.to_string())),
                Err(Ok(refused)) => return Err(refused.into()),
                Err(Err(error)) => return Err(error),
            }
        };
        bar.inc(1);
        Ok(refusal)
    };
    let answers: Vec<_> = requests.map_ok(send).try_buffered(REQUESTS_AT_ONCE).try_collect().await?;
    Ok(answers.into_iter().flatten().collect())
}

fn warn_once(shown: &Mutex<BTreeSet<String>>, warnings: Vec<String>, bar: &ProgressBar) {
    let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
    for warning in warnings {
        if shown.len() < FAULTS_SHOWN && shown.insert(warning.clone()) {
            bar.suspend(|| eprintln!("warning: {}", printable(&warning, 500)));
        }
    }
}

async fn to_queue(
    client: &Client,
    url: &str,
    requests: impl Stream<Item = Result<(usize, JobRequest)>>,
    bar: &ProgressBar,
) -> Result<()> {
    let prefix =
        url.strip_suffix(&QueueName::Intake.to_string()).context("an intake queue's URL ends with `intake`")?;
    let queue = &Aws::load(&Vars::from_env()).await.queue(prefix);
    let message = |request: Result<(usize, JobRequest)>| {
        let (line, submit) = request?;
        let body = serde_json::to_string(&submit)?;
        let authorization = client.authorization(&Method::POST, SUBMIT_PATH, body.as_bytes(), QUEUED_SIGNATURE_LIFE);
        let body = serde_json::to_string(&Envelope { v: Envelope::VERSION, authorization, body })?;
        ensure!(body.len() <= MAX_MESSAGE_BYTES, "line {line}: with its local inputs it is above SQS's limit of 1 MiB");
        Ok(Outgoing { body, delay: Duration::ZERO })
    };
    let send = |messages: Vec<Outgoing>| async move {
        queue.send(&QueueName::Intake, &messages).await?;
        bar.inc(messages.len() as u64);
        Ok(())
    };
    let chunks = requests.map(message).try_chunks(MAX_BATCH).map_err(|failure| failure.1);
    chunks.try_for_each_concurrent(REQUESTS_AT_ONCE, send).await
}
