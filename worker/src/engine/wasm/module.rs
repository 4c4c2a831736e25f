//! Links a core module to WASI preview 1 and to its imported modules, and calls its entry function.

use std::path::Path;

use wasmtime::{ExternType, Module, Store, Val};

use super::Loaded;
use super::code::Code;
use super::ending::Stopped;
use crate::engine::Started;
use crate::engine::wasi::{self, Guest, exit_code};

pub(super) const NOT_LINKABLE: &str =
    "ImportModules links core modules only; compose components into one before the job";

pub(super) async fn call(
    module: &Module,
    imports: &[Loaded],
    entrypoint: &str,
    store: &mut Store<Guest>,
    started: &Started,
) -> Result<i64, Stopped> {
    let mut linker = wasi::linker(module.engine()).map_err(Stopped::Loading)?;
    // Before anything runs, so that the reason can name this mistake on private data too.
    if !matches!(module.get_export(entrypoint), Some(ExternType::Func(function)) if function.params().len() == 0) {
        return Err(missing_host(module).unwrap_or_else(|| Stopped::no_entry(entrypoint)));
    }
    let unlinked = |module: &Module, error| missing_host(module).unwrap_or(Stopped::Loading(error));
    for Loaded { compiled, path, .. } in imports {
        let Code::Module(imported) = &compiled.code else { return Err(Stopped::loading(NOT_LINKABLE)) };
        let instance = linker.instantiate_pre(imported).map_err(|error| unlinked(imported, error))?;
        started.mark();
        let instance = instance.instantiate_async(&mut *store).await.map_err(Stopped::Running)?;
        let file = Path::new(path);
        for name in [Some(file.as_os_str()), file.file_name(), file.file_stem()].into_iter().flatten() {
            linker.instance(&mut *store, &name.to_string_lossy(), instance).map_err(Stopped::Loading)?;
        }
    }
    let instance = linker.instantiate_pre(module).map_err(|error| unlinked(module, error))?;
    started.mark();
    let instance = instance.instantiate_async(&mut *store).await.map_err(Stopped::Running)?;
    let entry = instance.get_func(&mut *store, entrypoint).ok_or_else(|| Stopped::no_entry(entrypoint))?;
    // A library module sets itself up in this.
    if let Ok(initialize) = instance.get_typed_func::<(), ()>(&mut *store, "_initialize") {
        initialize.call_async(&mut *store, ()).await.map_err(Stopped::Running)?;
    }
    let mut results = vec![Val::I32(0); entry.ty(&*store).results().len()];
    entry.call_async(store, &[], &mut results).await.map_err(Stopped::Running)?;
    Ok(match results[..] {
        [Val::I32(status)] => exit_code(status.into()).into(),
        [Val::I64(status)] => exit_code(status).into(),
        _ => 0,
    })
}

/// Says which other host a module was built for, where its imports tell.
fn missing_host(module: &Module) -> Option<Stopped> {
    let advice = module.imports().find_map(|import| match (import.module(), import.name()) {
        ("gojs" | "go", _) => Some("it was built for JavaScript; build it with GOOS=wasip1"),
        (_, name) if name.starts_with("__wbindgen") || name.starts_with("__wbg_") => {
            Some("it was built for JavaScript, with wasm-bindgen; build it for wasm32-wasip1 or wasm32-wasip2")
        }
        ("env", name) if name.trim_start_matches('_').starts_with("emscripten_") => {
            Some("it was built for JavaScript, with Emscripten; build it for WASI, as wasi-sdk does")
        }
        ("wasix_32v1" | "wasix_64v1", _) => Some("it was built for WASIX; build it for WASI preview 1 or 0.2"),
        _ => None,
    });
    advice.map(Stopped::loading)
}
