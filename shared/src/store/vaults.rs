//! Vaults, their events and their uploads, and what each account has used.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::table::{Guard, Item, Key, Query, Write};
use super::{Chore, Error, Store, decode, encode, keys};
use crate::Timestamp;
use crate::crypto::{Address, sha256_hex};
use crate::job::format_bytes;
use crate::vault::{Cid, Event, File, Refusal, Upload, UploadState, Vault, VaultName, Window};

/// What an event's records count as, so that countless small files pass the quota too.
const EVENT_BYTES: u64 = 4096;
const MAX_OPEN_UPLOADS: i64 = 16;
const UPLOAD_MEMORY: Duration = Duration::from_hours(7 * 24);
const PAGE: usize = 500;
/// A time range with no more events than this is read whole, and sorted here.
const SPARSE_RANGE: usize = 2000;
const MAX_SCANNED: usize = 50_000;

const LISTING: &str = "vault#";
const EVENT: &str = "event#";
const TIME: &str = "time#";
const PUBLIC: &str = "public#";

fn partition(vault: &VaultName) -> String {
    format!("vault#{vault}")
}

fn in_vault(vault: &VaultName, sort: impl Into<String>) -> Key {
    Key::new(partition(vault), sort)
}

fn labels(cid: Cid) -> String {
    format!("label#{cid}#")
}

/// Leads to an event's place. A label tells apart the events that have the same bytes.
fn label_key(vault: &VaultName, cid: Cid, label: &str) -> Key {
    in_vault(vault, format!("{}{:.32}", labels(cid), sha256_hex(label)))
}

/// The event itself, its entry in the index by time, and its label.
fn event_records(event: &Event, label: &str) -> Result<[Item; 3], Error> {
    let (vault, place) = (&event.vault, event.place());
    let timed = Timed { place: place.clone(), file: event.file.clone() };
    Ok([
        encode(label_key(vault, event.file.cid, label), &place)?,
        encode(in_vault(vault, format!("{EVENT}{place}")), event)?,
        encode(in_vault(vault, format!("{TIME}{:012}-{place}", event.file.timestamp)), &timed)?,
    ])
}

fn usage(owner: Address, what: &str) -> Key {
    Key::new(keys::of_owner(owner), format!("vaults#{what}"))
}

/// Who can find a CID: everyone, or the owner of a private vault.
fn audience(owner: Option<Address>) -> String {
    owner.map_or_else(|| PUBLIC.to_owned(), |owner| format!("{}#", keys::of_owner(owner)))
}

fn charge(size: u64) -> i64 {
    i64::try_from(size.saturating_add(EVENT_BYTES)).unwrap_or(i64::MAX)
}

fn upload_revision(state: &UploadState) -> u64 {
    match state {
        UploadState::Open => 1,
        UploadState::Verifying => 2,
        UploadState::Stored { .. } | UploadState::Refused { .. } => 3,
    }
}

fn upload_item(upload: &Upload) -> Result<Item, Error> {
    let item = encode(in_vault(&upload.vault, format!("upload#{}", upload.id)), upload)?;
    Ok(Item { revision: upload_revision(&upload.state), expires: Some(upload.until + UPLOAD_MEMORY), ..item })
}

/// An entry of a vault's index by time. It has all that a job needs of an event.
#[derive(Serialize, Deserialize)]
struct Timed {
    place: String,
    file: File,
}

impl Store {
    pub(crate) async fn vault(&self, name: &VaultName) -> Result<Option<Vault>, Error> {
        self.read(in_vault(name, "vault")).await
    }

    /// Private ones included.
    pub async fn vaults_of(&self, owner: Address) -> Result<Vec<Vault>, Error> {
        let names: Vec<VaultName> = self.read_all(Query::new(keys::of_owner(owner), LISTING)).await?;
        self.read_each(names.iter().map(|name| in_vault(name, "vault")).collect()).await
    }

