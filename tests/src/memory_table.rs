//! A table in a map: quick enough for thousands of simulated histories, and held to the same contract as DynamoDB.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use async_trait::async_trait;
use divebell_shared::Timestamp;
use divebell_shared::store::table::{Index, Item, Key, Query, Table, TableError, Write, check_limits};

/// What has been asked of a table, in the terms that DynamoDB bills by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    pub requests: usize,
    pub items_read: usize,
    pub items_written: usize,
    pub bytes_written: usize,
}

#[derive(Default)]
struct State {
    /// Each with the serial number of its last write. That breaks ties in an index, where random job ids would make
    /// two runs of one history differ.
    items: BTreeMap<Key, (Item, usize)>,
    usage: Usage,
}

#[derive(Default)]
pub struct MemoryTable(Mutex<State>);

impl MemoryTable {
    /// Everything stored. Looking does not count as usage.
    pub fn items(&self) -> Vec<Item> {
        self.state().items.values().map(|(item, _)| item.clone()).collect()
    }

    pub fn usage(&self) -> Usage {
        self.state().usage
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn item(&self, key: &Key) -> Option<&Item> {
        self.items.get(key).map(|(item, _)| item)
    }

    fn count_read<T>(&mut self, found: Vec<T>) -> Vec<T> {
        self.usage.requests += 1;
        self.usage.items_read += found.len();
        found
    }

    fn apply(&mut self, write: &Write) {
        self.usage.items_written += 1;
        let item = match write {
            Write::Put(item, _) => item.clone(),
            Write::Delete(key, _) => return drop(self.items.remove(key)),
            Write::Add { key, amount, .. } => {
                let item = self.item(key).cloned().unwrap_or_else(|| Item::new(key.clone(), String::new()));
                Item { count: item.count + amount, ..item }
            }
        };
        self.usage.bytes_written += item.document.len();
        self.items.insert(item.key.clone(), (item, self.usage.items_written));
    }
}

#[async_trait]
impl Table for MemoryTable {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, TableError> {
        let mut state = self.state();
        let found = keys.iter().map(|key| state.item(key).cloned()).collect();
        Ok(state.count_read(found))
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, TableError> {
        let mut state = self.state();
        let is_inside = |key: &Key| key.partition == query.partition && key.sort.starts_with(&query.prefix);
        let range = state.items.range(Key::new(&query.partition, &query.prefix)..);
        let mut found: Vec<&Item> = range.take_while(|(key, _)| is_inside(key)).map(|(_, (item, _))| item).collect();
        if let Some(after) = &query.after {
            found.retain(|item| if query.descending { item.key.sort < *after } else { item.key.sort > *after });
        }
        if query.descending {
            found.reverse();
        }
        let found = found.into_iter().take(query.limit.unwrap_or(usize::MAX)).cloned().collect();
        Ok(state.count_read(found))
    }

    async fn find(&self, index: Index, name: &str, until: Timestamp, limit: usize) -> Result<Vec<Key>, TableError> {
        let mut state = self.state();
        let mut found = Vec::new();
        for (item, serial) in state.items.values() {
            let Some((shard, at)) = &item.due else { continue };
            let listed_in = if index == Index::Due { Some(shard.as_str()) } else { item.inbox.as_deref() };
            if listed_in == Some(name) && *at <= until {
                found.push((*at, *serial, item.key.clone()));
            }
        }
        found.sort();
        Ok(state.count_read(found.into_iter().take(limit).map(|(_, _, key)| key).collect()))
    }

    async fn write(&self, writes: &[Write]) -> Result<(), TableError> {
        check_limits(writes)?;
        let mut state = self.state();
        state.usage.requests += 1;
        if let Some(index) = writes.iter().position(|write| !write.is_allowed_over(state.item(write.key()))) {
            return Err(TableError::Refused(index));
        }
        writes.iter().for_each(|write| state.apply(write));
        Ok(())
    }
}
