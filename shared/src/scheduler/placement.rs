//! Which nodes can run a job, and where its next execution should go.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::Timestamp;
use crate::job::{Execution, Heartbeat, Job, Node};

/// How many nodes' objections a reason quotes.
const OBJECTIONS_SHOWN: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Placement {
    /// On the pool's queue, for the first worker with room.
    Pool,
    Node(String),
    /// The text says why.
    Nowhere(String),
}

/// The node that an execution has had to do with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Before<'a> {
    Nowhere,
    FailedOn(&'a str),
    WaitsOn(&'a str),
}

pub(super) struct Fleet<'a> {
    job: &'a Job,
    /// Those that have withdrawn included, since they will be back.
    matching: Vec<&'a Heartbeat>,
    /// Why each node that does not match, or has withdrawn, cannot take the job now.
    objections: Vec<String>,
}

/// A node whose inbox should list an offer that is on the pool's queue as well. The queue keeps the order of arrival, so
/// without this one address's backlog would hold up everybody else's jobs.
pub(crate) fn shortcut(job: &Job, nodes: &[Heartbeat], now: Timestamp) -> Option<String> {
    let serves_others =
        |beat: &&Heartbeat| !beat.busiest_owners.is_empty() && !beat.busiest_owners.contains(&job.owner);
    let fleet = Fleet::new(job, nodes, now);
    let candidates: Vec<&Heartbeat> = fleet.well().filter(serves_others).collect();
    let count = u8::try_from(candidates.len()).unwrap_or(u8::MAX);
    candidates.get(usize::from(job.id.shard(count.max(1)))).map(|beat| beat.node.id.clone())
}

impl<'a> Fleet<'a> {
    pub(super) fn new(job: &'a Job, nodes: &'a [Heartbeat], now: Timestamp) -> Self {
        let mut fleet = Self { job, matching: Vec::new(), objections: Vec::new() };
        for beat in nodes.iter().filter(|beat| beat.node.takes_work(now) && beat.node.pools.contains(&job.pool)) {
            let id = &beat.node.id;
            if let Some(objection) = beat.node.objection(&job.rules) {
                fleet.objections.push(format!("{id}: {objection}"));
                continue;
            }
            if let Some(outage) = beat.outage_for(job) {
                fleet.objections.push(format!("{id} has withdrawn from {outage}"));
            }
            fleet.matching.push(beat);
        }
        fleet
    }

    fn well(&self) -> impl Iterator<Item = &'a Heartbeat> {
        self.matching.iter().copied().filter(|beat| beat.outage_for(self.job).is_none())
    }

    /// Whether any node would run the job, given room.
    pub(super) fn can_run(&self) -> bool {
        self.well().next().is_some()
    }

    pub(super) fn matching_ids(&self) -> Vec<String> {
        self.matching.iter().map(|beat| beat.node.id.clone()).collect()
    }

    pub(super) fn matches(&self, id: &str) -> bool {
        self.matching.iter().any(|beat| beat.node.id == id)
    }

    pub(super) fn why_none(&self) -> String {
        if self.objections.is_empty() {
            return format!("no worker of pool {} is running", self.job.pool);
        }
        let shown = self.objections.iter().take(OBJECTIONS_SHOWN).cloned().collect::<Vec<_>>().join("; ");
        match self.objections.len().saturating_sub(OBJECTIONS_SHOWN) {
            0 => format!("no node matches ({shown})"),
            more => format!("no node matches ({shown}; and {more} more)"),
        }
    }

    /// `open` spreads the job over the nodes. If all have withdrawn, it waits in the inbox of one, which starts it as soon
    /// as it is well.
    pub(super) fn choose(&self, open: &[Execution], before: Before) -> Placement {
        let rules = &self.job.rules;
        // On the pool's queue, the node that has just failed it has room, and so would most likely take it again.
        let must_move = matches!(before, Before::FailedOn(id) if self.matches(id) && self.matching.len() > 1);
        // An empty pool gets the offer too: the backlog on its queue is what starts workers.
        if rules.constraints.is_empty() && self.objections.is_empty() && !must_move {
            return Placement::Pool;
        }
        let mut waiting = BTreeMap::<&str, u32>::new();
        for node in open.iter().filter(|execution| execution.is_pending()).filter_map(|e| e.node.as_deref()) {
            *waiting.entry(node).or_default() += 1;
        }
        let rank = |beat: &Heartbeat| {
            let node: &Node = &beat.node;
            let has_withdrawn = beat.outage_for(self.job).is_some();
            let has_failed = before == Before::FailedOn(&node.id);
            let preferred = rules.constraints.iter().filter(|c| c.is_preference() && c.holds_for(&node.labels)).count();
            let is_full = rules.resources.shortfall(&node.capacity.minus(&node.used)).is_some();
            // A move from one full node to another would only cost it its place in line.
            let loses_place = is_full && before != Before::WaitsOn(&node.id);
            let load = node.running + waiting.get(node.id.as_str()).copied().unwrap_or_default();
            (has_withdrawn, has_failed, is_full, Reverse(preferred), loses_place, load)
        };
        match self.matching.iter().min_by_key(|beat| rank(beat)) {
            Some(beat) => Placement::Node(beat.node.id.clone()),
            None => Placement::Nowhere(self.why_none()),
        }
    }
}