    /// Whether its namespace is new.
    pub(crate) async fn create_vault(&self, vault: &Vault, most: u32) -> Result<Result<bool, Refusal>, Error> {
        let namespace = Key::new(format!("namespace#{}", vault.name.namespace()), "owner");
        let records = [
            Item { revision: vault.revision, ..encode(in_vault(&vault.name, "vault"), vault)? },
            encode(Key::new(keys::of_owner(vault.owner), format!("{LISTING}{}", vault.name)), &vault.name)?,
        ];
        let mut writes = Vec::from(records.map(|item| Write::Put(item, Guard::Absent)));
        writes.push(Write::Add { key: usage(vault.owner, "count"), amount: 1, ceiling: Some(most.into()) });
        // A second round follows only if somebody took the namespace in between, and then it stays theirs.
        loop {
            let holder: Option<Address> = self.read(namespace.clone()).await?;
            if holder.is_some_and(|holder| holder != vault.owner) {
                return Ok(Err(Refusal::NamespaceTaken));
            }
            let claim = Write::Put(encode(namespace.clone(), &vault.owner)?, Guard::Absent);
            let all: Vec<Write> = writes.iter().cloned().chain(holder.is_none().then_some(claim)).collect();
            match self.transact(&all).await? {
                Ok(()) => return Ok(Ok(holder.is_none())),
                Err(0 | 1) => return Ok(Err(Refusal::Exists)),
                Err(2) => return Ok(Err(Refusal::Quota(format!("{most} vaults")))),
                Err(_) => {}
            }
        }
    }

    /// False if the rules were changed meanwhile.
    pub(crate) async fn replace_vault(&self, vault: &Vault) -> Result<bool, Error> {
        let item = Item { revision: vault.revision, ..encode(in_vault(&vault.name, "vault"), vault)? };
        self.put(item, Guard::Revision(vault.revision - 1)).await
    }

    pub(crate) async fn check_vault_quota(
        &self,
        owner: Address,
        size: u64,
        most: u64,
    ) -> Result<Result<(), Refusal>, Error> {
        let used = self.item(usage(owner, "bytes")).await?.map_or(0, |item| item.count);
        let fits = u64::try_from(used.saturating_add(charge(size))).is_ok_and(|total| total <= most);
        Ok(if fits { Ok(()) } else { Err(Refusal::Quota(format_bytes(most))) })
    }

    /// Refused too if the vault has an event with this CID.
    pub(crate) async fn add_event(
        &self,
        vault: &Vault,
        event: &Event,
        label: &str,
        most: u64,
    ) -> Result<Result<(), Refusal>, Error> {
        let (name, cid, place) = (&vault.name, event.file.cid, event.place());
        let audience = audience(vault.rules.as_ref().map(|_| vault.owner));
        let records = [
            encode(in_vault(name, format!("cid#{cid}")), &place)?,
            encode(
                Key::new(format!("cid#{cid}"), format!("{audience}{:015}-{name}", event.written_at.millis())),
                name,
            )?,
        ];
        let records = records.into_iter().chain(event_records(event, label)?);
        let mut writes: Vec<Write> = records.map(|item| Write::Put(item, Guard::Absent)).collect();
        let ceiling = Some(i64::try_from(most).unwrap_or(i64::MAX));
        writes.push(Write::Add { key: usage(vault.owner, "bytes"), amount: charge(event.file.size), ceiling });
        if let Some(at) = event.hot_until {
            writes.push(Chore::Archive { vault: name.clone(), cid }.write(at, Guard::None)?);
        }
        Ok(self.transact(&writes).await?.map_err(|_| Refusal::Quota(format_bytes(most))))
    }

