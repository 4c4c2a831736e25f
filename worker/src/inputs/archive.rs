//! Unpacks a tar archive. Only files and folders are made, and only inside the target.

use std::io::Read;
use std::path::Path;

use divebell_shared::job::is_safe_relative_path;

use super::{Budget, Fault, save};
use crate::workspace::ENTRY_BYTES;

/// Room for an entry's header, long name included. The tar reader would hold a longer one in memory.
const MAX_HEADER_BYTES: u64 = 64 << 10;

pub(super) fn is_gzipped_tar(bytes: &[u8]) -> bool {
    let mut header = [0; 262];
    flate2::read::GzDecoder::new(bytes).read_exact(&mut header).is_ok() && header.ends_with(b"ustar")
}

/// A reader that fails once its allowance is used up.
struct Rationed<'a, R> {
    inner: R,
    left: &'a std::cell::Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.left.set(self.left.get().checked_sub(count as u64).ok_or(std::io::ErrorKind::InvalidData)?);
        Ok(count)
    }
}

/// With `strip_root`, the archive's one top entry becomes `target` itself.
pub(super) fn unpack(archive: impl Read, target: &Path, strip_root: bool, budget: &Budget) -> Result<(), Fault> {
    let damaged = |_| Fault::permanent("it is not a valid tar archive");
    let left = std::cell::Cell::new(2 * MAX_HEADER_BYTES);
    let mut archive = tar::Archive::new(Rationed { inner: archive, left: &left });
    if !strip_root {
        save::folder(target, budget)?;
    }
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        // Headers take no room but they take time, and a few compressed bytes can hold very long ones.
        let header_bytes = 2 * MAX_HEADER_BYTES - left.get();
        budget.spend(header_bytes.saturating_sub(ENTRY_BYTES))?;
        let name = String::from_utf8(entry.path_bytes().into_owned()).unwrap_or_else(|_| "..".into());
        let parts = name.split('/').filter(|part| !matches!(*part, "" | ".")).skip(usize::from(strip_root));
        let path = match parts.collect::<Vec<_>>().join("/") {
            inner if inner.is_empty() => target.to_owned(),
            inner if is_safe_relative_path(&inner) => target.join(inner),
            _ => return Err(Fault::permanent("its archive has an entry with an unusable name")),
        };
        left.set(MAX_HEADER_BYTES.saturating_add(entry.size()));
        match entry.header().entry_type() {
            tar::EntryType::Directory => save::folder(&path, budget)?,
            tar::EntryType::Regular => {
                let size = entry.size();
                save::reader(entry, &path, budget)?;
                if path.metadata()?.len() != size {
                    return Err(Fault::permanent("its archive ends in the middle of a file"));
                }
            }
            tar::EntryType::XGlobalHeader if entry.size() <= MAX_HEADER_BYTES => budget.spend_on_entries(1)?,
            _ => return Err(Fault::permanent("its archive holds a link or a special file")),
        }
        left.set(2 * MAX_HEADER_BYTES);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use tokio_util::sync::CancellationToken;

    use super::*;
    use crate::inputs::budget::Cost;

    fn unpack_within(archive: &[u8], room: Cost) -> (Result<(), Fault>, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        let budget = Budget::new(folder.path().into(), room, CancellationToken::new());
        (unpack(archive, &folder.path().join("target"), false, &budget), folder)
    }

    /// Of entries that each have `size` zeros.
    fn archive_of(names: &[String], kind: tar::EntryType, size: u64) -> Vec<u8> {
        let mut builder = tar::Builder::new(Vec::new());
        for name in names {
            let mut header = tar::Header::new_gnu();
            header.set_entry_type(kind);
            header.set_size(size);
            builder.append_data(&mut header, name, std::io::repeat(0).take(size)).unwrap();
        }
        builder.into_inner().unwrap()
    }

    #[test]
    fn folders_that_an_entry_only_implies_are_charged() {
        let archive = archive_of(&["a/b/c/d".into(), "a/b/e".into()], tar::EntryType::Regular, 0);
        let outcome = |bytes, entries| unpack_within(&archive, Cost { bytes, entries }).0;
        assert!(outcome(6 * ENTRY_BYTES, 6).is_ok());
        assert!(matches!(outcome(6 * ENTRY_BYTES - 1, 6), Err(Fault::OverDisk)));
        assert!(matches!(outcome(6 * ENTRY_BYTES, 5), Err(Fault::TooManyEntries)));
    }

    #[test]
    fn entries_that_make_nothing_are_charged() {
        let names = vec!["same".to_owned(); 30];
        for (kind, size) in [(tar::EntryType::XGlobalHeader, 0), (tar::EntryType::Directory, 60_000)] {
            let room = Cost { bytes: size * 10 + 100_000, entries: 1000 };
            assert!(matches!(unpack_within(&archive_of(&names, kind, size), room).0, Err(Fault::OverDisk)), "{kind:?}");
        }
    }

    #[test]
    fn depth_is_limited() {
        let outcome = |levels: usize| {
            let archive = archive_of(&["d/".repeat(levels)], tar::EntryType::Directory, 0);
            unpack_within(&archive, Cost { bytes: 1 << 30, entries: 1000 }).0
        };
        assert!(outcome(99).is_ok());
        assert!(matches!(outcome(100), Err(Fault::Source { why, .. }) if why.contains("100 levels")));
    }

    fn unpack_one(name: &str, kind: tar::EntryType, room: u64) -> (Result<(), Fault>, tempfile::TempDir) {
        let mut header = tar::Header::new_ustar();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_entry_type(kind);
        header.set_size(5000);
        header.set_cksum();
        let mut builder = tar::Builder::new(Vec::new());
        builder.append(&header, &[7; 5000][..]).unwrap();
        unpack_within(&builder.into_inner().unwrap(), Cost { bytes: room, entries: 100 })
    }

    #[test]
    fn files_land_inside_the_target_or_nowhere() {
        let (result, folder) = unpack_one("/a/./b", tar::EntryType::Regular, 1 << 20);
        assert!(result.is_ok() && folder.path().join("target/a/b").is_file());
        let (result, folder) = unpack_one("../b", tar::EntryType::Regular, 1 << 20);
        assert!(result.is_err() && !folder.path().join("b").exists());
        assert!(unpack_one("b", tar::EntryType::Symlink, 1 << 20).0.is_err());
        assert!(matches!(unpack_one("b", tar::EntryType::Regular, 10_000).0, Err(Fault::OverDisk)));
    }
}
