//! Links a component to WASI 0.2, and calls its entry function.

use wasmtime::Store;
use wasmtime::component::types::ComponentItem;
use wasmtime::component::{Component, ComponentExportIndex, Val};

use super::ending::Stopped;
use crate::engine::Started;
use crate::engine::wasi::{self, Guest, exit_code};

/// The job file's default, which for a component means [`COMMAND`].
const START: &str = "_start";
/// Wasmtime finds any 0.2 version under this name.
const COMMAND: &str = "wasi:cli/run@0.2.0#run";

pub(super) async fn call(
    component: &Component,
    entrypoint: &str,
    store: &mut Store<Guest>,
    started: &Started,
) -> Result<i64, Stopped> {
    let name = if entrypoint == START { COMMAND } else { entrypoint };
    let linker = wasi::component_linker(component.engine()).map_err(Stopped::Loading)?;
    let instance = linker.instantiate_pre(component).map_err(|error| unlinked(component, &error))?;
    let (index, result_count) = find(component, name).ok_or_else(|| Stopped::no_entry(name))?;
    started.mark();
    let instance = instance.instantiate_async(&mut *store).await.map_err(Stopped::Running)?;
    let entry = instance.get_func(&mut *store, index).ok_or_else(|| Stopped::no_entry(name))?;
    let mut results = vec![Val::Bool(false); result_count];
    entry.call_async(store, &[], &mut results).await.map_err(Stopped::Running)?;
    Ok(results.first().map_or(0, |result| exit_code(status(result)).into()))
}

/// A function without parameters, and how many results it has. `name` is its own, or `interface#function`.
fn find(component: &Component, name: &str) -> Option<(ComponentExportIndex, usize)> {
    let (interface, function) = match name.split_once('#') {
        Some((interface, function)) => (Some(component.get_export_index(None, interface)?), function),
        None => (None, name),
    };
    match component.get_export(interface.as_ref(), function)? {
        (ComponentItem::ComponentFunc(function), index) if function.params().len() == 0 => {
            Some((index, function.results().len()))
        }
        _ => None,
    }
}

fn status(result: &Val) -> i64 {
    match *result {
        Val::Result(Err(_)) => 1,
        Val::U8(status) => status.into(),
        Val::S8(status) => status.into(),
        Val::U16(status) => status.into(),
        Val::S16(status) => status.into(),
        Val::U32(status) => status.into(),
        Val::S32(status) => status.into(),
        Val::U64(status) => status.cast_signed(),
        Val::S64(status) => status,
        _ => 0,
    }
}

fn unlinked(component: &Component, error: &wasmtime::Error) -> Stopped {
    let shape = component.component_type();
    let advice = shape.imports(component.engine()).find_map(|(name, _)| match name {
        _ if name.starts_with("wasi:http/") => Some("it uses wasi:http, and a WASM program has no network"),
        _ if name.starts_with("wasi:") && name.contains("@0.3") => Some("it uses WASI 0.3; build it for WASI 0.2"),
        _ => None,
    });
    // The outermost message names the import, and the innermost does not.
    Stopped::loading(advice.map_or_else(|| error.to_string(), str::to_owned))
}
