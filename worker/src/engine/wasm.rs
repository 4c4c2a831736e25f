//! Compiles WASM modules, keeps them for the next job, and runs them under Wasmtime.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use divebell_shared::job::Cause;
use divebell_shared::text::printable;
use sha2::{Digest, Sha256};
use tokio::sync::OnceCell;
use tokio_util::sync::CancellationToken;
use wasmtime::component::ResourceTableError;
use wasmtime::{Config, Engine, ExternType, Module, Store, Trap, UpdateDeadline, Val};
use wasmtime_wasi::I32Exit;

use super::throttle::{self, Throttle};
use super::wasi::{self, Guest, MAX_HANDLES};
use super::{Run, Started};
use crate::failure::{Failure, blocking};
use crate::workspace::{Mount, Workspace};

const MAX_MODULE_BYTES: u64 = 128 << 20;
/// The cache holds the latest modules up to this count, and this size of source.
const CACHED_MODULES: usize = 64;
const CACHED_BYTES: usize = 256 << 20;

/// Jobs that need a module at the same moment share one compilation.
struct Cached {
    digest: [u8; 32],
    size: usize,
    module: Arc<OnceCell<Module>>,
}

#[derive(Default)]
pub(crate) struct WasmEngine {
    engine: OnceLock<Result<Engine, String>>,
    /// The most recently used first.
    cache: Mutex<VecDeque<Cached>>,
}

pub(super) struct Loaded {
    module: Module,
    /// As the program would see it.
    pub(super) path: String,
    pub(super) sha256: String,
}

impl Loaded {
    /// The names of the modules that it imports from.
    pub(super) fn imported(&self) -> std::collections::BTreeSet<&str> {
        self.module.imports().map(|import| import.module()).collect()
    }
}

pub(crate) struct Program {
    pub(super) entry: Loaded,
    pub(super) imports: Vec<Loaded>,
    pub(super) entrypoint: String,
    pub(super) arguments: Vec<String>,
}

fn first_line(error: &wasmtime::Error) -> String {
    printable(error.root_cause().to_string().lines().next().unwrap_or_default(), 200)
}

