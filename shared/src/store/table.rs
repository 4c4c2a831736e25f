//! The few operations that the store needs of a table.

use std::collections::BTreeSet;

use async_trait::async_trait;

use crate::Timestamp;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub partition: String,
    pub sort: String,
}

impl Key {
    pub fn new(partition: impl Into<String>, sort: impl Into<String>) -> Self {
        Self { partition: partition.into(), sort: sort.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    pub key: Key,
    pub revision: u64,
    /// The record, as JSON.
    pub document: String,
    /// What [`Write::Add`] changes.
    pub count: i64,
    /// Puts the item in the due index: a shard, and a time.
    pub due: Option<(String, Timestamp)>,
    /// Puts a due item in this node's inbox too.
    pub inbox: Option<String>,
    /// The table may delete it some time after this.
    pub expires: Option<Timestamp>,
}

impl Item {
    pub fn new(key: Key, document: String) -> Self {
        Self { key, revision: 0, document, count: 0, due: None, inbox: None, expires: None }
    }
}

/// What must hold of the stored item for a write to go ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    None,
    Absent,
    Revision(u64),
    /// Absent, or with a document that sorts before the one being put.
    Below,
}

impl Guard {
    /// Revision 0 is a record that has never been stored.
    pub(super) fn read_at(revision: u64) -> Self {
        if revision == 0 { Self::Absent } else { Self::Revision(revision) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Write {
    Put(Item, Guard),
    Delete(Key, Guard),
    /// Refused if the count would pass `ceiling`. An absent item counts 0.
    Add {
        key: Key,
        amount: i64,
        ceiling: Option<i64>,
    },
}

impl Write {
    pub fn key(&self) -> &Key {
        match self {
            Self::Put(Item { key, .. }, _) | Self::Delete(key, _) | Self::Add { key, .. } => key,
        }
    }

    pub(super) fn can_be_refused(&self) -> bool {
        !matches!(self, Self::Put(_, Guard::None) | Self::Delete(_, Guard::None))
    }

    /// Whether its guard or its ceiling holds, for a table that does not test them itself.
    pub fn is_allowed_over(&self, stored: Option<&Item>) -> bool {
        match self {
            Self::Put(item, Guard::Below) => stored.is_none_or(|stored| stored.document < item.document),
            Self::Put(_, guard) | Self::Delete(_, guard) => match guard {
                Guard::None => true,
                Guard::Absent | Guard::Below => stored.is_none(),
                Guard::Revision(revision) => stored.is_some_and(|stored| stored.revision == *revision),
            },
            Self::Add { amount, ceiling, .. } => {
                let sum = stored.map_or(0, |stored| stored.count).checked_add(*amount);
                sum.is_some_and(|sum| sum <= ceiling.unwrap_or(i64::MAX))
            }
        }
    }
}

/// The items of one partition whose sort keys start with `prefix`.
#[derive(Clone, Debug, Default)]
pub struct Query {
    pub partition: String,
    pub prefix: String,
    /// Start past this sort key.
    pub after: Option<String>,
    pub descending: bool,
    pub limit: Option<usize>,
}

impl Query {
    pub fn new(partition: impl Into<String>, prefix: impl Into<String>) -> Self {
        Self { partition: partition.into(), prefix: prefix.into(), ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    Due,
    Inbox,
}

#[derive(Debug, thiserror::Error)]
pub enum TableError {
    /// The guard of the write at this place in the list did not hold. Nothing was written.
    #[error("write {0} was refused")]
    Refused(usize),
    /// A write may or may not have happened.
    #[error("{0}")]
    Unavailable(String),
}

/// At most this many writes make one transaction, each on its own key.
pub const MAX_WRITES: usize = 100;
const MAX_ITEM_BYTES: usize = 400 << 10;

/// DynamoDB's limits, for the other tables: what works on them must work there.
pub fn check_limits(writes: &[Write]) -> Result<(), TableError> {
    let is_too_large = |write: &Write| matches!(write, Write::Put(item, _) if item.document.len() > MAX_ITEM_BYTES);
    let breach = match writes.iter().map(Write::key).collect::<BTreeSet<_>>().len() {
        distinct if distinct < writes.len() => "a transaction names a key twice",
        distinct if distinct > MAX_WRITES => "a transaction has too many writes",
        _ if writes.iter().any(is_too_large) => "an item is too large",
        _ => return Ok(()),
    };
    Err(TableError::Unavailable(breach.into()))
}

/// Reads are strongly consistent, except those of an index.
#[async_trait]
pub trait Table: Send + Sync {
    /// One answer for each key, in order.
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, TableError>;

    /// Fewer items than the limit means that there are no more.
    async fn query(&self, query: &Query) -> Result<Vec<Item>, TableError>;

    /// The keys due by `until` in one shard or inbox, earliest first. An index lags: use it to find, never to decide.
    async fn find(&self, index: Index, name: &str, until: Timestamp, limit: usize) -> Result<Vec<Key>, TableError>;

    /// All or nothing.
    async fn write(&self, writes: &[Write]) -> Result<(), TableError>;
}
