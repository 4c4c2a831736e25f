//! `divebell docker run` and `divebell wasm run`: a job file written from flags.

mod order;
mod selector;
mod storage;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Subcommand;
pub(crate) use order::parse;
use serde_json::{Map, Value, json};
use storage::Place;

use super::run::How;
use crate::Options;
use crate::job_source::JobSource;

const MODULE_TARGET: &str = "/program.wasm";
/// Bacalhau's. The job file's reader says which of them are not supported.
const NETWORK_TYPES: [&str; 6] = ["none", "default", "bridge", "full", "host", "http"];

#[derive(Subcommand)]
pub(crate) enum Docker {
    /// Run an image. What it writes to /outputs is saved
    Run {
        #[command(flatten)]
        task: Task,
        /// In place of the image's own
        #[arg(long)]
        entrypoint: Option<String>,
        #[arg(long, short, value_name = "DIR")]
        workdir: Option<String>,
        /// Give it outbound access, if the environment allows that. It may name a type, as in --network=none
        #[arg(long)]
        network: bool,
        // What `--network TYPE` is read as.
        #[arg(long, hide = true, value_name = "TYPE")]
        network_type: Option<String>,
        #[arg(long, value_name = "N")]
        gpu: Option<u32>,
        /// The image, then its arguments, which may follow a --
        #[arg(required = true, trailing_var_arg = true, value_name = "IMAGE [ARGS]")]
        command: Vec<String>,
    },
}

#[derive(Subcommand)]
pub(crate) enum Wasm {
    /// Run a WASI preview 1 module. What it writes to /outputs is saved
    Run {
        #[command(flatten)]
        task: Task,
        /// The function to call
        #[arg(long, alias = "entry-point", default_value = "_start")]
        entrypoint: String,
        /// Modules that it imports: an input's target, or SOURCE:/TARGET
        #[arg(long, short = 'I', value_name = "MODULE", value_delimiter = ',')]
        import_modules: Vec<String>,
        /// The module (a path, URL, s3:// or ipfs:// address, or an input's target), then its arguments
        #[arg(required = true, trailing_var_arg = true, value_name = "MODULE [ARGS]")]
        command: Vec<String>,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    Any,
    All,
}

#[derive(clap::Args)]
pub(crate) struct Task {
    /// A path, URL, s3:// or ipfs:// address, and where the job sees it; or src=SOURCE,dst=TARGET,opt=NAME=VALUE
    /// [default target: /inputs]
    #[arg(long, short, value_name = "SOURCE[:/TARGET]")]
    input: Vec<String>,
    /// A folder whose files are kept, in place of /outputs
    #[arg(long, short, value_name = "NAME:/PATH")]
    output: Vec<String>,
    /// A second place for the results: s3://BUCKET/KEY[,opt=NAME=VALUE], or ipfs
    #[arg(long, short, value_name = "ADDRESS")]
    publisher: Option<String>,
    /// A variable for the job
    #[arg(long, short, value_name = "NAME=VALUE")]
    env: Vec<String>,
    #[arg(long)]
    name: Option<String>,
    #[arg(long)]
    namespace: Option<String>,
    #[arg(long, short, value_name = "KEY=VALUE", value_delimiter = ',')]
    labels: Vec<String>,
    /// The number of partitions
    #[arg(long, alias = "concurrency", value_name = "N")]
    count: Option<u32>,
    /// With all, it runs once on each node that fits
    #[arg(long)]
    target: Option<Target>,
    /// Which nodes may run it, such as "zone in (north,south),gpus gt 1"
    #[arg(long, alias = "selector", short_alias = 's', value_name = "SELECTOR")]
    constraints: Vec<String>,
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,
    /// Such as 2 or 500m
    #[arg(long)]
    cpu: Option<String>,
    /// Such as 512MB or 2GiB
    #[arg(long)]
    memory: Option<String>,
    /// Such as 10GB
    #[arg(long)]
    disk: Option<String>,
    /// How long the program may run
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<u64>,
    /// How long the job may wait for a node
    #[arg(long, value_name = "SECONDS")]
    queue_timeout: Option<u64>,
    #[arg(long, hide = true, default_value = "main")]
    task_name: String,
    #[command(flatten)]
    how: How,
}

/// Leaves out what was not given, so that the job file's defaults apply.
fn without_nulls(value: Value) -> Value {
    let Value::Object(object) = value else { return value };
    let given = object.into_iter().filter(|(_, value)| !value.is_null());
    given.map(|(key, value)| (key, without_nulls(value))).collect::<Map<_, _>>().into()
}

/// The image or module, and its arguments.
fn split_line<'a>(engine: &str, line: &'a [String]) -> Result<(&'a str, &'a [String])> {
    let (program, arguments) = line.split_first().context("an image or a module is required")?;
    if let [dashes, arguments @ ..] = arguments
        && dashes == "--"
    {
        return Ok((program, arguments));
    }
    if let Some(option) = order::misplaced_option(engine, arguments) {
        eprintln!(
            "warning: {option} comes after {program}, so the program gets it. If it is meant for divebell, put it \
             first; if not, put -- after {program}"
        );
    }
    Ok((program, arguments))
}

