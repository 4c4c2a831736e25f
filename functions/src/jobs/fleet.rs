//! Nodes, queues and dead letters.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::job::Heartbeat;
use divebell_shared::orchestrator::RedriveReport;
use divebell_shared::queue::QueueName;
use divebell_shared::store::{DeadLetter, Page};

use super::Caller;
use crate::App;
use crate::error::Result;
use crate::wire::{NodeReport, NodeView, QueueView};

/// Submitters see them too, since constraints are written against their labels.
pub(super) async fn nodes(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<Vec<NodeReport>>> {
    caller.check_submitter(&app)?;
    let report = |Heartbeat { node, outages, .. }| {
        let alive = app.now() < node.alive_until;
        NodeReport { view: NodeView { node, alive }, outages }
    };
    Ok(Json(app.store().heartbeats().await?.into_iter().map(report).collect()))
}

pub(super) async fn queues(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<Vec<QueueView>>> {
    caller.check_operator(&app)?;
    let names = QueueName::all(&app.orchestrator.config.pools());
    let depths = futures::future::try_join_all(names.iter().map(|name| app.orchestrator.queue.depth(name))).await?;
    Ok(Json(names.iter().zip(depths).map(|(name, depth)| QueueView { name: name.to_string(), depth }).collect()))
}

pub(super) async fn dead_letters(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<Page<DeadLetter>>> {
    caller.check_operator(&app)?;
    let (after, limit) = caller.paging()?;
    Ok(Json(app.store().dead_letters(after, limit).await?))
}

pub(super) async fn redrive(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<RedriveReport>> {
    caller.check_operator(&app)?;
    Ok(Json(app.orchestrator.redrive_and_report().await?))
}
