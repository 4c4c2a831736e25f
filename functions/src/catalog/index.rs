//! Keeps an entry of the built-in catalog as the chain has it. An entry is worked out afresh from the chain each
//! time, so news may come twice or out of order, and a reorganisation needs nothing undone.

use std::time::Duration;

use divebell_shared::chain::{Chain, NftEvent};
use divebell_shared::crypto::Hash;
use divebell_shared::ocean::asset::Did;
use divebell_shared::ocean::document::Publication;
use divebell_shared::store::{CatalogEntry, ChoreClaim};
use serde_json::{Value, json};

use super::open;
use crate::App;
use crate::chores::Turn;
use crate::error::{ApiError, Result};

/// Earlier DDOs matter only if the later ones are invalid, or were reorganised away.
const BLOCKS_KEPT: usize = 16;
/// Each may take a call to another provider.
const DDOS_TRIED: usize = 3;
const CONFLICT_ROUNDS: usize = 16;
const RETRY_FOR: Duration = Duration::from_hours(72);

fn contended() -> ApiError {
    ApiError::outage("the catalog's entry kept changing")
}

/// Marks the NFT's entry as stale. Only a DDO from one of the factory's NFTs makes a new entry.
pub(crate) async fn note(app: &App, chain: &Chain, NftEvent { nft, block, has_ddo }: NftEvent) -> Result<()> {
    for _ in 0..CONFLICT_ROUNDS {
        let mut entry = match (app.store().catalog_entry(Did::of(nft, chain.id)).await?, chain.factory) {
            (Some(entry), _) => entry,
            (None, Some(factory)) if has_ddo && chain.is_from_factory(factory, nft).await? => {
                CatalogEntry::new(chain.id, nft)
            }
            (None, _) => return Ok(()),
        };
        entry.blocks.extend(has_ddo.then_some(block));
        if entry.blocks.len() > BLOCKS_KEPT {
            let listed = entry.ddo.as_ref().and_then(|ddo| ddo["event"]["block"].as_u64());
            let oldest = entry.blocks.iter().copied().find(|block| Some(*block) != listed);
            entry.blocks.retain(|block| Some(*block) != oldest);
        }
        if app.store().touch_entry(entry, block, app.now()).await? {
            return Ok(());
        }
    }
    Err(contended())
}

pub(crate) async fn take_turn(app: &App, claim: &ChoreClaim, did: Did) -> Result<Turn> {
    let is_owed = |entry: &CatalogEntry| entry.is_stale || entry.fault.as_ref().is_some_and(|fault| fault.is_transient);
    let Some(entry) = app.store().catalog_entry(did).await?.filter(is_owed) else { return Ok(Turn::Done) };
    let (entry, age) = (refresh(app, entry).await?, app.now().since(claim.first_due));
    Ok(if is_owed(&entry) && age < RETRY_FOR { Turn::After(age / 2) } else { Turn::Done })
}

pub(super) async fn refresh(app: &App, mut entry: CatalogEntry) -> Result<CatalogEntry> {
    let Some(chain) = app.chains.get(entry.chain_id).await? else { return Ok(entry) };
    for _ in 0..CONFLICT_ROUNDS {
        let mut fresh = derive(app, chain, entry).await?;
        if app.store().save_entry(&mut fresh).await? {
            return Ok(fresh);
        }
        entry = app.store().catalog_entry(fresh.did()).await?.ok_or_else(contended)?;
        if !entry.is_stale {
            return Ok(entry);
        }
    }
    Err(contended())
}

async fn derive(app: &App, chain: &Chain, mut entry: CatalogEntry) -> Result<CatalogEntry> {
    let (mut listed, mut tried) = (entry.ddo.take(), 0);
    (entry.is_stale, entry.fault) = (false, None);
    for block in entry.blocks.iter().rev().copied() {
        let Some(publication) = chain.publication(entry.nft, block).await? else {
            // A node that is behind has no event to show either.
            chain.block_hash(block).await?;
            continue;
        };
        let is_this = |ddo: &mut Value| {
            ddo["event"]["tx"].as_str().and_then(|tx| tx.parse::<Hash>().ok()) == Some(publication.transaction)
        };
        let opened = match listed.take_if(is_this) {
            Some(ddo) => Ok(ddo),
            None if tried == DDOS_TRIED => continue,
            None => open::ddo(app, chain, entry.nft, &publication).await?,
        };
        tried += 1;
        match opened {
            Ok(ddo) => {
                entry.ddo = Some(annotate(chain, &entry, ddo, &publication, block).await?);
                break;
            }
            Err(fault) => drop(entry.fault.get_or_insert(fault)),
        }
    }
    Ok(entry)
}

/// Whatever the publisher wrote under these names is replaced, since a provider takes them for the chain's word.
async fn annotate(
    chain: &Chain,
    entry: &CatalogEntry,
    mut ddo: Value,
    publication: &Publication,
    block: u64,
) -> Result<Value> {
    let services = ddo["services"].as_array().cloned().unwrap_or_default();
    let datatoken = |service: Value| async move {
        let address = service["datatokenAddress"].as_str().and_then(|text| text.parse().ok()).unwrap_or_default();
        let mut token = chain.describe_token(address).await?;
        token["serviceId"] = service["id"].clone();
        Ok(token)
    };
    let datatokens = futures::future::try_join_all(services.into_iter().map(datatoken));
    let (nft, datatokens) = futures::try_join!(chain.describe_nft(entry.nft), datatokens)?;
    let datetime = publication.at.to_string().replace('Z', "");
    ddo["event"] = json!({"tx": publication.transaction, "block": block, "from": publication.by, "contract": entry.nft, "datetime": datetime});
    ddo["nft"] = nft;
    ddo["datatokens"] = datatokens.into();
    ddo["purgatory"] = json!({"state": false});
    ddo.as_object_mut().map(|fields| fields.remove("stats"));
    Ok(ddo)
}
