//! A job file's task.

use std::collections::BTreeMap;

use super::fields::{Field, Object};
use super::inputs::Layout;
use super::storage::Published;
use super::{engine, job, storage};
use crate::Secret;
use crate::job::{Destination, Engine, JobType, Resources, Task, Timeouts, parse_bytes, parse_millicores};

pub(super) const MAX_VARIABLES: usize = 256;
const MAX_TIMEOUT_SECONDS: u64 = 366 * 86_400;
/// Docker refuses less than these.
const MIN_MILLICORES: u64 = 10;
const MIN_MEMORY_BYTES: u64 = 6 << 20;
/// Less than this is a number whose unit was forgotten.
const MIN_MEANT_MEMORY_BYTES: u64 = 1_000_000;

const FIELDS: [&str; 11] = [
    "Name",
    "Meta",
    "Engine",
    "Env",
    "InputSources",
    "ResultPaths",
    "Publisher",
    "Resources",
    "Network",
    "Timeouts",
    "Annotations",
];

pub(super) fn read(
    field: &Field<'_>,
    job_type: Option<JobType>,
) -> Option<(Task, Resources, Timeouts, Option<Destination>)> {
    let task = field.object(&FIELDS)?;
    // A task's name and meta are checked as in Bacalhau, though nothing shows them.
    task.require("Name").and_then(job::name);
    job::string_map(task.get("Meta"));
    task.ignore("Annotations");

    let mut layout = Layout::read(&task);
    let (mut env, host_env) = variables(&task);
    let engine = task.require("Engine").and_then(|field| engine::read(field, &mut layout, &mut env));
    let resources = resources(task.get("Resources"), engine.as_ref());
    let timeouts = task.get("Timeouts").and_then(|field| timeouts(field, job_type)).unwrap_or_default();
    let (publisher, destination) =
        match task.get("Publisher").and_then(|field| Some((field, storage::publisher(field)?))) {
            Some((field, Published::Later(_))) if job_type.is_some_and(|kind| !kind.is_finite()) => {
                (None, field.refuse("a vault gets the results when the job ends, and this type of job never does"))
            }
            Some((_, Published::Later(destination))) => (None, Some(destination)),
            Some((_, Published::Copy(publisher))) => (Some(publisher), None),
            None => (None, None),
        };
    let network = task.get("Network").and_then(|field| network(field, engine.as_ref())).unwrap_or_default();
    let Layout { inputs, result_paths, .. } = layout;
    let task = Task {
        engine: engine?,
        env,
        host_env,
        inputs,
        input_root: None,
        result_paths,
        publisher,
        network,
        merge_streams: false,
        live_logs: true,
        parameters: None,
    };
    Some((task, resources, timeouts, destination))
}

pub(super) fn is_reserved(name: &str) -> bool {
    name.to_ascii_uppercase().starts_with("BACALHAU_")
}

/// The variables with their values, and those that take a value from the worker.
fn variables(task: &Object<'_>) -> (BTreeMap<String, Secret>, BTreeMap<String, String>) {
    let (mut plain, mut from_host) = (BTreeMap::new(), BTreeMap::new());
    for (name, field) in task.get("Env").and_then(|field| field.entries(MAX_VARIABLES)).into_iter().flatten() {
        let is_name = name.starts_with(|c: char| c.is_ascii_uppercase())
            && name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'));
        let Some(value) = field.text() else { continue };
        match value.strip_prefix("env:") {
            _ if is_reserved(name) => field.complain("names that start with BACALHAU_ are set by the worker"),
            _ if !is_name => {
                field.complain("a variable's name has upper-case letters, digits and _, and starts with a letter")
            }
            Some(outer) => drop(from_host.insert(name.to_owned(), outer.to_owned())),
            None => drop(plain.insert(name.to_owned(), Secret::new(value))),
        }
    }
    (plain, from_host)
}

