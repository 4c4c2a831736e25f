//! Tables for people, and JSON for scripts.

use std::io::{self, Write};

use anyhow::Result;
use divebell_shared::text::printable;
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

const MAX_CELL_CHARS: usize = 300;

pub(crate) fn json(value: &impl Serialize) -> Result<()> {
    line(serde_json::to_string_pretty(value)?)
}

/// A reader that has gone, such as `head`, is no error: the command goes on, so that its exit code stays true.
pub(crate) fn line(text: impl std::fmt::Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => Ok(written?),
    }
}

/// Cells come from other people, so they cannot steer the terminal.
pub(crate) fn rows<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> Result<()> {
    let rows: Vec<[String; N]> = rows.into_iter().map(|row| row.map(|cell| printable(&cell, MAX_CELL_CHARS))).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    for row in rows {
        let cells: Vec<String> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        line(cells.join("  ").trim_end())?;
    }
    Ok(())
}

/// Names and their values. No value is cut short: whoever wrote a long one could hide something at its end.
pub(crate) fn facts(facts: Vec<(&str, String)>) -> Result<()> {
    let width = facts.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    facts.iter().try_for_each(|(name, value)| line(format!("{name:width$}  {}", printable(value, usize::MAX))))
}

pub(crate) fn table<T, const N: usize>(heading: [&str; N], items: &[T], row: impl Fn(&T) -> [String; N]) -> Result<()> {
    rows([heading.map(str::to_owned)].into_iter().chain(items.iter().map(row)))
}

/// A list, in whichever form was asked for.
pub(crate) fn list<T: Serialize, const N: usize>(
    as_json: bool,
    heading: [&str; N],
    items: &[T],
    row: impl Fn(&T) -> [String; N],
) -> Result<()> {
    if as_json { json(&items) } else { table(heading, items, row) }
}

pub(crate) fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or_else(|| "-".to_owned(), |value| value.to_string())
}

/// On stderr, and only if that is a terminal.
pub(crate) fn progress(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style)
}
