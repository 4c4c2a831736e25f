//! The `divebell` command: a client, and the whole system in one process.

mod client;
mod commands;
mod embedded;
mod engine_room;
mod fetch;
mod identity;
mod job_name;
mod job_source;
mod local_inputs;
mod metrics;
mod output;
mod pack;
mod pairs;
mod placeholders;
mod settings;
mod signals;
mod tail;

use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use clap::Parser;
use commands::Command;
use divebell_shared::crypto::Address;
use divebell_shared::settings::{parse_file, read_text};
use divebell_shared::web;

/// Says that the settings file has been read already.
const ENV_FILE_READ: &str = "DIVEBELL_ENV_FILE_READ";
/// As on a function's main thread. Unoptimised, admitting an Ocean job takes most of the usual 2 MiB.
const STACK_BYTES: usize = 8 << 20;

/// Run algorithms next to private data, and let only the results out.
#[derive(Parser)]
#[command(name = "divebell", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
struct Options {
    /// The provider to talk to. Without one, `run` works embedded and the other commands use a local `serve`
    #[arg(long, global = true, env = "DIVEBELL_ENDPOINT", value_name = "URL", value_parser = web_url)]
    endpoint: Option<url::Url>,
    /// Sign requests for this provider only, in place of the address that the endpoint gives
    #[arg(long, global = true, env = "DIVEBELL_PROVIDER_ADDRESS", value_name = "ADDRESS")]
    provider: Option<Address>,
    /// The file with your wallet key [default: ~/.config/divebell/key, made when first needed]
    #[arg(long, global = true, env = "DIVEBELL_KEY_FILE", value_name = "FILE")]
    key_file: Option<PathBuf>,
    /// Read settings from a file of NAME=value lines. The environment wins over it
    #[arg(long, global = true, value_name = "FILE")]
    env_file: Option<PathBuf>,
    /// Print JSON, for scripts
    #[arg(long, global = true)]
    json: bool,
}

fn web_url(text: &str) -> Result<url::Url, &'static str> {
    web::parse(text).ok_or("expected a URL that starts with http:// or https://")
}

fn main() -> ExitCode {
    let Cli { command, options } = commands::parse(std::env::args_os().collect());
    let failure = command.failure_code();
    let result = match options.env_file.as_deref().filter(|_| std::env::var_os(ENV_FILE_READ).is_none()) {
        Some(file) => restart_with(file),
        None => run(command, &options),
    };
    result.unwrap_or_else(|error| {
        // Whoever was reading, such as `head`, has had enough.
        if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        eprintln!("error: {error:#}");
        failure
    })
}

fn run(command: Command, options: &Options) -> Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_multi_thread().enable_all().thread_stack_size(STACK_BYTES).build()?;
    let result = runtime.block_on(command.run(options));
    runtime.block_on(divebell_shared::telemetry::flush());
    // A name lookup or a compilation that is still under way must not hold the exit up.
    runtime.shutdown_background();
    result
}

/// The AWS SDKs read the process's own environment, which a program cannot safely change.
fn restart_with(file: &Path) -> Result<ExitCode> {
    let text = read_text(file).map_err(|cause| anyhow!(cause))?;
    let settings = parse_file(&text).map_err(|cause| anyhow!("{}: {cause}", file.display()))?;
    let unset = settings.into_iter().filter(|(name, _)| std::env::var_os(name).is_none_or(|value| value.is_empty()));
    let mut again = std::process::Command::new(std::env::current_exe()?);
    Err(again.args(std::env::args_os().skip(1)).envs(unset).env(ENV_FILE_READ, "1").exec()).context("could not restart")
}