impl WasmEngine {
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
        is_private: bool,
    ) -> Result<Loaded, Failure> {
        let mounted = mounts
            .iter()
            .find_map(|mount| Some((mount.host.clone(), Path::new(path).strip_prefix(&mount.guest).ok()?.to_owned())));
        let (base, rest) = mounted.unwrap_or_else(|| (workspace.root(), path.trim_start_matches('/').into()));
        let unreadable = |error: io::Error| Failure::algorithm(format!("the module {path} cannot be read: {error}"));
        let (bytes, digest) = blocking(move || read_module(&base, &rest)).await.map_err(unreadable)?;
        // How soon a module is ready would tell whether it is a private one that was run before.
        let cell = if is_private { Arc::default() } else { self.cache_entry(digest, bytes.len()) };
        let engine = self.engine()?;
        let invalid = format!("{path} is not a valid WASM module");
        let compile = move || match bytes.starts_with(b"\0asm") {
            true => Module::from_binary(&engine, &bytes)
                .map_err(|error| Failure::algorithm(format!("{invalid}: {}", first_line(&error)))),
            // Wasmtime's own message would quote the file, which may be data.
            false => Err(Failure::algorithm(format!("{invalid}: it does not start with WASM's magic number"))),
        };
        let module = cell.get_or_try_init(|| blocking(compile)).await?.clone();
        Ok(Loaded { module, path: path.to_owned(), sha256: hex::encode(digest) })
    }

    fn cache_entry(&self, digest: [u8; 32], size: usize) -> Arc<OnceCell<Module>> {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache.iter().position(|cached| cached.digest == digest).and_then(|index| cache.remove(index));
        let entry = known.unwrap_or_else(|| Cached { digest, size, module: Arc::default() });
        let module = entry.module.clone();
        cache.push_front(entry);
        while cache.len() > CACHED_MODULES || cache.iter().map(|cached| cached.size).sum::<usize>() > CACHED_BYTES {
            cache.pop_back();
        }
        module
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

impl Program {
    pub(super) async fn run(self, run: &Run<'_>, ending: impl Future<Output = Failure>) -> Result<i64, Failure> {
        let engine = self.entry.module.engine().clone();
        let mut store = Store::new(&engine, Guest::new(run, &self.arguments)?);
        store.limiter(|guest| &mut guest.limits);
        store.set_epoch_deadline(1);
        let millicores = run.resources.millicores;
        let started = run.started.clone();

        // A thread of its own, so that a program which only computes holds up nothing else.
        let (kill, runtime) = (CancellationToken::new(), tokio::runtime::Handle::current());
        let killed = kill.clone();
        // Epochs are looked at in loops only, and a program could spend hours in one long row of calls to WASI.
        let watched = kill.clone();
        store.call_hook(move |_, _| if watched.is_cancelled() { Err(wasmtime::Error::msg("killed")) } else { Ok(()) });
        let mut thread = std::pin::pin!(blocking(move || {
            let mut throttle = Throttle::new(millicores);
            store.epoch_deadline_callback(move |_| {
                let rest = tokio::time::sleep(throttle.rest());
                Ok(UpdateDeadline::YieldCustom(
                    1,
                    Box::pin(async {
                        tokio::task::yield_now().await;
                        rest.await
                    }),
                ))
            });
            let result = runtime.block_on(killed.run_until_cancelled(self.call(&mut store, &started)));
            result.unwrap_or_else(|| Err(Failure::new(Cause::Cancelled, "killed")))
        }));
        let tick = async {
            loop {
                tokio::time::sleep(throttle::PERIOD).await;
                engine.increment_epoch();
            }
        };
        let failure = tokio::select! {
            exit = &mut thread => return exit,
            never = tick, if millicores < 1000 => never,
            failure = ending => failure,
        };
        kill.cancel();
        // Every running program yields at this, and only a cancelled one fails to resume.
        loop {
            engine.increment_epoch();
            if tokio::time::timeout(std::time::Duration::from_millis(50), &mut thread).await.is_ok() {
                return Err(failure);
            }
        }
    }

    async fn call(&self, store: &mut Store<Guest>, started: &Started) -> Result<i64, Failure> {
        let result = self.start(store, started).await;
        let code = match &result {
            Ok(code) => Some(*code),
            Err(Stopped::Running(error)) => error.downcast_ref::<I32Exit>().map(|exit| i64::from(exit.0)),
            Err(Stopped::Loading(_)) => None,
        };
        // A program that is refused memory aborts or exits in its own way, so the refusal is what tells.
        if let Some(limit) = store.data().limits.refused_at().filter(|_| code != Some(0)) {
            return Err(Failure::out_of_memory(limit));
        }
        code.ok_or_else(|| match &result {
            Err(Stopped::Loading(error)) => {
                Failure::algorithm(format!("the module cannot be started: {}", first_line(error)))
            }
            Err(Stopped::Running(error)) if let Some(trap) = error.downcast_ref::<Trap>() => {
                Failure::new(Cause::Crashed, format!("the program crashed ({trap})"))
            }
            Err(Stopped::Running(error)) if let Some(ResourceTableError::Full) = error.downcast_ref() => {
                Failure::new(Cause::OverLimit, format!("the program passed its limit of {MAX_HANDLES} open files"))
            }
            // Other errors may quote values that the program chose.
            _ => Failure::new(Cause::Crashed, "the program crashed (it made an invalid WASI call)"),
        })
    }

    async fn start(&self, store: &mut Store<Guest>, started: &Started) -> Result<i64, Stopped> {
        let missing = || {
            let message = format!("it exports no function {} that takes no arguments", self.entrypoint);
            Stopped::Loading(wasmtime::Error::msg(message))
        };
        // Before anything runs, so that the reason can name this mistake on private data too.
        let export = self.entry.module.get_export(&self.entrypoint);
        if !matches!(export, Some(ExternType::Func(function)) if function.params().len() == 0) {
            return Err(missing());
        }
        let mut linker = wasi::linker(self.entry.module.engine()).map_err(Stopped::Loading)?;
        for Loaded { module, path, .. } in &self.imports {
            let instance = linker.instantiate_pre(module).map_err(Stopped::Loading)?;
            started.mark();
            let instance = instance.instantiate_async(&mut *store).await.map_err(Stopped::Running)?;
            let file = Path::new(path);
            for name in [Some(file.as_os_str()), file.file_name(), file.file_stem()].into_iter().flatten() {
                linker.instance(&mut *store, &name.to_string_lossy(), instance).map_err(Stopped::Loading)?;
            }
        }
        let instance = linker.instantiate_pre(&self.entry.module).map_err(Stopped::Loading)?;
        started.mark();
        let instance = instance.instantiate_async(&mut *store).await.map_err(Stopped::Running)?;
        let entry = instance.get_func(&mut *store, &self.entrypoint).ok_or_else(missing)?;
        // A library module sets itself up in this.
        if let Ok(initialize) = instance.get_typed_func::<(), ()>(&mut *store, "_initialize") {
            initialize.call_async(&mut *store, ()).await.map_err(Stopped::Running)?;
        }
        let mut results = vec![Val::I32(0); entry.ty(&*store).results().len()];
        entry.call_async(store, &[], &mut results).await.map(|()| 0).map_err(Stopped::Running)
    }
}

enum Stopped {
    /// The modules do not fit together. The message can depend on data, if an imported module has run by then.
    Loading(wasmtime::Error),
    Running(wasmtime::Error),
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