    /// Adds an event for bytes that the vault has, so only its records count towards the quota. False if its label or
    /// its place is taken.
    pub(crate) async fn add_further_event(
        &self,
        vault: &Vault,
        event: &Event,
        label: &str,
        most: u64,
    ) -> Result<Result<bool, Refusal>, Error> {
        let mut writes = Vec::from(event_records(event, label)?.map(|item| Write::Put(item, Guard::Absent)));
        let (quota, ceiling) = (writes.len(), Some(i64::try_from(most).unwrap_or(i64::MAX)));
        writes.push(Write::Add { key: usage(vault.owner, "bytes"), amount: charge(0), ceiling });
        // The chore may be under way, and have missed this event.
        if let Some(at) = event.hot_until.filter(|_| !event.is_archived) {
            writes.push(Chore::Archive { vault: vault.name.clone(), cid: event.file.cid }.write(at, Guard::None)?);
        }
        Ok(match self.transact(&writes).await? {
            Err(place) if place == quota => Err(Refusal::Quota(format_bytes(most))),
            written => Ok(written.is_ok()),
        })
    }

    pub(crate) async fn labelled_event(
        &self,
        vault: &VaultName,
        cid: Cid,
        label: &str,
    ) -> Result<Option<Event>, Error> {
        let Some(place) = self.read::<String>(label_key(vault, cid, label)).await? else { return Ok(None) };
        self.read(in_vault(vault, format!("{EVENT}{place}"))).await
    }

    /// Gives the other events with the same bytes the tier that `first` has.
    pub(crate) async fn share_tier(&self, first: &Event) -> Result<(), Error> {
        let places: Vec<String> = self.read_all(Query::new(partition(&first.vault), labels(first.file.cid))).await?;
        let (is_archived, is_pinned) = (first.is_archived, first.is_pinned);
        for place in places.into_iter().filter(|place| *place != first.place()) {
            let event: Option<Event> = self.read(in_vault(&first.vault, format!("{EVENT}{place}"))).await?;
            if let Some(event) = event.filter(|event| (event.is_archived, event.is_pinned) != (is_archived, is_pinned))
            {
                self.update_event(&Event { is_archived, is_pinned, ..event }).await?;
            }
        }
        Ok(())
    }

    pub(crate) async fn update_event(&self, event: &Event) -> Result<(), Error> {
        let key = in_vault(&event.vault, format!("{EVENT}{}", event.place()));
        self.put(encode(key, event)?, Guard::None).await.map(drop)
    }

    /// The first with these bytes.
    pub async fn event(&self, vault: &VaultName, cid: Cid) -> Result<Option<Event>, Error> {
        let Some(place) = self.read::<String>(in_vault(vault, format!("cid#{cid}"))).await? else { return Ok(None) };
        self.read(in_vault(vault, format!("{EVENT}{place}"))).await
    }

    /// The first event with this CID in a private vault of `owner`'s or, with none, in any public vault.
    pub async fn first_event(&self, cid: Cid, owner: Option<Address>) -> Result<Option<Event>, Error> {
        let query = Query { limit: Some(1), ..Query::new(format!("cid#{cid}"), audience(owner)) };
        match self.read_all(query).await?.first() {
            Some(vault) => self.event(vault, cid).await,
            None => Ok(None),
        }
    }

    /// By their writers' times. It stops once it has more than `most`.
    async fn timed(&self, vault: &VaultName, window: Window, most: usize) -> Result<Vec<Timed>, Error> {
        let (mut found, mut after) = (Vec::new(), window.from.map(|from| format!("{from:012}")));
        loop {
            let page = self.page::<Timed>(Query::new(partition(vault), TIME), after.as_deref(), PAGE).await?;
            let expected = found.len() + page.items.len();
            found.extend(page.items.into_iter().filter(|timed| window.contains(timed.file.timestamp)));
            after = page.next.filter(|_| found.len() == expected && found.len() <= most);
            if after.is_none() {
                return Ok(found);
            }
        }
    }

    /// Oldest first. It stops once it has more than `most`.
    pub(crate) async fn files_within(
        &self,
        vault: &VaultName,
        window: Window,
        most: usize,
    ) -> Result<Vec<File>, Error> {
        Ok(self.timed(vault, window, most).await?.into_iter().map(|timed| timed.file).collect())
    }

