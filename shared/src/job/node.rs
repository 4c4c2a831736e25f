//! A worker, as it describes itself with each heartbeat.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::{EngineKind, Job, Outage, Resources, Rules};
use crate::Timestamp;
use crate::crypto::Address;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Node {
    pub id: String,
    /// The pools whose queues it pulls from.
    pub pools: BTreeSet<String>,
    pub engines: BTreeSet<EngineKind>,
    pub labels: BTreeMap<String, String>,
    pub capacity: Resources,
    pub used: Resources,
    pub running: u32,
    /// It finishes what it has, and takes nothing new.
    pub draining: bool,
    pub last_seen: Timestamp,
    /// It counts as lost after this, unless it is heard from again.
    pub alive_until: Timestamp,
}

impl Node {
    pub fn takes_work(&self, now: Timestamp) -> bool {
        !self.draining && now < self.alive_until
    }

    /// Why this node could not run the job even when idle.
    pub fn objection(&self, rules: &Rules) -> Option<String> {
        if !self.engines.contains(&rules.engine) {
            return Some(format!("it has no {} engine", rules.engine));
        }
        let unmet = rules.constraints.iter().find(|rule| !rule.is_preference() && !rule.holds_for(&self.labels));
        unmet
            .map(|rule| format!("its labels do not meet `{rule}`"))
            .or_else(|| rules.resources.shortfall(&self.capacity))
    }
}

/// All that a worker says of itself. It is stored as its node with more fields, so either reads as the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Heartbeat {
    #[serde(flatten)]
    pub node: Node,
    #[serde(default)]
    pub outages: Vec<Outage>,
    /// The addresses whose jobs make up much of what it has been offered lately.
    #[serde(default)]
    pub busiest_owners: BTreeSet<Address>,
}

impl Heartbeat {
    pub(crate) fn outage_for(&self, job: &Job) -> Option<&Outage> {
        self.outages.iter().find(|outage| outage.stops(job))
    }
}

impl From<Node> for Heartbeat {
    fn from(node: Node) -> Self {
        Self { node, outages: Vec::new(), busiest_owners: BTreeSet::new() }
    }
}
