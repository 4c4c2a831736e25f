//! The table in a SQLite file, for the embedded system.
//!
//! One thread writes. It commits all the writes that are waiting as one transaction, so that they share one wait for
//! the disk, and nobody sees any of them before that. Reads have a connection of their own, and never wait for it.

mod rows;

use std::path::Path;
use std::sync::{Mutex, PoisonError, mpsc};

use async_trait::async_trait;
use rusqlite::{Connection, Transaction, TransactionBehavior};
use tokio::sync::oneshot;

use super::table::{Index, Item, Key, Query, Table, TableError, Write, check_limits};
use crate::Timestamp;

/// Bounds how long the first of them waits.
const TASKS_PER_COMMIT: usize = 64;

enum Task {
    Write(Vec<Write>),
    Expire(Timestamp),
}

struct Request {
    task: Task,
    answer: oneshot::Sender<Result<(), TableError>>,
}

pub struct SqliteTable {
    reader: Mutex<Connection>,
    writer: mpsc::Sender<Request>,
}

fn unavailable(error: impl std::fmt::Display) -> TableError {
    TableError::Unavailable(error.to_string())
}

impl SqliteTable {
    /// Opens or creates it. With `durable`, a write has reached the disk when it returns.
    pub fn open(file: &Path, durable: bool) -> Result<Self, TableError> {
        // SQLite would take a relative path that starts with `file:` for a URI.
        let file = &std::path::absolute(file).map_err(unavailable)?;
        let writing = Connection::open(file).map_err(unavailable)?;
        let version = rows::format_version(&writing).map_err(unavailable)?;
        match version.ok_or_else(|| unavailable("its SQLite file is not a table of Divebell's"))? {
            known @ ..=rows::FORMAT_VERSION => rows::set_up(&writing, durable, known).map_err(unavailable)?,
            later => {
                return Err(unavailable(format!("it has format {later}, which needs a newer Divebell; upgrade it")));
            }
        }
        let reader = Mutex::new(Connection::open(file).map_err(unavailable)?);
        let (writer, requests) = mpsc::channel();
        let thread = std::thread::Builder::new().name("table".into());
        thread.spawn(move || keep_writing(writing, &requests)).map_err(unavailable)?;
        Ok(Self { reader, writer })
    }

    /// Deletes the items that have expired, as DynamoDB does by itself.
    pub async fn expire(&self, now: Timestamp) -> Result<(), TableError> {
        self.ask(Task::Expire(now)).await
    }

    async fn ask(&self, task: Task) -> Result<(), TableError> {
        let (answer, answered) = oneshot::channel();
        self.writer.send(Request { task, answer }).map_err(unavailable)?;
        answered.await.map_err(unavailable)?
    }

    /// On the caller's thread: a look-up in a local index takes less time than handing it to another would.
    async fn read<T>(&self, look: impl FnOnce(&Connection) -> rusqlite::Result<Vec<T>>) -> Result<Vec<T>, TableError> {
        let found = look(&self.reader.lock().unwrap_or_else(PoisonError::into_inner)).map_err(unavailable)?;
        // A caller that reads in a loop must still let other tasks run, and the sooner the more it reads.
        for _ in 0..=found.len() {
            tokio::task::coop::consume_budget().await;
        }
        Ok(found)
    }
}

/// Until the table is dropped.
fn keep_writing(mut connection: Connection, requests: &mpsc::Receiver<Request>) {
    while let Ok(first) = requests.recv() {
        let batch: Vec<Request> = [first].into_iter().chain(requests.try_iter()).take(TASKS_PER_COMMIT).collect();
        let outcomes = commit(&mut connection, &batch)
            .unwrap_or_else(|error| batch.iter().map(|_| Err(unavailable(&error))).collect());
        for (request, outcome) in batch.into_iter().zip(outcomes) {
            // Its caller may have stopped waiting.
            let _ = request.answer.send(outcome);
        }
    }
}

