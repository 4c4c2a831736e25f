//! Typed reads of the tree. A read that fails records a problem and gives `None`, so one run finds them all.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::Problem;
use super::tree::{Node, Value};
use crate::job::compile_pattern;
use crate::text::printable;

const MAX_PROBLEMS: usize = 50;
/// Linux's limit on one argument or variable.
const MAX_TEXT_BYTES: usize = 128 << 10;
const MAX_PATTERN_BYTES: usize = 1024;
/// For all of a job's different patterns. A few bytes of one can take milliseconds to compile.
const MAX_ALL_PATTERNS_BYTES: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Report {
    problems: RefCell<Vec<Problem>>,
    warnings: RefCell<Vec<Problem>>,
    /// Whether each pattern so far compiles.
    patterns: RefCell<BTreeMap<String, bool>>,
}

impl Report {
    pub(super) fn root<'a>(&'a self, node: &'a Node) -> Field<'a> {
        Field { node, path: String::new(), report: self }
    }

    pub(super) fn finish(self) -> (Vec<Problem>, Vec<Problem>) {
        let mut problems = self.problems.into_inner();
        problems.sort_by_key(|problem| problem.position);
        (problems, self.warnings.into_inner())
    }
}

#[derive(Clone)]
pub(super) struct Field<'a> {
    node: &'a Node,
    path: String,
    report: &'a Report,
}

impl<'a> Field<'a> {
    fn record(&self, list: &RefCell<Vec<Problem>>, message: impl Display) {
        let mut list = list.borrow_mut();
        if list.len() < MAX_PROBLEMS {
            list.push(Problem { position: self.node.position, path: self.path.clone(), message: message.to_string() });
        }
    }

    pub(super) fn complain(&self, message: impl Display) {
        self.record(&self.report.problems, message);
    }

    pub(super) fn refuse<T>(&self, message: impl Display) -> Option<T> {
        self.complain(message);
        None
    }

    pub(super) fn warn(&self, message: impl Display) {
        self.record(&self.report.warnings, message);
    }

    fn child(&self, node: &'a Node, name: &str) -> Self {
        let dot = if self.path.is_empty() || name.starts_with('[') { "" } else { "." };
        Self { node, path: format!("{}{dot}{}", self.path, printable(name, 60)), report: self.report }
    }

    pub(super) fn is_map(&self) -> bool {
        matches!(self.node.value, Value::Map(_))
    }

    pub(super) fn is_empty_map(&self) -> bool {
        matches!(&self.node.value, Value::Map(pairs) if pairs.is_empty())
    }

