//! A task's engine: a Docker image, or a WASM module among its inputs.

use std::collections::BTreeMap;

use super::fields::{Field, Object};
use super::inputs::{Layout, absolute_path};
use super::task::{MAX_VARIABLES, is_reserved};
use crate::Secret;
use crate::job::{Command, Engine, EngineKind, is_image_reference};

const MAX_ARGUMENTS: usize = 1024;
const MAX_IMPORTS: usize = 16;

pub(super) fn read(field: &Field<'_>, layout: &mut Layout, env: &mut BTreeMap<String, Secret>) -> Option<Engine> {
    let engine = field.object(&["Type", "Params"])?;
    let kind = engine.require("Type")?.choice(&[("docker", EngineKind::Docker), ("wasm", EngineKind::Wasm)])?;
    let params = match kind {
        EngineKind::Docker => {
            engine.params(&["Image", "Entrypoint", "Parameters", "EnvironmentVariables", "WorkingDirectory", "Meta"])?
        }
        EngineKind::Wasm => engine.params(&[
            "EntryModule",
            "Entrypoint",
            "Parameters",
            "EnvironmentVariables",
            "ImportModules",
            "Meta",
        ])?,
    };
    params.ignore("Meta");
    if let Some(field) = params.get("EnvironmentVariables") {
        add_variables(field, env);
    }
    let parameters = params.texts("Parameters", MAX_ARGUMENTS);
    match kind {
        EngineKind::Docker => docker(&params, parameters),
        EngineKind::Wasm => wasm(&params, parameters, layout),
    }
}

fn docker(params: &Object<'_>, parameters: Vec<String>) -> Option<Engine> {
    let command = Command::Exec { entrypoint: params.texts("Entrypoint", MAX_ARGUMENTS), parameters };
    let is_absolute = |text: &str| text.starts_with('/').then(|| text.to_owned());
    let working_directory =
        params.get("WorkingDirectory").and_then(|field| field.parsed("an absolute path", is_absolute));
    let image = params
        .require("Image")?
        .parsed("an image such as python:3.12", |text| is_image_reference(text).then(|| text.to_owned()))?;
    Some(Engine::Docker { image, command, working_directory })
}

fn wasm(params: &Object<'_>, parameters: Vec<String>, layout: &mut Layout) -> Option<Engine> {
    let import_modules =
        params.list("ImportModules", MAX_IMPORTS).iter().filter_map(|field| module(field, layout)).collect();
    let entrypoint = params.text("Entrypoint").unwrap_or_else(|| "_start".to_owned());
    Some(Engine::Wasm {
        entry_module: module(params.require("EntryModule")?, layout)?,
        entrypoint,
        parameters,
        import_modules,
    })
}

/// The path of an input or, in Bacalhau's older form, an input itself.
fn module(field: &Field<'_>, layout: &mut Layout) -> Option<String> {
    if field.is_map() {
        return layout.add_input(field, Some(&format!("/modules/{}.wasm", layout.inputs.len())));
    }
    let path = absolute_path(field)?;
    if layout.provides(&path) { Some(path) } else { field.refuse("is not the Target of an input, nor inside one") }
}

/// A list of `NAME=value`, or a map. The task's `Env` wins over these.
fn add_variables(field: &Field<'_>, env: &mut BTreeMap<String, Secret>) {
    let mut add = |at: &Field<'_>, name: &str, value: &str| match name {
        _ if name.is_empty() || name.contains(['=', '\0']) => at.complain("expected NAME=value"),
        _ if is_reserved(name) => at.complain("names that start with BACALHAU_ are set by the worker"),
        _ => drop(env.entry(name.to_owned()).or_insert_with(|| Secret::new(value))),
    };
    if field.is_map() {
        for (name, value) in field.entries(MAX_VARIABLES).into_iter().flatten() {
            add(&value, name, &value.text().unwrap_or_default());
        }
        return;
    }
    for entry in field.list(MAX_VARIABLES).into_iter().flatten() {
        let Some(text) = entry.text() else { continue };
        let (name, value) = text.split_once('=').unwrap_or_default();
        add(&entry, name, value);
    }
}
