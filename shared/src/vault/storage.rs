//! Keeps vaults: their records in the store, and their bytes among the blobs.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use futures::TryStreamExt;
use serde::{Deserialize, Serialize};

use super::{Authorship, Cid, Content, ContentHasher, Event, File, FileName, Refusal, Rules, Scheme, Vault, VaultName};
use crate::Clock;
use crate::blobs::{self, Blobs, ByteStream};
use crate::crypto::{Address, sha256_hex};
use crate::ipfs::IpfsNode;
use crate::job::parse_bytes;
use crate::orchestrator::Error;
use crate::settings::{self, Vars};
use crate::store::Store;

/// How often an event looks for a millisecond that no other with the same bytes has.
const PLACE_ROUNDS: u32 = 64;

/// For each account.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub vaults: u32,
    pub bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { vaults: 100, bytes: 100_000_000_000 }
    }
}

impl Limits {
    pub(crate) fn from_vars(vars: &Vars) -> Result<Self, settings::Error> {
        let size = |text: &str| parse_bytes(text).ok_or_else(|| "expected a size such as 100GB".into());
        Ok(Self {
            vaults: vars.number("DIVEBELL_VAULTS_PER_ACCOUNT", 1..=10_000)?.unwrap_or(Self::default().vaults),
            bytes: vars.read("DIVEBELL_VAULT_QUOTA", size)?.unwrap_or(Self::default().bytes),
        })
    }
}

/// Where bytes that have been hashed are, until they become an event.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    File(&'a Path),
    Blob(&'a str),
}

pub struct Written {
    pub event: Event,
    /// The vault had this file already, and `event` is the earlier one.
    pub repeat: bool,
}

/// A vault's file as an Ocean asset names it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct AssetFile {
    pub vault: VaultName,
    pub cid: Cid,
    /// Who sent the transaction that published the DDO. An NFT's owner proves nothing: anyone can be given one.
    pub publisher: Option<Address>,
    pub is_published_by_provider: bool,
    /// Its service lets it be computed on, never downloaded.
    pub is_compute_only: bool,
}

#[derive(Clone)]
pub struct Vaults {
    pub(crate) store: Store,
    pub(crate) blobs: Arc<dyn Blobs>,
    pub(crate) clock: Clock,
    pub(crate) limits: Limits,
}

/// Each vault has its own copy, so that no vault's rules depend on another's.
fn blob_key(vault: &VaultName, cid: Cid) -> String {
    format!("vaults/{:.32}/{cid}", sha256_hex(vault.to_string()))
}

fn name_label(name: &FileName) -> String {
    format!("name/{name}")
}

/// What a write must share with an earlier one of the same bytes to be a repeat of it. A job's results may have the
/// same name as well, so each is known by where it is kept.
fn label(file: &File, authorship: &Authorship, origin: Origin<'_>) -> String {
    match origin {
        Origin::Blob(key) if authorship.job.is_some() => format!("result/{key}"),
        _ => name_label(&file.name),
    }
}

impl Vaults {
    /// Public, and taking Basin's writes.
    pub fn draft(&self, name: VaultName, owner: Address) -> Vault {
        let created_at = self.clock.now();
        Vault { name, owner, cache_minutes: None, takes_basin_writes: true, rules: None, created_at, revision: 1 }
    }

    /// Whether its namespace is new.
    pub async fn create(&self, vault: &Vault) -> Result<Result<bool, Refusal>, Error> {
        if vault.name.holds_results() {
            return Ok(Err(Refusal::NamespaceReserved));
        }
        Ok(self.store.create_vault(vault, self.limits.vaults).await?)
    }

    /// The private vault for the outputs that `consumer` publishes, made when it is first needed.
    pub async fn for_results(&self, consumer: Address) -> Result<Result<Vault, Refusal>, Error> {
        let draft = self.draft(VaultName::for_results_of(consumer), consumer);
        let vault = Vault { takes_basin_writes: false, rules: Some(Rules::default()), ..draft };
        match self.store.create_vault(&vault, self.limits.vaults).await? {
            Ok(_) | Err(Refusal::Exists) => self.find(&vault.name).await,
            Err(refusal) => Ok(Err(refusal)),
        }
    }

    pub async fn find(&self, name: &VaultName) -> Result<Result<Vault, Refusal>, Error> {
        Ok(self.store.vault(name).await?.ok_or_else(|| Refusal::NoSuchVault(name.clone())))
    }

    /// `revision` is the one that the owner saw, so that a copy of an old request cannot bring old rules back.
    pub async fn set_rules(&self, vault: Vault, revision: u64, rules: Rules) -> Result<Result<Vault, Refusal>, Error> {
        if vault.rules.is_none() {
            return Ok(Err(Refusal::PublicRules));
        }
        if revision != vault.revision {
            return Ok(Err(Refusal::WrongRevision(vault.revision)));
        }
        let next = Vault { rules: Some(rules), revision: revision + 1, ..vault };
        Ok(if self.store.replace_vault(&next).await? { Ok(next) } else { Err(Refusal::WrongRevision(next.revision)) })
    }

    /// Says before a transfer what would be said after it, as far as that can be known.
    pub(crate) async fn check_room(&self, vault: &Vault, size: u64) -> Result<Result<(), Refusal>, Error> {
        Ok(match size {
            0 => Err(Refusal::Empty),
            _ if size > super::MAX_FILE_BYTES => Err(Refusal::TooLarge),
            _ => self.store.check_vault_quota(vault.owner, size, self.limits.bytes).await?,
        })
    }