    /// Those with the latest times, oldest first.
    pub(crate) async fn latest_files(&self, vault: &VaultName, count: usize) -> Result<Vec<File>, Error> {
        let query = Query { descending: true, limit: Some(count), ..Query::new(partition(vault), TIME) };
        Ok(self.read_all::<Timed>(query).await?.into_iter().rev().map(|timed| timed.file).collect())
    }

    /// The last one written comes first.
    pub async fn events(
        &self,
        vault: &VaultName,
        window: Window,
        offset: usize,
        limit: usize,
    ) -> Result<Result<Vec<Event>, Refusal>, Error> {
        if window != Window::default() {
            let mut timed = self.timed(vault, window, SPARSE_RANGE).await?;
            if timed.len() <= SPARSE_RANGE {
                timed.sort_by(|a, b| b.place.cmp(&a.place));
                let key = |timed: &Timed| in_vault(vault, format!("{EVENT}{}", timed.place));
                return Ok(Ok(self.read_each(timed.iter().skip(offset).take(limit).map(key).collect()).await?));
            }
        }
        let (wanted, mut events, mut matched, mut scanned) = (offset.saturating_add(limit), Vec::new(), 0, 0);
        let mut query = Query { descending: true, ..Query::new(partition(vault), EVENT) };
        while matched < wanted {
            if scanned >= MAX_SCANNED {
                return Ok(Err(Refusal::TooManyEvents(MAX_SCANNED)));
            }
            query.limit = Some((wanted - matched).max(scanned).min(PAGE));
            let items = self.table.query(&query).await?;
            for item in &items {
                let event: Event = decode(item)?;
                if window.contains(event.file.timestamp) {
                    events.extend((offset..wanted).contains(&matched).then_some(event));
                    matched += 1;
                }
            }
            if Some(items.len()) < query.limit {
                break;
            }
            scanned += items.len();
            query.after = items.last().map(|item| item.key.sort.clone());
        }
        Ok(Ok(events))
    }

    pub async fn upload(&self, vault: &VaultName, id: &str) -> Result<Option<Upload>, Error> {
        self.read(in_vault(vault, format!("upload#{id}"))).await
    }

    pub(crate) async fn open_upload(&self, owner: Address, upload: &Upload) -> Result<Result<(), Refusal>, Error> {
        let writes = [
            Write::Put(upload_item(upload)?, Guard::Absent),
            Write::Add { key: usage(owner, "uploads"), amount: 1, ceiling: Some(MAX_OPEN_UPLOADS) },
            Chore::SettleUpload { vault: upload.vault.clone(), id: upload.id.clone() }
                .write(upload.until, Guard::None)?,
        ];
        Ok(self.transact(&writes).await?.map_err(|_| Refusal::Quota(format!("{MAX_OPEN_UPLOADS} unfinished uploads"))))
    }

    /// It does nothing if the upload is no longer open.
    pub(crate) async fn hand_in_upload(&self, upload: &Upload, now: Timestamp) -> Result<(), Error> {
        let writes = [
            Write::Put(upload_item(upload)?, Guard::Revision(upload_revision(&UploadState::Open))),
            Chore::SettleUpload { vault: upload.vault.clone(), id: upload.id.clone() }.write(now, Guard::None)?,
        ];
        self.transact(&writes).await.map(drop)
    }

    pub(crate) async fn close_upload(&self, owner: Address, was: &UploadState, upload: &Upload) -> Result<(), Error> {
        let writes = [
            Write::Put(upload_item(upload)?, Guard::Revision(upload_revision(was))),
            Write::Add { key: usage(owner, "uploads"), amount: -1, ceiling: None },
        ];
        self.transact(&writes).await?.map_err(|_| Error::Unavailable("the upload changed while it was closed".into()))
    }
}
