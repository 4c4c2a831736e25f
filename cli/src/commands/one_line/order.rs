//! Forms of a command line that Bacalhau takes, and that the parser alone would refuse or give to the program.

use std::ffi::OsString;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use super::NETWORK_TYPES;
use crate::Cli;

/// Lets `--network` have a type, and reads `IMAGE OPTIONS -- ARGS` as `OPTIONS IMAGE -- ARGS`.
pub(crate) fn parse(arguments: Vec<OsString>) -> Cli {
    let parsed = Cli::try_parse_from(&arguments);
    let rewritten = match &parsed {
        Ok(cli) => with_network_joined(cli, &arguments),
        Err(error) if error.kind() == ErrorKind::TooManyValues => with_network_renamed(&arguments),
        Err(_) => None,
    };
    if let Some(arguments) = rewritten {
        return parse(arguments);
    }
    let cli = parsed.unwrap_or_else(|error| error.exit());
    with_options_first(&cli, &arguments).unwrap_or(cli)
}

/// For `--network=TYPE`, which the parser refuses.
fn with_network_renamed(arguments: &[OsString]) -> Option<Vec<OsString>> {
    let kinds = arguments.iter().map(|word| word.to_str()?.strip_prefix("--network="));
    let (at, kind) = kinds.enumerate().find_map(|(at, kind)| Some((at, kind?)))?;
    Some([&arguments[..at], &[network_type(kind)], &arguments[at + 1..]].concat())
}

fn network_type(kind: &str) -> OsString {
    format!("--network-type={kind}").into()
}

/// For `--network TYPE`, where the parser takes the type for the image.
fn with_network_joined(cli: &Cli, arguments: &[OsString]) -> Option<Vec<OsString>> {
    let command = cli.command.program_line()?;
    let ([before @ .., flag], [_, after @ ..]) = arguments.split_at(arguments.len().checked_sub(command.len())?) else {
        return None;
    };
    let kind = command.first().filter(|word| NETWORK_TYPES.iter().any(|kind| kind.eq_ignore_ascii_case(word)))?;
    (flag == "--network" && !after.is_empty()).then(|| [before, &[network_type(kind)], after].concat())
}

/// Only if all that stands between the image and `--` is options of ours.
fn with_options_first(cli: &Cli, arguments: &[OsString]) -> Option<Cli> {
    let command = cli.command.program_line()?;
    let dashes = command.iter().position(|word| word == "--").filter(|at| *at > 1)?;
    let (before, line) = arguments.split_at(arguments.len().checked_sub(command.len())?);
    let ours = with_network_renamed(&line[1..dashes]).unwrap_or_else(|| line[1..dashes].to_vec());
    let moved = Cli::try_parse_from([before, &ours, &line[..1], &line[dashes..]].concat()).ok()?;
    (moved.command.program_line()? == [&command[..1], &command[dashes..]].concat()).then_some(moved)
}

/// The first of a program's arguments that is also an option of `divebell ENGINE run`.
pub(super) fn misplaced_option<'a>(engine: &str, arguments: &'a [String]) -> Option<&'a str> {
    if !arguments.iter().any(|word| word.starts_with('-')) {
        return None;
    }
    let cli = Cli::command();
    let run = cli.find_subcommand(engine)?.find_subcommand("run")?;
    let is_ours = |word: &str, next: &str| match word {
        // Single letters are common to many programs, so their values must look like ours too.
        "-e" => next.contains('='),
        "-i" | "-o" => next.contains(":/"),
        _ => word.strip_prefix("--").is_some_and(|name| run.get_arguments().any(|own| own.get_long() == Some(name))),
    };
    let words = arguments.iter().map(|word| word.split('=').next().unwrap_or_default());
    let nexts = arguments.iter().skip(1).map(String::as_str).chain([""]);
    words.zip(nexts).find(|(word, next)| is_ours(word, next)).map(|(word, _)| word)
}