    /// The caller has hashed the bytes at `origin`, and proved the authorship.
    pub async fn write(
        &self,
        vault: &Vault,
        file: File,
        authorship: Authorship,
        origin: Origin<'_>,
    ) -> Result<Result<Written, Refusal>, Error> {
        let (cid, key) = (file.cid, blob_key(&vault.name, file.cid));
        let label = label(&file, &authorship, origin);
        if let Some(first) = self.store.event(&vault.name, cid).await? {
            return self.write_known_bytes(vault, first, file, authorship, &label).await;
        }
        if let Err(refusal) = self.check_room(vault, file.size).await? {
            return Ok(Err(refusal));
        }
        match origin {
            Origin::File(path) => self.blobs.put_file(&key, path).await?,
            Origin::Blob(from) => self.blobs.copy(from, &key).await?,
        }
        let written_at = self.clock.now();
        let hot_until = vault.cache_minutes.map(|minutes| written_at + Duration::from_mins(minutes.into()));
        let name = vault.name.clone();
        let event =
            Event { vault: name, file, authorship, written_at, hot_until, is_archived: false, is_pinned: false };
        let Err(refusal) = self.store.add_event(vault, &event, &label, self.limits.bytes).await? else {
            return Ok(Ok(Written { event, repeat: false }));
        };
        if let Some(first) = self.store.event(&vault.name, cid).await? {
            return self.write_known_bytes(vault, first, event.file, event.authorship, &label).await;
        }
        // An account's usage never falls, so no other write of these bytes can succeed now.
        self.blobs.delete_prefix(&key).await?;
        Ok(Err(refusal))
    }

    /// The new event shares the bytes of `first`, and so their tier.
    async fn write_known_bytes(
        &self,
        vault: &Vault,
        first: Event,
        file: File,
        authorship: Authorship,
        label: &str,
    ) -> Result<Result<Written, Refusal>, Error> {
        // Basin's signature covers no name, so any reader could send it again under countless others.
        if authorship.scheme == Scheme::Basin || label == name_label(&first.file.name) {
            return Ok(Ok(Written { event: first, repeat: true }));
        }
        let mut event = Event { file, authorship, ..first };
        for _ in 0..PLACE_ROUNDS {
            if let Some(event) = self.store.labelled_event(&vault.name, event.file.cid, label).await? {
                return Ok(Ok(Written { event, repeat: true }));
            }
            event.written_at = self.clock.now().max(event.written_at + Duration::from_millis(1));
            match self.store.add_further_event(vault, &event, label, self.limits.bytes).await? {
                Ok(true) => return Ok(Ok(Written { event, repeat: false })),
                Ok(false) => {}
                Err(refusal) => return Ok(Err(refusal)),
            }
        }
        Err(Error::Contended)
    }

    /// The event that a write of these bytes under this name would be a repeat of.
    pub async fn event_named(&self, vault: &VaultName, cid: Cid, name: &FileName) -> Result<Option<Event>, Error> {
        match self.store.event(vault, cid).await? {
            Some(first) if first.file.name != *name => {
                Ok(self.store.labelled_event(vault, cid, &name_label(name)).await?)
            }
            first => Ok(first),
        }
    }

    pub async fn hash_blob(&self, key: &str) -> Result<Content, blobs::Error> {
        let (mut body, mut hasher) = (self.blobs.get(key, None).await?, ContentHasher::default());
        while let Some(chunk) = body.try_next().await? {
            hasher.update(&chunk);
        }
        Ok(hasher.finish())
    }

    /// The caller has checked the right to read it.
    pub async fn open(
        &self,
        vault: &VaultName,
        cid: Cid,
        range: Option<Range<u64>>,
    ) -> Result<ByteStream, blobs::Error> {
        self.blobs.get(&blob_key(vault, cid), range).await
    }

    pub async fn url(&self, event: &Event, disposition: &str) -> Result<Option<String>, Error> {
        Ok(self.blobs.download_url(&blob_key(&event.vault, event.file.cid), disposition).await?)
    }

    /// `None` unless the asset has a right to the file, which is all that a stranger learns.
    pub(crate) async fn of_asset(&self, file: &AssetFile) -> Result<Option<Event>, Error> {
        let Some(vault) = self.store.vault(&file.vault).await? else { return Ok(None) };
        let is_results = vault.name.holds_results();
        let is_publishers = file.publisher == Some(vault.owner) || (is_results && file.is_published_by_provider);
        if is_publishers && (vault.rules.is_none() || file.is_compute_only || is_results) {
            return Ok(self.store.event(&file.vault, file.cid).await?);
        }
        Ok(None)
    }

    /// Moves an event to the cold tier, and pins a public one if there is a node. It is safe to repeat.
    pub async fn archive(&self, name: &VaultName, cid: Cid, ipfs: Option<&IpfsNode>) -> Result<(), Error> {
        let (Some(vault), Some(mut event)) = futures::try_join!(self.store.vault(name), self.store.event(name, cid))?
        else {
            return Ok(());
        };
        if !event.is_archived {
            self.blobs.archive(&blob_key(name, cid)).await?;
            event.is_archived = true;
            self.store.update_event(&event).await?;
        }
        self.store.share_tier(&event).await?;
        if let Some(ipfs) = ipfs.filter(|_| vault.rules.is_none() && !event.is_pinned) {
            ipfs.pin_file(self.open(name, cid, None).await?, cid).await?;
            event.is_pinned = true;
            self.store.update_event(&event).await?;
            self.store.share_tier(&event).await?;
        }
        Ok(())
    }
}