fn resources(field: Option<&Field<'_>>, engine: Option<&Engine>) -> Resources {
    let given = field.and_then(|field| field.object(&["CPU", "Memory", "Disk", "GPU"]));
    let get = |name| given.as_ref()?.get(name);
    let millicores = get("CPU").and_then(|field| {
        let asked = field.parsed("cores such as 2 or 500m", parse_millicores)?;
        at_least(field, asked, MIN_MILLICORES, "10m")
    });
    let memory_bytes = get("Memory").and_then(|field| {
        let size = |text: &str| parse_bytes(text).filter(|bytes| !(1..MIN_MEANT_MEMORY_BYTES).contains(bytes));
        let asked = field.parsed("a size such as 512MB or 2GiB, at least 6MiB", size)?;
        at_least(field, asked, MIN_MEMORY_BYTES, "6MiB")
    });
    let gpus = get("GPU").and_then(|field| match field.number(0..=64)? {
        1.. if matches!(engine, Some(Engine::Wasm { .. })) => field.refuse("a WASM program cannot use a GPU"),
        gpus => Some(gpus),
    });
    Resources {
        millicores: millicores.unwrap_or(500),
        memory_bytes: memory_bytes.unwrap_or(512_000_000),
        disk_bytes: get("Disk").and_then(|field| field.parsed("a size such as 10GB", parse_bytes)).unwrap_or_default(),
        gpus: gpus.unwrap_or_default(),
    }
}

/// Zero asks for the default, as in Bacalhau.
fn at_least(field: &Field<'_>, asked: u64, least: u64, least_in_words: &str) -> Option<u64> {
    if (1..least).contains(&asked) {
        field.warn(format!("is raised to {least_in_words}, the least that a job can have"));
    }
    (asked > 0).then(|| asked.max(least))
}

fn timeouts(field: &Field<'_>, job_type: Option<JobType>) -> Option<Timeouts> {
    let given = field.object(&["ExecutionTimeout", "QueueTimeout", "TotalTimeout"])?;
    let seconds = |name| given.get(name)?.number(0..=MAX_TIMEOUT_SECONDS).filter(|seconds| *seconds > 0);
    let (queue_seconds, execution_seconds, total_seconds) =
        (seconds("QueueTimeout"), seconds("ExecutionTimeout"), seconds("TotalTimeout"));
    if let Some(kind) = job_type.filter(|kind| !kind.is_finite() && execution_seconds.or(total_seconds).is_some()) {
        field.warn(format!("a {kind} job runs until it is stopped, so only its QueueTimeout has an effect"));
        return Some(Timeouts { queue_seconds, ..Timeouts::default() });
    }
    if total_seconds.is_some_and(|total| queue_seconds.unwrap_or(0) + execution_seconds.unwrap_or(0) > total) {
        return field.refuse("ExecutionTimeout and QueueTimeout together must not be above TotalTimeout");
    }
    Some(Timeouts { queue_seconds, execution_seconds, total_seconds })
}

/// A job gets a network only by asking for one.
fn network(field: &Field<'_>, engine: Option<&Engine>) -> Option<bool> {
    let network = field.object(&["Type", "Domains", "Ports"])?;
    for name in ["Domains", "Ports"] {
        if let Some(first) = network.list(name, MAX_VARIABLES).first() {
            first.complain(format!(
                "{name} are not supported: a job has no network, or outbound access with Type: Bridge"
            ));
        }
    }
    let kind = network.get("Type")?;
    let types = [
        ("None", Some(false)),
        ("Default", Some(false)),
        ("Bridge", Some(true)),
        ("Full", Some(true)),
        ("Host", None),
        ("HTTP", None),
    ];
    match kind.choice(&types)? {
        None => kind.refuse("Host and HTTP are not supported; use Bridge for outbound access"),
        Some(true) if matches!(engine, Some(Engine::Wasm { .. })) => {
            kind.refuse("a WASI preview 1 program has no network")
        }
        wanted => wanted,
    }
}
