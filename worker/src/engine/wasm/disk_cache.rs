//! Keeps compiled code on disk, so that the next process need not compile it again.
//!
//! An entry is machine code that the worker runs outside any sandbox. So it is read only from a folder that is the
//! user's alone, and only if its checksum shows it to be whole and made for this module by this compiler. Entries
//! appear by renaming and never change, so processes share the folder without a lock. No fault of the cache fails a job.

use std::fs::{self, DirBuilder, File, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use divebell_shared::job::parse_bytes;
use divebell_shared::settings::{Error, Vars};
use rustix::fs::{Mode, OFlags};
use sha2::{Digest, Sha256};
use wasmtime::component::Component;
use wasmtime::{Engine, Module, Precompiled};

use super::code::Code;

const DEFAULT_CACHE_BYTES: u64 = 2 << 30;
/// The folder is listed after each compilation.
const MAX_CACHE_ENTRIES: usize = 4096;
const ENTRY_SUFFIX: &str = ".code";
const PARTIAL_SUFFIX: &str = ".partial";
/// A partial entry that is this old was left by a process that died.
const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

#[derive(Clone)]
pub(crate) struct DiskCache {
    folder: PathBuf,
    most_bytes: u64,
}

impl DiskCache {
    /// `None` if it is turned off, or there is no `cache_dir`.
    pub(crate) fn from_vars(vars: &Vars, cache_dir: Option<&Path>) -> Result<Option<Self>, Error> {
        let size = |text: &str| parse_bytes(text).ok_or("expected a size such as 2GiB, or 0".into());
        let most_bytes = vars.read("DIVEBELL_WASM_CACHE_SIZE", size)?.unwrap_or(DEFAULT_CACHE_BYTES);
        Ok(cache_dir.filter(|_| most_bytes > 0).map(|base| Self { folder: base.join("wasm"), most_bytes }))
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    /// `digest` is the SHA-256 of the module.
    pub(super) fn load(&self, engine: &Engine, digest: [u8; 32]) -> Option<Code> {
        let bytes = self.read(&entry_name(engine, digest)).ok()?;
        #[expect(unsafe_code, reason = "Wasmtime cannot check machine code, and so leaves that to its caller")]
        // SAFETY: `read` gives only what `write` was given under this name, by this user: the output of `serialize`.
        let code = unsafe {
            match Engine::detect_precompiled(&bytes)? {
                Precompiled::Module => Module::deserialize(engine, &bytes).map(Code::Module),
                Precompiled::Component => Component::deserialize(engine, &bytes).map(Code::Component),
            }
        };
        code.ok()
    }

    pub(super) fn save(&self, digest: [u8; 32], code: &Code) {
        let bytes = code.serialize().map_err(io::Error::other);
        if let Err(error) = bytes.and_then(|bytes| self.write(&entry_name(code.engine(), digest), &bytes)) {
            tracing::warn!(
                "compiled code cannot be kept in {}: {error}. Mend that, or set DIVEBELL_CACHE_DIR",
                self.folder.display()
            );
        }
    }

    fn open_folder(&self) -> io::Result<File> {
        let folder = File::from(rustix::fs::open(&self.folder, OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())?);
        check_private(&folder.metadata()?)?;
        Ok(folder)
    }

    fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        // Through the folder that was checked, which a change of the path cannot replace. A pipe must not hold us.
        let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let mut file = File::from(rustix::fs::openat(self.open_folder()?, name, flags, Mode::empty())?);
        let about = file.metadata()?;
        check_private(&about)?;
        if !about.is_file() || about.len() > self.most_bytes {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut expected = [0; 32];
        file.read_exact(&mut expected)?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        if checksum(name, &bytes) != expected {
            return Err(io::ErrorKind::InvalidData.into());
        }
        // The time only orders what is dropped first, so a folder that cannot be written to still serves.
        file.set_modified(SystemTime::now()).ok();
        Ok(bytes)
    }

    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        DirBuilder::new().recursive(true).mode(0o700).create(&self.folder)?;
        self.open_folder()?;
        let checksum = checksum(name, bytes);
        if (checksum.len() + bytes.len()) as u64 <= self.most_bytes {
            // Nothing waits for the disk: what a power cut damages fails its checksum.
            let mut partial = tempfile::Builder::new().suffix(PARTIAL_SUFFIX).tempfile_in(&self.folder)?;
            partial.write_all(&checksum)?;
            partial.write_all(bytes)?;
            partial.as_file().set_modified(SystemTime::now())?;
            partial.persist(self.folder.join(name))?;
        }
        self.trim()
    }

    /// Drops the least recently used entries that pass the limits. Other processes may be doing the same.
    fn trim(&self) -> io::Result<()> {
        let mut entries = Vec::new();
        for entry in fs::read_dir(&self.folder)? {
            let entry = entry?;
            let Ok(about) = entry.metadata() else { continue };
            let name = entry.file_name().to_string_lossy().into_owned();
            let used_at = about.modified()?;
            if name.ends_with(ENTRY_SUFFIX) {
                entries.push((used_at, about.len(), entry.path()));
            } else if name.ends_with(PARTIAL_SUFFIX) && used_at.elapsed().is_ok_and(|age| age > ABANDONED_AFTER) {
                remove(&entry.path())?;
            }
        }
        entries.sort();
        let mut total_bytes = 0_u64;
        for (newer, (_, size, path)) in entries.iter().rev().enumerate() {
            total_bytes = total_bytes.saturating_add(*size);
            if total_bytes > self.most_bytes || newer >= MAX_CACHE_ENTRIES {
                remove(path)?;
            }
        }
        Ok(())
    }
}

/// Differs between modules, and between versions of Wasmtime, its settings and processors.
fn entry_name(engine: &Engine, digest: [u8; 32]) -> String {
    let mut compiler = DefaultHasher::new();
    engine.precompile_compatibility_hash().hash(&mut compiler);
    format!("{}-{:016x}{ENTRY_SUFFIX}", hex::encode(digest), compiler.finish())
}

/// It covers the name, so that one module's entry cannot pass for another's.
fn checksum(name: &str, bytes: &[u8]) -> [u8; 32] {
    Sha256::new().chain_update(name).chain_update(bytes).finalize().into()
}

fn check_private(about: &Metadata) -> io::Result<()> {
    if about.uid() == rustix::process::geteuid().as_raw() && about.mode() & 0o077 == 0 {
        return Ok(());
    }
    Err(io::Error::other("it belongs to another user, or is open to others"))
}

fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path).or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    /// With room for two entries of 100 bytes.
    fn cache() -> (DiskCache, tempfile::TempDir) {
        let home = tempfile::tempdir().unwrap();
        (DiskCache { folder: home.path().join("wasm"), most_bytes: 300 }, home)
    }

    #[test]
    fn no_change_to_an_entry_goes_unnoticed() {
        let (cache, _home) = cache();
        cache.write("a.code", &[7; 100]).unwrap();
        assert_eq!(cache.read("a.code").unwrap(), [7; 100]);
        let path = cache.folder.join("a.code");
        let whole = fs::read(&path).unwrap();
        for place in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[place] ^= 1;
            for damaged in [&flipped[..], &whole[..place]] {
                fs::write(&path, damaged).unwrap();
                assert!(cache.read("a.code").is_err(), "at {place}");
            }
        }
    }

    #[test]
    fn an_entry_under_another_name_or_open_to_others_is_not_read() {
        let (cache, home) = cache();
        cache.write("a.code", &[7; 100]).unwrap();
        let path = cache.folder.join("a.code");
        fs::copy(&path, cache.folder.join("b.code")).unwrap();
        assert!(cache.read("b.code").is_err());

        for (opened, mode, private) in [(&path, 0o620, 0o600), (&cache.folder, 0o770, 0o700)] {
            fs::set_permissions(opened, PermissionsExt::from_mode(mode)).unwrap();
            assert!(cache.read("a.code").is_err());
            fs::set_permissions(opened, PermissionsExt::from_mode(private)).unwrap();
            assert!(cache.read("a.code").is_ok());
        }

        fs::rename(&path, home.path().join("elsewhere")).unwrap();
        std::os::unix::fs::symlink(home.path().join("elsewhere"), &path).unwrap();
        assert!(cache.read("a.code").is_err());
    }

    #[test]
    fn the_least_recently_used_entry_goes_and_one_that_cannot_fit_displaces_none() {
        let (cache, _home) = cache();
        cache.write("a.code", &[1; 100]).unwrap();
        cache.write("b.code", &[2; 100]).unwrap();
        for name in ["a.code", "b.code"] {
            File::open(cache.folder.join(name)).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        }
        cache.read("a.code").unwrap();
        cache.write("c.code", &[3; 100]).unwrap();
        cache.write("d.code", &[4; 300]).unwrap();
        let kept = ["a.code", "b.code", "c.code", "d.code"].map(|name| cache.folder.join(name).exists());
        assert_eq!(kept, [true, false, true, false]);
    }

    #[test]
    fn only_what_a_dead_process_left_is_cleared_away() {
        let (cache, _home) = cache();
        cache.write("a.code", &[1]).unwrap();
        let files =
            [("old.partial", 2 * ABANDONED_AFTER), ("new.partial", Duration::ZERO), ("notes", 2 * ABANDONED_AFTER)];
        for (name, age) in files {
            File::create(cache.folder.join(name)).unwrap().set_modified(SystemTime::now() - age).unwrap();
        }
        cache.write("b.code", &[2]).unwrap();
        assert_eq!(files.map(|(name, _)| cache.folder.join(name).exists()), [false, true, true]);
    }
}