fn commit(connection: &mut Connection, batch: &[Request]) -> rusqlite::Result<Vec<Result<(), TableError>>> {
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let outcomes = batch.iter().map(|request| perform(&transaction, &request.task)).collect::<Result<_, _>>()?;
    transaction.commit().map(|()| outcomes)
}

/// Every guard is tested before the first write, so a refusal leaves nothing to undo.
fn perform(transaction: &Transaction<'_>, task: &Task) -> rusqlite::Result<Result<(), TableError>> {
    let writes = match task {
        Task::Write(writes) => writes,
        Task::Expire(now) => return rows::expire(transaction, *now).map(Ok),
    };
    for (place, write) in writes.iter().enumerate().filter(|(_, write)| write.can_be_refused()) {
        if !write.is_allowed_over(rows::get(transaction, write.key())?.as_ref()) {
            return Ok(Err(TableError::Refused(place)));
        }
    }
    writes.iter().try_for_each(|write| rows::apply(transaction, write)).map(Ok)
}

#[async_trait]
impl Table for SqliteTable {
    async fn get(&self, keys: &[Key]) -> Result<Vec<Option<Item>>, TableError> {
        self.read(|connection| keys.iter().map(|key| rows::get(connection, key)).collect()).await
    }

    async fn query(&self, query: &Query) -> Result<Vec<Item>, TableError> {
        self.read(|connection| rows::query(connection, query)).await
    }

    async fn find(&self, index: Index, name: &str, until: Timestamp, limit: usize) -> Result<Vec<Key>, TableError> {
        self.read(|connection| rows::find(connection, index, name, until, limit)).await
    }

    async fn write(&self, writes: &[Write]) -> Result<(), TableError> {
        check_limits(writes)?;
        self.ask(Task::Write(writes.to_vec())).await
    }
}

#[cfg(test)]
mod tests {
    use super::super::table::Guard;
    use super::*;

    fn put(sort: &str, expires: Option<u64>, guard: Guard) -> Write {
        let expires = expires.map(Timestamp::from_secs);
        Write::Put(Item { expires, ..Item::new(Key::new("p", sort), String::new()) }, guard)
    }

    async fn stored(table: &SqliteTable) -> String {
        table.query(&Query::new("p", "")).await.unwrap().into_iter().map(|item| item.key.sort).collect()
    }

    #[tokio::test]
    async fn only_what_has_expired_is_deleted() {
        let folder = tempfile::tempdir().unwrap();
        let table = SqliteTable::open(&folder.path().join("table"), false).unwrap();
        let writes = [("a", Some(9)), ("b", Some(11)), ("c", None)].map(|(sort, at)| put(sort, at, Guard::None));
        table.write(&writes).await.unwrap();
        table.expire(Timestamp::from_secs(10)).await.unwrap();
        assert_eq!(stored(&table).await, "bc");
    }

    #[tokio::test]
    async fn a_refused_write_spoils_no_other_in_its_commit() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("table");
        let table = SqliteTable::open(&file, true).unwrap();
        let batch = [&["a"][..], &["b", "a"], &["c"]].map(|sorts| Request {
            task: Task::Write(sorts.iter().map(|sort| put(sort, None, Guard::Absent)).collect()),
            answer: oneshot::channel().0,
        });
        let outcomes = commit(&mut Connection::open(file).unwrap(), &batch).unwrap();
        assert!(matches!(outcomes[..], [Ok(()), Err(TableError::Refused(1)), Ok(())]));
        assert_eq!(stored(&table).await, "ac");
    }

    #[test]
    fn a_later_format_is_refused_and_so_is_a_strangers_file() {
        for (made_by, refusal) in [("PRAGMA user_version = 2", "upgrade"), ("CREATE TABLE other (a)", "not a table")] {
            let folder = tempfile::tempdir().unwrap();
            let file = folder.path().join("table");
            Connection::open(&file).unwrap().execute_batch(made_by).unwrap();
            assert!(SqliteTable::open(&file, true).err().unwrap().to_string().contains(refusal));
        }
    }
}
