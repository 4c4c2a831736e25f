//! The register of workers.

use std::time::Duration;

use super::table::{Guard, Item, Key, Query};
use super::{Error, Store, encode, keys};
use crate::job::{Heartbeat, Node};

/// How long a lost node stays listed.
const LISTED_AFTER_LOSS: Duration = Duration::from_secs(3600);

impl Store {
    /// Lost ones included.
    pub async fn nodes(&self) -> Result<Vec<Node>, Error> {
        self.read_all(Query::new(keys::NODES, "")).await
    }

    /// As [`Self::nodes`], with all else that they said.
    pub async fn heartbeats(&self) -> Result<Vec<Heartbeat>, Error> {
        self.read_all(Query::new(keys::NODES, "")).await
    }

    pub async fn save_node(&self, node: &Node) -> Result<(), Error> {
        self.save_heartbeat(&node.clone().into()).await
    }

    pub async fn save_heartbeat(&self, heartbeat: &Heartbeat) -> Result<(), Error> {
        let node = &heartbeat.node;
        let item = encode(Key::new(keys::NODES, &node.id), heartbeat)?;
        self.put(Item { expires: Some(node.alive_until + LISTED_AFTER_LOSS), ..item }, Guard::None).await.map(drop)
    }

    pub async fn remove_node(&self, id: &str) -> Result<(), Error> {
        self.delete(Key::new(keys::NODES, id)).await
    }
}
