//! Fills a writable folder with what an image has at its place.

use std::collections::HashSet;
use std::fs::{self, File, Permissions};
use std::io::{self, Read};
use std::os::unix::fs::{PermissionsExt, lchown, symlink};
use std::path::{Path, PathBuf};
use std::time::{Duration, UNIX_EPOCH};

use tar::{Archive, EntryType};

use super::reader::inner_path;
use crate::workspace::{ENTRY_BYTES, MAX_LEVELS};

/// How a program is let at its copies.
#[derive(Clone, Copy)]
pub(super) enum Access {
    /// They belong to this user and group.
    Owner(u32, u32),
    /// The worker cannot give files away, so anybody may use them. The slot above keeps other users out.
    Anybody,
}

impl Access {
    /// `mode` is the image's, of which the bits for set-user-id and the like are dropped.
    fn grant(self, path: &Path, mode: u32, is_folder: bool) -> io::Result<()> {
        let own = if is_folder || mode & 0o111 != 0 { 0o7 } else { 0o6 };
        let mode = match self {
            Self::Owner(user, group) => {
                lchown(path, Some(user), Some(group))?;
                (mode & 0o777) | (own << 6)
            }
            Self::Anybody => own * 0o111,
        };
        fs::set_permissions(path, Permissions::from_mode(mode))
    }

    /// Makes `inner` below `root`. It stops at a link or a file, which the image put there.
    pub(super) fn make_folders(self, root: &Path, inner: &Path) -> io::Result<()> {
        let mut path = root.to_owned();
        for part in inner {
            path.push(part);
            match fs::symlink_metadata(&path) {
                Ok(about) if about.is_dir() => {}
                Ok(_) => break,
                Err(_) => {
                    fs::create_dir(&path)?;
                    self.grant(&path, 0o755, true)?;
                }
            }
        }
        Ok(())
    }
}

/// What may still be copied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Allowance {
    pub(super) bytes: u64,
    pub(super) entries: u64,
}

impl Allowance {
    fn less_entry(self, bytes: u64) -> Option<Self> {
        Some(Self { bytes: self.bytes.checked_sub(bytes.max(ENTRY_BYTES))?, entries: self.entries.checked_sub(1)? })
    }
}

/// Gives what is left of `allowance`, or `None` if the archive does not fit. It writes only into folders that it has
/// made itself, so no link can lead it out of `root`.
pub(super) fn unpack(
    mut archive: Archive<impl Read>,
    root: &Path,
    access: Access,
    mut allowance: Allowance,
) -> io::Result<Option<Allowance>> {
    let mut folders = HashSet::from([PathBuf::new()]);
    let is_reachable =
        |folders: &HashSet<PathBuf>, inner: &PathBuf| inner.parent().is_some_and(|parent| folders.contains(parent));
    for entry in archive.entries()? {
        let mut entry = entry?;
        let Some(inner) = inner_path(&entry.path()?).filter(|inner| is_reachable(&folders, inner)) else { continue };
        let Some(left) = allowance.less_entry(entry.size()) else { return Ok(None) };
        allowance = left;
        let path = root.join(&inner);
        match fs::symlink_metadata(&path) {
            Ok(_) => continue,
            Err(error) if error.kind() == io::ErrorKind::NotFound && inner.iter().count() < MAX_LEVELS => {}
            // Too deep or too long for this machine, which another worker would find as well.
            Err(_) => return Ok(None),
        }
        let mode = entry.header().mode()?;
        let target = entry.link_name()?.map(PathBuf::from);
        match (entry.header().entry_type(), target) {
            (EntryType::Directory, _) => {
                fs::create_dir(&path)?;
                access.grant(&path, mode, true)?;
                folders.insert(inner);
            }
            (EntryType::Regular, _) => {
                let mut file = File::create_new(&path)?;
                io::copy(&mut entry, &mut file)?;
                // Python's compiled files and `make` go by it.
                let seconds = entry.header().mtime().unwrap_or_default();
                file.set_modified(UNIX_EPOCH.checked_add(Duration::from_secs(seconds)).unwrap_or(UNIX_EPOCH))?;
                access.grant(&path, mode, false)?;
            }
            (EntryType::Symlink, Some(target)) => symlink(target, &path)?,
            (EntryType::Link, Some(target)) => {
                let first = inner_path(&target).filter(|first| is_reachable(&folders, first));
                let is_file = |first: &PathBuf| fs::symlink_metadata(first).is_ok_and(|about| about.is_file());
                if let Some(first) = first.map(|first| root.join(first)).filter(is_file) {
                    fs::hard_link(first, &path)?;
                }
            }
            // Pipes, sockets and devices hold nothing.
            _ => {}
        }
    }
    Ok(Some(allowance))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const PLENTY: Allowance = Allowance { bytes: 1 << 20, entries: 100 };

    /// Each entry is a kind, a path and a link's target.
    fn archive(entries: &[(EntryType, String, String)]) -> Archive<io::Cursor<Vec<u8>>> {
        let mut builder = tar::Builder::new(Vec::new());
        for (kind, path, target) in entries {
            let mut header = tar::Header::new_old();
            header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
            header.as_old_mut().linkname[..target.len()].copy_from_slice(target.as_bytes());
            header.set_entry_type(*kind);
            header.set_mode(0o4755);
            header.set_size(0);
            header.set_cksum();
            builder.append(&header, io::empty()).unwrap();
        }
        Archive::new(io::Cursor::new(builder.into_inner().unwrap()))
    }

    #[test]
    fn an_archive_fits_up_to_its_allowance_and_keeps_no_set_user_id_bit() {
        let files = ["./a", "b"].map(|name| (EntryType::Regular, name.to_owned(), String::new()));
        for (entries, fits) in [(2, true), (1, false)] {
            let root = tempfile::tempdir().unwrap();
            let left = unpack(archive(&files), root.path(), Access::Anybody, Allowance { entries, ..PLENTY }).unwrap();
            assert_eq!(left.is_some(), fits);
            assert_eq!(fs::metadata(root.path().join("a")).unwrap().permissions().mode() & 0o7777, 0o777);
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn nothing_beside_the_folder_is_touched(entries in prop::collection::vec(
            (
                prop::sample::select(vec![EntryType::Regular, EntryType::Directory, EntryType::Symlink, EntryType::Link]),
                r"(a|kept|\.\.)(/(a|kept))?",
                r"(\.\.|a|\.\./kept|a/kept)",
            ),
            0..8,
        )) {
            let outside = tempfile::tempdir().unwrap();
            let (root, kept) = (outside.path().join("root"), outside.path().join("kept"));
            fs::create_dir(&root).unwrap();
            fs::write(&kept, "text").unwrap();
            let before = fs::metadata(&kept).unwrap().permissions();
            unpack(archive(&entries), &root, Access::Anybody, PLENTY).unwrap();
            Access::Anybody.make_folders(&root, Path::new("a/a")).unwrap();
            let after = fs::metadata(&kept).unwrap();
            prop_assert_eq!(fs::read_dir(outside.path()).unwrap().count(), 2);
            prop_assert_eq!(std::os::unix::fs::MetadataExt::nlink(&after), 1);
            prop_assert_eq!((after.len(), after.permissions()), (4, before));
        }
    }
}
