//! `divebell node` and `divebell queue`.

use anyhow::Result;
use clap::Subcommand;
use divebell_functions::wire::{NodeReport, NodeView, QueueView};
use divebell_shared::job::format_bytes;
use divebell_shared::orchestrator::RedriveReport;
use divebell_shared::store::DeadLetter;
use serde_json::json;

use crate::client::Client;
use crate::{Options, output};

#[derive(Subcommand)]
pub(crate) enum Node {
    /// The workers, their load, and what they have withdrawn from
    List,
}

#[derive(Subcommand)]
pub(crate) enum Queue {
    /// How many messages each queue holds, and the dead letters
    Stats,
    /// Run the jobs that dead letters failed again, and put other dead letters back on the intake queue
    Redrive,
}

fn joined(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

fn node_row(NodeReport { view: NodeView { node, alive }, outages, .. }: &NodeReport) -> [String; 9] {
    let state = match (alive, node.draining) {
        (false, _) => "lost",
        (true, true) => "draining",
        (true, false) if outages.is_empty() => "ready",
        (true, false) => "withdrawn",
    };
    [
        node.id.clone(),
        state.into(),
        joined(&node.pools),
        joined(&node.engines),
        node.running.to_string(),
        format!("{}m/{}m", node.used.millicores, node.capacity.millicores),
        format!("{}/{}", format_bytes(node.used.memory_bytes), format_bytes(node.capacity.memory_bytes)),
        joined(node.labels.iter().map(|(key, value)| format!("{key}={value}"))),
        outages.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "),
    ]
}

impl Node {
    pub(super) async fn run(self, options: &Options) -> Result<()> {
        let nodes: Vec<NodeReport> = Client::connect(options).await?.get("/api/v1/nodes").await?;
        output::list(
            options.json,
            ["ID", "STATE", "POOLS", "ENGINES", "RUNNING", "CPU", "MEMORY", "LABELS", "WITHDRAWN FROM"],
            &nodes,
            node_row,
        )
    }
}

impl Queue {
    pub(super) async fn run(self, options: &Options) -> Result<()> {
        let client = Client::connect(options).await?;
        match self {
            Self::Stats => stats(&client, options.json).await,
            Self::Redrive => redrive(&client, options.json).await,
        }
    }
}

async fn stats(client: &Client, as_json: bool) -> Result<()> {
    let queues: Vec<QueueView> = client.get("/api/v1/queues").await?;
    let letters: Vec<DeadLetter> = client.list("/api/v1/dead-letters", &[], usize::MAX).await?;
    if as_json {
        return output::json(&json!({"queues": queues, "deadLetters": letters}));
    }
    let queue_row = |QueueView { name, depth }: &QueueView| {
        [name.clone(), depth.ready.to_string(), depth.inflight.to_string(), depth.waiting.to_string()]
    };
    output::table(["QUEUE", "READY", "IN FLIGHT", "WAITING"], &queues, queue_row)?;
    if letters.is_empty() {
        return Ok(());
    }
    output::line("")?;
    let letter_row = |letter: &DeadLetter| [letter.id.clone(), letter.at.to_string(), letter.reason.clone()];
    output::table(["DEAD LETTER", "TIME", "REASON"], &letters, letter_row)
}

async fn redrive(client: &Client, as_json: bool) -> Result<()> {
    let mut all = RedriveReport::default();
    loop {
        let page: RedriveReport = client.post("/api/v1/dead-letters/redrive", &json!({})).await?;
        all.done.redriven += page.done.redriven;
        all.done.dropped.extend(page.done.dropped);
        // Each call starts at the first letter, so the last has met all that stay.
        all.kept = page.kept;
        if !page.done.more {
            break;
        }
    }
    if as_json {
        return output::json(&all);
    }
    output::line(format!("{} redriven, {} dropped", all.done.redriven, all.done.dropped.len()))?;
    output::rows(all.done.dropped.into_iter().map(|reason| [reason]))?;
    if !all.kept.is_empty() {
        output::line(format!("{} kept; redrive again once their jobs can start", all.kept.len()))?;
    }
    output::rows(all.kept.into_iter().map(|reason| [reason]))
}
