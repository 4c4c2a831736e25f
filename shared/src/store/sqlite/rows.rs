//! The stored format: how items are spelt as SQLite's rows. The columns have the names of DynamoDB's attributes.

use rusqlite::{Connection, OptionalExtension, Result, Row, params};

use crate::Timestamp;
use crate::store::table::{Index, Item, Key, Query, Write};

/// SQLite's `user_version`, which is 0 in a new file.
pub(super) const FORMAT_VERSION: u32 = 1;

/// Times are in milliseconds.
const SCHEMA: &str = "
    CREATE TABLE items (
        pk TEXT NOT NULL, sk TEXT NOT NULL, rev INTEGER NOT NULL, doc TEXT NOT NULL, tally INTEGER NOT NULL,
        dueShard TEXT, dueAt INTEGER, inboxOf TEXT, expiresAt INTEGER,
        PRIMARY KEY (pk, sk)
    ) STRICT;
    CREATE INDEX due ON items (dueShard, dueAt) WHERE dueShard IS NOT NULL;
    CREATE INDEX inbox ON items (inboxOf, dueAt) WHERE inboxOf IS NOT NULL;
    CREATE INDEX expiry ON items (expiresAt) WHERE expiresAt IS NOT NULL;";

/// `None` for a file that something else has written, which must not pass for an empty table.
pub(super) fn format_version(connection: &Connection) -> Result<Option<u32>> {
    let version = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
    let is_empty = !connection.prepare("SELECT 1 FROM sqlite_schema")?.exists([])?;
    Ok((version > 0 || is_empty).then_some(version))
}

pub(super) fn set_up(connection: &Connection, durable: bool, version: u32) -> Result<()> {
    connection.pragma_update(None, "synchronous", if durable { "FULL" } else { "OFF" })?;
    connection.pragma_update(None, "journal_mode", "WAL")?;
    // Most pages are rewritten many times within seconds, and a checkpoint copies each only once.
    connection.pragma_update(None, "wal_autocheckpoint", 4000)?;
    if version == 0 {
        connection.execute_batch(&format!("BEGIN; {SCHEMA} PRAGMA user_version = {FORMAT_VERSION}; COMMIT;"))?;
    }
    Ok(())
}

/// SQLite's integers are signed, and only "never" is too late for them.
fn millis(time: Timestamp) -> i64 {
    time.millis().try_into().unwrap_or(i64::MAX)
}

fn key(row: &Row<'_>) -> Result<Key> {
    Ok(Key { partition: row.get(0)?, sort: row.get(1)? })
}

fn item(row: &Row<'_>) -> Result<Item> {
    let time = |column| Ok::<_, rusqlite::Error>(row.get::<_, Option<u64>>(column)?.map(Timestamp::from_millis));
    Ok(Item {
        key: key(row)?,
        revision: row.get(2)?,
        document: row.get(3)?,
        count: row.get(4)?,
        due: row.get::<_, Option<String>>(5)?.zip(time(6)?),
        inbox: row.get(7)?,
        expires: time(8)?,
    })
}

pub(super) fn get(connection: &Connection, key: &Key) -> Result<Option<Item>> {
    let mut select = connection.prepare_cached("SELECT * FROM items WHERE pk = ? AND sk = ?")?;
    select.query_row([&key.partition, &key.sort], item).optional()
}

pub(super) fn query(connection: &Connection, query: &Query) -> Result<Vec<Item>> {
    // One range of bytes, which the index serves directly. No UTF-8 text has the byte 0xFF.
    let followed_by = |text: &str, byte: u8| [text.as_bytes(), &[byte]].concat();
    let (mut from, mut until) = (query.prefix.as_bytes().to_vec(), followed_by(&query.prefix, 0xFF));
    match &query.after {
        Some(after) if query.descending => until = until.min(after.as_bytes().to_vec()),
        Some(after) => from = from.max(followed_by(after, 0)),
        None => {}
    }
    let mut select = connection.prepare_cached(&format!(
        "SELECT * FROM items WHERE pk = ? AND sk >= CAST(? AS TEXT) AND sk < CAST(? AS TEXT) ORDER BY sk {}",
        if query.descending { "DESC" } else { "ASC" }
    ))?;
    select.query_map(params![query.partition, from, until], item)?.take(query.limit.unwrap_or(usize::MAX)).collect()
}

pub(super) fn find(
    connection: &Connection,
    index: Index,
    name: &str,
    until: Timestamp,
    limit: usize,
) -> Result<Vec<Key>> {
    let mut select = connection.prepare_cached(match index {
        Index::Due => "SELECT pk, sk FROM items WHERE dueShard = ? AND dueAt <= ? ORDER BY dueAt",
        Index::Inbox => "SELECT pk, sk FROM items WHERE inboxOf = ? AND dueAt <= ? ORDER BY dueAt",
    })?;
    select.query_map(params![name, millis(until)], key)?.take(limit).collect()
}

pub(super) fn apply(connection: &Connection, write: &Write) -> Result<()> {
    let Key { partition, sort } = write.key();
    let run =
        |statement, values: &[&dyn rusqlite::ToSql]| connection.prepare_cached(statement)?.execute(values).map(drop);
    match write {
        Write::Put(Item { revision, document, count, due, inbox, expires, .. }, _) => {
            let (shard, due_at) = due.as_ref().map(|(shard, at)| (shard, millis(*at))).unzip();
            let expires_at = expires.map(millis);
            run(
                "INSERT INTO items VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9) ON CONFLICT DO UPDATE SET
                 (rev, doc, tally, dueShard, dueAt, inboxOf, expiresAt) = (?3, ?4, ?5, ?6, ?7, ?8, ?9)",
                params![partition, sort, revision, document, count, shard, due_at, inbox, expires_at],
            )
        }
        Write::Delete(..) => run("DELETE FROM items WHERE pk = ? AND sk = ?", params![partition, sort]),
        Write::Add { amount, .. } => run(
            "INSERT INTO items (pk, sk, rev, doc, tally) VALUES (?1, ?2, 0, '', ?3)
             ON CONFLICT DO UPDATE SET tally = tally + ?3",
            params![partition, sort, amount],
        ),
    }
}

pub(super) fn expire(connection: &Connection, now: Timestamp) -> Result<()> {
    connection.execute("DELETE FROM items WHERE expiresAt < ?", [millis(now)]).map(drop)
}
