//! Finds and compiles WASM modules and components, and keeps them for the next job.

mod code;
mod component;
mod disk_cache;
mod ending;
mod module;
mod program;
mod survey;

use std::collections::{BTreeSet, VecDeque};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use code::{Code, Compiled};
pub(crate) use disk_cache::DiskCache;
use divebell_shared::text::printable;
pub(crate) use program::Program;
use sha2::{Digest, Sha256};
use tokio::sync::OnceCell;
use wasmtime::{Config, Engine};

use crate::failure::{Failure, blocking};
use crate::workspace::{Mount, Workspace};

const MAX_MODULE_BYTES: u64 = 128 << 20;
/// The cache in memory holds the latest modules up to this count, and this size of source.
const CACHED_MODULES: usize = 64;
const CACHED_BYTES: usize = 256 << 20;

/// Where a module's compiled code may be kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Nowhere,
    InMemory,
    OnDisk,
}

/// Jobs that need a module at the same moment share one compilation.
struct Cached {
    digest: [u8; 32],
    size: usize,
    compiled: Arc<OnceCell<Compiled>>,
}

#[derive(Default)]
pub(crate) struct WasmEngine {
    engine: OnceLock<Result<Engine, String>>,
    /// The most recently used first.
    cache: Mutex<VecDeque<Cached>>,
    disk_cache: Option<DiskCache>,
}

pub(super) struct Loaded {
    compiled: Compiled,
    /// As the program would see it.
    pub(super) path: String,
    pub(super) sha256: String,
}

impl Loaded {
    /// The names of the modules that it imports from. A component is linked to no module.
    pub(super) fn imported(&self) -> BTreeSet<&str> {
        match &self.compiled.code {
            Code::Module(module) => module.imports().map(|import| import.module()).collect(),
            Code::Component(_) => BTreeSet::new(),
        }
    }
}

fn first_line(error: &wasmtime::Error) -> String {
    printable(error.root_cause().to_string().lines().next().unwrap_or_default(), 200)
}

impl WasmEngine {
    pub(crate) fn new(disk_cache: Option<DiskCache>) -> Self {
        Self { disk_cache, ..Self::default() }
    }

    fn engine(&self) -> Result<Engine, Failure> {
        let create = || Engine::new(Config::new().epoch_interruption(true)).map_err(|error| first_line(&error));
        self.engine
            .get_or_init(create)
            .clone()
            .map_err(|cause| Failure::platform(format!("Wasmtime cannot run here: {cause}")))
    }

    /// `path` is as the program would see it.
    pub(super) async fn module(
        &self,
        path: &str,
        workspace: &Workspace,
        mounts: &[Mount],
        keep: Keep,
    ) -> Result<Loaded, Failure> {
        let mounted = mounts
            .iter()
            .find_map(|mount| Some((mount.host.clone(), Path::new(path).strip_prefix(&mount.guest).ok()?.to_owned())));
        let (base, rest) = mounted.unwrap_or_else(|| (workspace.root(), path.trim_start_matches('/').into()));
        let unreadable = |error: io::Error| Failure::algorithm(format!("the module {path} cannot be read: {error}"));
        let (bytes, digest) = blocking(move || read_module(&base, &rest)).await.map_err(unreadable)?;
        let cell = if keep == Keep::Nowhere { Arc::default() } else { self.cache_entry(digest, bytes.len()) };
        let disk_cache = self.disk_cache.clone().filter(|_| keep == Keep::OnDisk);
        let engine = self.engine()?;
        let name = path.to_owned();
        let compile = move || {
            let compiled = Compiled::new(&engine, &bytes, digest, disk_cache.as_ref());
            compiled.map_err(|fault| Failure::algorithm(format!("{name} {fault}")))
        };
        let compiled = cell.get_or_try_init(|| blocking(compile)).await?.clone();
        Ok(Loaded { compiled, path: path.to_owned(), sha256: hex::encode(digest) })
    }

    fn cache_entry(&self, digest: [u8; 32], size: usize) -> Arc<OnceCell<Compiled>> {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache.iter().position(|cached| cached.digest == digest).and_then(|index| cache.remove(index));
        let entry = known.unwrap_or_else(|| Cached { digest, size, compiled: Arc::default() });
        let compiled = entry.compiled.clone();
        cache.push_front(entry);
        while cache.len() > CACHED_MODULES || cache.iter().map(|cached| cached.size).sum::<usize>() > CACHED_BYTES {
            cache.pop_back();
        }
        compiled
    }
}

/// A folder stands for its only file, since a URL input is saved inside its target.
fn read_module(base: &Path, rest: &Path) -> io::Result<(Vec<u8>, [u8; 32])> {
    let mut path = if rest.as_os_str().is_empty() { base.to_owned() } else { base.join(rest) };
    if path.is_dir() {
        let entries: Vec<PathBuf> =
            fs::read_dir(&path)?.take(2).map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
        let [only] = <[PathBuf; 1]>::try_from(entries)
            .map_err(|_| io::Error::other("it is a folder; name the file inside it"))?;
        path = only;
    }
    let path = path.canonicalize()?;
    if !path.starts_with(base) || !path.is_file() {
        return Err(io::Error::other("it is not a regular file inside its input"));
    }
    let mut bytes = Vec::new();
    if File::open(path)?.take(MAX_MODULE_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_MODULE_BYTES {
        return Err(io::Error::other("it is above the limit of 128 MiB"));
    }
    let digest = Sha256::digest(&bytes).into();
    Ok((bytes, digest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cache_shares_a_module_and_forgets_the_least_recently_used() {
        let engine = WasmEngine::default();
        let entry = |number: u8| engine.cache_entry([number; 32], CACHED_BYTES / 2);
        let (first, second) = (entry(1), entry(2));
        assert!(Arc::ptr_eq(&first, &entry(1)));
        entry(3);
        assert!(Arc::ptr_eq(&first, &entry(1)) && !Arc::ptr_eq(&second, &entry(2)));
    }
}