    /// Of any length that the file allows.
    pub(super) fn long_text(&self) -> Option<&'a str> {
        match &self.node.value {
            Value::Text(text) if text.contains('\0') => self.refuse("must not hold a NUL character"),
            Value::Text(text) => Some(text),
            Value::Null => Some(""),
            // This is how YAML reads `{{.name}}`.
            Value::Map(pairs) if matches!(&pairs[..], [(key, _)] if matches!(key.value, Value::Map(_))) => self.refuse(
                "is a placeholder that was not filled; write it as {{.name}}, and give the command -V name=VALUE",
            ),
            Value::List(_) | Value::Map(_) => {
                self.refuse("expected a single value; quote it if it holds \": \" or starts with [ or {")
            }
        }
    }

    pub(super) fn text_up_to(&self, max_bytes: usize) -> Option<&'a str> {
        let text = self.long_text()?;
        if text.len() > max_bytes {
            self.refuse(format!("is longer than the limit of {max_bytes} bytes"))
        } else {
            Some(text)
        }
    }

    pub(super) fn text(&self) -> Option<String> {
        self.text_up_to(MAX_TEXT_BYTES).map(str::to_owned)
    }

    /// A regular expression.
    pub(super) fn pattern(&self) -> Option<String> {
        let text = self.text_up_to(MAX_PATTERN_BYTES)?;
        let mut patterns = self.report.patterns.borrow_mut();
        let other_bytes: usize = patterns.keys().filter(|other| *other != text).map(String::len).sum();
        if other_bytes + text.len() > MAX_ALL_PATTERNS_BYTES {
            return self.refuse("the job's regular expressions are above the limit of 16 KiB in all");
        }
        let compiles = *patterns.entry(text.to_owned()).or_insert_with(|| compile_pattern(text).is_some());
        if compiles { Some(text.to_owned()) } else { self.refuse("is not a valid regular expression, or is too large") }
    }

    /// `expected` finishes the sentence "expected …".
    pub(super) fn parsed<T>(&self, expected: &str, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        let text = self.text_up_to(MAX_TEXT_BYTES)?;
        parse(text.trim()).or_else(|| self.refuse(format!("expected {expected}, not \"{}\"", printable(text, 60))))
    }

    pub(super) fn number<N: FromStr + PartialOrd + Display>(&self, range: RangeInclusive<N>) -> Option<N> {
        let expected = format!("a whole number from {} to {}", range.start(), range.end());
        self.parsed(&expected, |text| text.parse().ok().filter(|number| range.contains(number)))
    }

    /// One of some names, in any letter case.
    pub(super) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Option<T> {
        let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
        let find =
            |text: &str| choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, value)| *value);
        self.parsed(&format!("one of {}", names.join(", ")), find)
    }

    pub(super) fn flag(&self) -> Option<bool> {
        self.choice(&[("true", true), ("false", false), ("yes", true), ("no", false)])
    }

    pub(super) fn list(&self, max: usize) -> Option<Vec<Self>> {
        match &self.node.value {
            Value::List(items) if items.len() > max => self.refuse(format!("has more than the limit of {max} entries")),
            Value::List(items) => {
                Some(items.iter().enumerate().map(|(i, item)| self.child(item, &format!("[{i}]"))).collect())
            }
            _ => self.refuse("expected a list"),
        }
    }

    fn pairs(&self) -> Option<Vec<(&'a str, Self, &'a Node)>> {
        let Value::Map(pairs) = &self.node.value else { return self.refuse("expected a set of \"Key: value\" lines") };
        let pair = |(key, value): &'a (std::rc::Rc<Node>, std::rc::Rc<Node>)| {
            let name = Self { node: key, ..self.clone() }.long_text()?;
            Some((name, self.child(key, name), &**value))
        };
        Some(pairs.iter().filter_map(pair).collect())
    }

    /// A map whose keys are the user's, and keep their letter case.
    pub(super) fn entries(&self, max: usize) -> Option<BTreeMap<&'a str, Self>> {
        let pairs = self.pairs()?;
        if pairs.len() > max {
            return self.refuse(format!("has more than the limit of {max} entries"));
        }
        let mut entries = BTreeMap::new();
        for (name, key, value) in pairs {
            if entries.insert(name, self.child(value, name)).is_some() {
                key.complain("is given twice");
            }
        }
        Some(entries)
    }

    /// A map with fixed keys. Any other key is a problem, since a misspelt one would otherwise be silently ignored.
    pub(super) fn object(&self, known: &[&'static str]) -> Option<Object<'a>> {
        let mut fields = BTreeMap::new();
        for (name, key, value) in self.pairs()? {
            match known.iter().find(|known| known.eq_ignore_ascii_case(name.trim())) {
                Some(name) if fields.insert(*name, self.child(value, name)).is_some() => key.complain("is given twice"),
                Some(_) => {}
                // Looking for a near name is slow, so it waits until the problem is known to be shown.
                None => key.complain(fmt::from_fn(|f| f.write_str(&unknown_field(name, known)))),
            }
        }
        fields.retain(|_, field| {
            !matches!(&field.node.value, Value::Null)
                && !matches!(&field.node.value, Value::Text(text) if text.is_empty())
        });
        Some(Object { whole: self.clone(), fields })
    }
}

fn unknown_field(name: &str, known: &[&str]) -> String {
    let name = printable(name, 60).to_ascii_lowercase();
    let distance = |known: &str| strsim::damerau_levenshtein(&known.to_ascii_lowercase(), &name);
    match known.iter().filter(|known| distance(known) <= known.len() / 3).min_by_key(|known| distance(known)) {
        Some(near) => format!("unknown field; did you mean {near}?"),
        None if known.is_empty() => "unknown field; none is expected here".to_owned(),
        None => format!("unknown field; the fields here are {}", known.join(", ")),
    }
}

/// An empty or null field counts as absent.
pub(super) struct Object<'a> {
    pub(super) whole: Field<'a>,
    fields: BTreeMap<&'static str, Field<'a>>,
}

impl<'a> Object<'a> {
    pub(super) fn get(&self, name: &str) -> Option<&Field<'a>> {
        self.fields.get(name)
    }

    pub(super) fn require(&self, name: &str) -> Option<&Field<'a>> {
        self.get(name).or_else(|| self.whole.refuse(format!("{name} is missing")))
    }

    pub(super) fn text(&self, name: &str) -> Option<String> {
        self.get(name)?.text()
    }

    /// Empty if absent.
    pub(super) fn list(&self, name: &str, max: usize) -> Vec<Field<'a>> {
        self.get(name).and_then(|field| field.list(max)).unwrap_or_default()
    }

    pub(super) fn texts(&self, name: &str, max: usize) -> Vec<String> {
        self.list(name, max).iter().filter_map(Field::text).collect()
    }

    /// For a field that only describes the job, in a place where Bacalhau passes over it.
    pub(super) fn ignore(&self, name: &str) {
        if let Some(field) = self.get(name) {
            field.warn("has no effect here");
        }
    }

    /// The `Params` of a `{Type, Params}` pair.
    pub(super) fn params(&self, known: &[&'static str]) -> Option<Self> {
        self.require("Params")?.object(known)
    }
}