impl Task {
    fn inputs(&self) -> Result<Vec<Value>> {
        let input = |text: &String| {
            let place = Place::parse(text).context("--input")?;
            place.folder_warning().inspect(|warning| eprintln!("warning: {warning}"));
            place.input(&place.input_target())
        };
        self.input.iter().map(input).collect()
    }

    /// `task` has the engine's own part of the task, and the inputs.
    async fn run(self, mut task: Value, options: &Options) -> Result<ExitCode> {
        let outputs = if self.output.is_empty() { vec!["outputs:/outputs".to_owned()] } else { self.output };
        let publisher = self.publisher.map(|text| Place::parse(&text)?.publisher());
        // A printed job is to be saved in this folder.
        if self.how.dry_run {
            let here = std::env::current_dir()?;
            for input in task["InputSources"].as_array_mut().into_iter().flatten() {
                storage::count_from(&here, input);
            }
        }
        task["Name"] = self.task_name.into();
        task["ResultPaths"] =
            outputs.iter().map(|text| storage::result_path(text)).collect::<Result<_>>().context("--output")?;
        task["Publisher"] = publisher.transpose().context("--publisher")?.into();
        task["Timeouts"] = json!({"ExecutionTimeout": self.timeout, "QueueTimeout": self.queue_timeout});
        task["Engine"]["Params"]["EnvironmentVariables"] = json!(self.env);
        for (name, value) in [("CPU", self.cpu), ("Memory", self.memory), ("Disk", self.disk)] {
            task["Resources"][name] = json!(value);
        }
        let selectors = self.constraints.iter().map(|text| selector::parse(text));
        let constraints = selectors.collect::<Result<Vec<_>>>().context("--constraints")?.concat();
        let labels = self.labels.iter().map(|label| label.split_once('=').unwrap_or((label, "")));
        let job = json!({
            "Name": self.name,
            "Namespace": self.namespace,
            "Type": if matches!(self.target, Some(Target::All)) { "ops" } else { "batch" },
            "Count": self.count,
            "Priority": self.priority,
            "Labels": (!self.labels.is_empty()).then(|| labels.collect::<Value>()),
            "Constraints": (!constraints.is_empty()).then_some(constraints),
            "Tasks": [without_nulls(task)],
        });
        self.how.run(JobSource::from_json(&without_nulls(job), PathBuf::from("/"))?, options).await
    }
}

impl Docker {
    pub(super) async fn run(self, options: &Options) -> Result<ExitCode> {
        let Self::Run { task, entrypoint, workdir, network, network_type, gpu, command } = self;
        let (image, parameters) = split_line("docker", &command)?;
        let entrypoint = entrypoint.map(|program| [program]);
        let params =
            json!({"Image": image, "Entrypoint": entrypoint, "Parameters": parameters, "WorkingDirectory": workdir});
        let own = json!({
            "Engine": {"Type": "docker", "Params": params},
            "InputSources": task.inputs()?,
            "Network": network_type.or(network.then(|| "Bridge".into())).map(|kind| json!({"Type": kind})),
            "Resources": {"GPU": gpu},
        });
        task.run(own, options).await
    }
}

impl Wasm {
    pub(super) async fn run(self, options: &Options) -> Result<ExitCode> {
        let Self::Run { task, entrypoint, import_modules, command } = self;
        let (module, parameters) = split_line("wasm", &command)?;
        let mut inputs = task.inputs()?;
        let entry = add_module(module, MODULE_TARGET, &mut inputs)?;
        let import = |module: &String| {
            let beside_entry = format!("/{}", module.rsplit('/').next().unwrap_or_default());
            add_module(module, &beside_entry, &mut inputs)
        };
        let imports = import_modules.iter().map(import).collect::<Result<Vec<_>>>()?;
        let imports = (!imports.is_empty()).then_some(imports);
        let params =
            json!({"EntryModule": entry, "Entrypoint": entrypoint, "Parameters": parameters, "ImportModules": imports});
        task.run(json!({"Engine": {"Type": "wasm", "Params": params}, "InputSources": inputs}), options).await
    }
}

/// Adds it to the inputs, unless it names a path that they provide. Gives its path in the job.
fn add_module(module: &str, default_target: &str, inputs: &mut Vec<Value>) -> Result<String> {
    let holds_it = |input: &Value| input["Target"].as_str().is_some_and(|target| Path::new(module).starts_with(target));
    if !Path::new(module).exists() && inputs.iter().any(holds_it) {
        return Ok(module.to_owned());
    }
    let place = Place::parse(module)?;
    let target = place.target.as_deref().unwrap_or(default_target);
    inputs.push(place.input(target)?);
    Ok(target.to_owned())
}
