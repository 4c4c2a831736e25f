//! The contracts, against the implementations that need no service.

use crate::contracts;

mod sqlite_table {
    use divebell_shared::store::SqliteTable;

    use super::*;

    fn table() -> (SqliteTable, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        (SqliteTable::open(&folder.path().join("store"), true).unwrap(), folder)
    }

    contracts::table::checks!(table());
    contracts::run_checks!(table, table(), a_race_has_one_winner);
}

mod memory_table {
    use divebell_tests::MemoryTable;

    use super::*;

    contracts::table::checks!((MemoryTable::default(), ()));
    contracts::run_checks!(table, (MemoryTable::default(), ()), a_race_has_one_winner);
}

mod memory_queue {
    use divebell_shared::Clock;
    use divebell_shared::queue::MemoryQueue;

    use super::*;

    contracts::queue::checks!((MemoryQueue::new(Clock::system(), contracts::queue::MAX_RECEIVES), ()));
}

mod directory_blobs {
    use divebell_shared::blobs::DirectoryBlobs;

    use super::*;

    fn blobs() -> (DirectoryBlobs, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        (DirectoryBlobs::open(folder.path().to_owned(), true).unwrap(), folder)
    }

    contracts::blobs::checks!(blobs());
}
