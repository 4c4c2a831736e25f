//! Placeholders such as `{{.day}}`: the forms of Go's templates that Bacalhau's job files use to name a value.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

/// Double braces around anything but braces, unless those are in a quoted text.
static BRACES: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"\{\{(?:"(?:[^"\\\n]|\\.)*"|`[^`\n]*`|[^{}"`\n])*\}\}"#).ok());
static WORD: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#""(?:[^"\\]|\\.)*"|`[^`]*`|[()|]|[^\s()|"`]+"#).ok());

pub(super) struct Placeholder {
    /// In bytes, with the braces.
    pub(super) range: Range<usize>,
    /// `{{- ` drops the white space before it, and ` -}}` that after it.
    pub(super) trims_before: bool,
    pub(super) trims_after: bool,
    /// The first that is not empty counts. `None` for a form that is not supported, such as `if`.
    pub(super) choices: Option<Vec<Choice>>,
}

pub(super) enum Choice {
    Named(String),
    Text(String),
}

impl Choice {
    pub(super) fn name(&self) -> Option<&str> {
        match self {
            Self::Named(name) => Some(name),
            Self::Text(_) => None,
        }
    }

    pub(super) fn value<'a>(&'a self, values: &'a BTreeMap<String, String>) -> Option<&'a str> {
        match self {
            Self::Named(name) => values.get(name).map(String::as_str),
            Self::Text(text) => Some(text),
        }
    }
}

/// Braces that name no value, as in Jinja's `{{ name }}` or Python's `f"{{a}}"`, are passed over.
pub(super) fn find_all(text: &str) -> impl Iterator<Item = Placeholder> {
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let found = BRACES.as_ref()?.find_at(text, from)?;
            if let Some(placeholder) = read(found.as_str(), found.range()) {
                from = found.end();
                return Some(placeholder);
            }
            from = found.start() + 1;
        }
    })
}

fn read(braces: &str, range: Range<usize>) -> Option<Placeholder> {
    let inside = braces.strip_prefix("{{")?.strip_suffix("}}")?;
    let trims_before = inside.starts_with("- ");
    let inside = inside.strip_prefix("- ").unwrap_or(inside);
    let trims_after = inside.ends_with(" -");
    let inside = inside.strip_suffix(" -").unwrap_or(inside);

    let words: Vec<&str> = WORD.as_ref()?.find_iter(inside).map(|word| word.as_str()).collect();
    let names_value = words.iter().any(|word| field(word).is_some()) || words.windows(2).any(|w| w == ["index", "."]);
    // As in `{{"{{"}}`, which is how a template writes braces.
    let is_escape = matches!(words[..], [word] if quoted(word).is_some_and(|t| t.contains("{{") || t.contains("}}")));
    (names_value || is_escape).then(|| Placeholder { range, trims_before, trims_after, choices: choices(&words) })
}

fn choices(words: &[&str]) -> Option<Vec<Choice>> {
    let mut rest = match words {
        ["index", ".", name] => return Some(vec![Choice::Named(quoted(name)?)]),
        [word] => return Some(vec![choice(word)?]),
        ["or", rest @ ..] => rest,
        _ => return None,
    };
    let mut choices = Vec::new();
    loop {
        rest = match rest {
            [] => return Some(choices),
            ["(", "index", ".", name, ")", rest @ ..] => {
                choices.push(Choice::Named(quoted(name)?));
                rest
            }
            [word, rest @ ..] => {
                choices.push(choice(word)?);
                rest
            }
        };
    }
}

fn choice(word: &str) -> Option<Choice> {
    if let Some(name) = field(word) {
        let is_name = name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'));
        return is_name.then(|| Choice::Named(name.to_owned()));
    }
    let is_number = word.starts_with(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok();
    if is_number { Some(Choice::Text(word.to_owned())) } else { quoted(word).map(Choice::Text) }
}

/// What follows the dot of `.name` or `$.name`.
fn field(word: &str) -> Option<&str> {
    let name = word.strip_prefix("$.").or_else(|| word.strip_prefix('.'))?;
    name.starts_with(|c: char| c.is_alphabetic() || c == '_').then_some(name)
}

fn quoted(word: &str) -> Option<String> {
    match word.strip_prefix('`') {
        Some(raw) => raw.strip_suffix('`').map(str::to_owned),
        None => serde_json::from_str(word).ok(),
    }
}
