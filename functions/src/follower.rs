//! Follows each chain for the catalog and the bridge.
//!
//! It only notes what it sees, as chores, and moves its cursor afterwards. So any number of followers may run, and one
//! may be cut off at any point: a range is then read again, which changes nothing.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::ops::RangeInclusive;
use std::time::Duration;

use divebell_shared::chain::{self, BridgeRequest, Chain, NftEvent};
use divebell_shared::crypto::Address;
use divebell_shared::store::{Chore, Cursor};
use futures::{StreamExt, TryStreamExt, stream};

use crate::error::{ApiError, Result};
use crate::{App, catalog};

const MAX_SPAN: u64 = 100_000;
const FIRST_SPAN: u64 = 2000;
const CHECKPOINTS: usize = 64;
const EVENTS_AT_ONCE: usize = 8;

/// The contracts whose events matter on one chain.
struct Watch {
    factory: Option<Address>,
    bridge: Option<Address>,
}

impl Watch {
    fn of(app: &App, chain: &Chain) -> Self {
        let factory = chain.factory.filter(|_| app.settings.aquarius.is_none());
        Self { factory, bridge: app.settings.bridges.get(Some(chain.id)).copied() }
    }

    fn addresses(&self) -> BTreeSet<Address> {
        self.factory.into_iter().chain(self.bridge).collect()
    }
}

impl App {
    fn follows(&self) -> bool {
        !self.chains.is_empty() && (self.settings.aquarius.is_none() || !self.settings.bridges.is_empty())
    }

    /// Reads every chain up to its last confirmed block, or for as long as `limit` allows.
    pub(crate) async fn follow_chains(&self, limit: Duration) {
        if let Ok(Err(error)) = tokio::time::timeout(limit, self.catch_up()).await {
            tracing::warn!(cause = error.reason(), "a chain could not be followed");
        }
    }

    pub async fn follow_chains_for_ever(&self) -> Infallible {
        loop {
            self.follow_chains(Duration::MAX).await;
            tokio::time::sleep(self.settings.follow_every).await;
        }
    }

    /// One chain's trouble does not hold the others back.
    pub(crate) async fn catch_up(&self) -> Result<()> {
        if !self.follows() {
            return Ok(());
        }
        let follow = |chain| async move {
            let watch = Watch::of(self, chain);
            // Followers in one process would only repeat each other's work.
            let _turn = chain.following.lock().await;
            while !watch.addresses().is_empty() && !step(self, chain, &watch).await? {}
            Ok(())
        };
        futures::future::join_all(self.chains.all().await?.into_iter().map(follow)).await.into_iter().collect()
    }
}

/// Whether the cursor has reached the last confirmed block.
async fn step(app: &App, chain: &Chain, watch: &Watch) -> Result<bool> {
    let (mut cursor, head) = (app.store().cursor(chain.id).await?, chain.head().await?);
    if cursor.watched != watch.addresses() {
        start_watching(app, chain, watch, &mut cursor).await?;
        return save(app, chain, cursor).await;
    }
    let blocks = cursor.next..=chain.confirmed(head).min(cursor.next.saturating_add(cursor.span.max(1) - 1));
    // Read before the checkpoint is tested and again after the logs, so all three are of one fork.
    let last_hash = if blocks.is_empty() { None } else { Some(chain.block_hash(*blocks.end()).await?) };
    if rewind(app, chain, head, &mut cursor).await? {
        return save(app, chain, cursor).await;
    }
    let Some(last_hash) = last_hash else { return Ok(true) };
    let length = blocks.end() - blocks.start() + 1;
    let (events, requests) = match read(chain, watch, &blocks).await {
        Ok(found) => found,
        // Nodes word a refusal in many ways, and this one has just answered other calls.
        Err(_) if length > 1 => return save(app, chain, Cursor { span: length / 2, ..cursor }).await,
        Err(error) => return Err(error.into()),
    };
    if chain.block_hash(*blocks.end()).await? != last_hash {
        return Ok(false);
    }
    let notes = stream::iter(events).map(Ok);
    notes.try_for_each_concurrent(EVENTS_AT_ONCE, |event| catalog::note(app, chain, event)).await?;
    for request in requests {
        app.store().add_chore(Chore::Bridge(request), app.now()).await?;
    }
    cursor.next = blocks.end() + 1;
    if length == cursor.span {
        cursor.span = MAX_SPAN.min(length + length.div_ceil(4));
    }
    cursor.checkpoints.push((*blocks.end(), last_hash));
    cursor.checkpoints.drain(..cursor.checkpoints.len().saturating_sub(CHECKPOINTS));
    Ok(app.store().save_cursor(chain.id, cursor).await? && *blocks.end() == chain.confirmed(head))
}

/// For a step after which there is more to do, whoever's write won.
async fn save(app: &App, chain: &Chain, cursor: Cursor) -> Result<bool> {
    app.store().save_cursor(chain.id, cursor).await?;
    Ok(false)
}

async fn read(
    chain: &Chain,
    watch: &Watch,
    blocks: &RangeInclusive<u64>,
) -> Result<(Vec<NftEvent>, Vec<BridgeRequest>), chain::Error> {
    let events = if watch.factory.is_some() { chain.nft_events(blocks).await? } else { Vec::new() };
    match watch.bridge {
        Some(bridge) => Ok((events, chain.bridge_requests(bridge, blocks).await?)),
        None => Ok((events, Vec::new())),
    }
}

/// A contract that was not watched before has its whole history read.
async fn start_watching(app: &App, chain: &Chain, watch: &Watch, cursor: &mut Cursor) -> Result<()> {
    let is_new = |address: &Address| !cursor.watched.contains(address);
    let mut starts = Vec::from_iter(watch.factory.filter(is_new).map(|_| chain.start_block));
    if let Some(bridge) = watch.bridge.filter(is_new) {
        let missing = || ApiError::not_set_up(format!("DIVEBELL_BRIDGE names no bridge on chain {}.", chain.id));
        starts.push(chain.bridge_deployed_at(bridge).await?.ok_or_else(missing)?);
    }
    if let Some(start) = starts.into_iter().min() {
        let start = app.settings.start_blocks.get(Some(chain.id)).copied().unwrap_or(start);
        if cursor.watched.is_empty() {
            (cursor.start, cursor.next, cursor.span) = (start, start, FIRST_SPAN);
        }
        (cursor.start, cursor.next) = (cursor.start.min(start), cursor.next.min(start));
        cursor.checkpoints.retain(|(block, _)| *block < start);
    }
    cursor.watched = watch.addresses();
    Ok(())
}

/// Moves the cursor back to where the chain still is as it was read. False if it has not changed.
async fn rewind(app: &App, chain: &Chain, head: u64, cursor: &mut Cursor) -> Result<bool> {
    let (mut next, mut has_changed) = (cursor.start, false);
    // A checkpoint past the head proves nothing: the node may only be behind.
    for (block, hash) in cursor.checkpoints.iter().rev().filter(|(block, _)| *block <= head) {
        if chain.block_hash(*block).await? == *hash {
            next = block + 1;
            break;
        }
        has_changed = true;
    }
    if has_changed {
        tracing::warn!(chain = chain.id, from = next, "the chain was reorganised, and is read again");
        for (nft, block) in app.store().touched_since(chain.id, next).await? {
            catalog::note(app, chain, NftEvent { nft, block, has_ddo: false }).await?;
        }
        cursor.next = next;
        cursor.checkpoints.retain(|(block, _)| *block < next);
    }
    Ok(has_changed)
}
