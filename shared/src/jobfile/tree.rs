//! YAML, and so JSON, as a tree that remembers positions. Scalars stay text: the field says what type it wants.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use saphyr_parser::{Event, Parser, ScalarStyle, Span};

use super::tokens::{CountedInput, MAX_TOKENS};
use super::{MAX_BYTES, Problem};
use crate::json;

const MAX_DEPTH: usize = 32;
/// Counted with every alias written out, so that a small file cannot stand for a huge one.
const MAX_WEIGHT: usize = 2 * MAX_BYTES;
const NODE_WEIGHT: usize = 64;

pub(super) struct Node {
    pub(super) position: Option<(usize, usize)>,
    pub(super) value: Value,
}

pub(super) enum Value {
    Null,
    Text(String),
    List(Vec<Rc<Node>>),
    /// Keys and values, in the file's order.
    Map(Vec<(Rc<Node>, Rc<Node>)>),
}

impl Node {
    pub(super) fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// JSON that is read as the same tree.
    pub(super) fn to_json(&self) -> String {
        match &self.value {
            Value::Null => "null".to_owned(),
            Value::Text(text) => serde_json::Value::from(text.as_str()).to_string(),
            Value::List(items) => {
                format!("[{}]", items.iter().map(|item| item.to_json()).collect::<Vec<_>>().join(","))
            }
            Value::Map(pairs) => {
                let pairs = pairs.iter().map(|(key, value)| format!("{}:{}", key.to_json(), value.to_json()));
                format!("{{{}}}", pairs.collect::<Vec<_>>().join(","))
            }
        }
    }
}

/// Writes out YAML's `<<: *other`. A map's own keys win, and then the earlier of the maps that it merges.
fn merged(pairs: Vec<(Rc<Node>, Rc<Node>)>) -> Vec<(Rc<Node>, Rc<Node>)> {
    let is_merge = |(key, value): &(Rc<Node>, Rc<Node>)| {
        key.text() == Some("<<") && one_or_many(value).iter().all(|node| matches!(node.value, Value::Map(_)))
    };
    let (merges, mut pairs): (Vec<_>, Vec<_>) = pairs.into_iter().partition(is_merge);
    if merges.is_empty() {
        return pairs;
    }
    let mut keys: HashSet<_> = pairs.iter().map(|(key, _)| key.text().map(str::to_owned)).collect();
    for other in merges.iter().flat_map(|(_, value)| one_or_many(value)) {
        if let Value::Map(more) = &other.value {
            pairs.extend(more.iter().filter(|(key, _)| keys.insert(key.text().map(str::to_owned))).cloned());
        }
    }
    pairs
}

fn one_or_many(node: &Rc<Node>) -> &[Rc<Node>] {
    match &node.value {
        Value::List(items) => items,
        _ => std::slice::from_ref(node),
    }
}

struct Builder<'a> {
    parser: Parser<'a, CountedInput<'a>>,
    tokens: &'a Cell<usize>,
    anchors: HashMap<usize, (Rc<Node>, usize)>,
    weight: usize,
}

pub(super) fn parse(text: &str) -> Result<Rc<Node>, Problem> {
    check_directives(text)?;
    // JSON writes some characters as surrogate pairs, which YAML does not allow.
    match build(text) {
        Err(problem) if problem.message.contains("Unicode character escape") => {
            let json: serde_json::Value = json::parse(text.as_bytes(), json::MAX_VALUES).map_err(|_| problem)?;
            build(&json.to_string())
        }
        parsed => parsed,
    }
}

/// A job file has no use for tags, and the parser would copy a `%TAG` prefix for each value that names it.
fn check_directives(text: &str) -> Result<(), Problem> {
    let is_refused = |line: &str| {
        let line = line.trim_start_matches('\u{feff}');
        line.starts_with('%') && line.split([' ', '\t']).next() != Some("%YAML")
    };
    match text.lines().position(is_refused) {
        Some(index) => Err(Problem::of_file(Some((index + 1, 1)), "a job file takes no directive but %YAML")),
        None => Ok(()),
    }
}

fn build(text: &str) -> Result<Rc<Node>, Problem> {
    let tokens = Cell::new(0);
    let parser = Parser::new(CountedInput::new(text, &tokens));
    Builder { parser, tokens: &tokens, anchors: HashMap::new(), weight: 0 }.document()
}

fn position(span: Span) -> Option<(usize, usize)> {
    Some((span.start.line(), span.start.col() + 1))
}

impl<'a> Builder<'a> {
    fn next(&mut self) -> Result<(Event<'a>, Span), Problem> {
        let event = self.parser.next_event().ok_or_else(|| Problem::of_file(None, "the file ends too early"))?;
        if self.tokens.get() > MAX_TOKENS {
            let message = format!("the job file has more than the limit of {MAX_TOKENS} keys, values and separators");
            return Err(Problem::of_file(None, message));
        }
        event.map_err(|error| {
            let at = (error.marker().line(), error.marker().col() + 1);
            Problem::of_file(Some(at), format!("not valid YAML or JSON: {}", error.info()))
        })
    }

    fn document(mut self) -> Result<Rc<Node>, Problem> {
        let mut root = None;
        loop {
            match self.next()? {
                (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
                (Event::StreamEnd, _) => return root.ok_or_else(|| Problem::of_file(None, "the job file is empty")),
                (event, span) => match self.node(event, span, 0)? {
                    node if matches!(node.value, Value::Null) => {}
                    _ if root.is_some() => return Err(Problem::of_file(position(span), "a job file holds one job")),
                    node => root = Some(node),
                },
            }
        }
    }

    fn add_weight(&mut self, weight: usize, span: Span) -> Result<(), Problem> {
        self.weight += weight;
        if self.weight > MAX_WEIGHT {
            return Err(Problem::of_file(position(span), "the job is too large once its aliases are written out"));
        }
        Ok(())
    }

    fn node(&mut self, event: Event<'a>, span: Span, depth: usize) -> Result<Rc<Node>, Problem> {
        let fault = |message: &str| Problem::of_file(position(span), message);
        if depth > MAX_DEPTH {
            return Err(fault("nested deeper than the limit of 32 levels"));
        }
        let weight_before = self.weight;
        self.add_weight(NODE_WEIGHT, span)?;
        let (value, anchor) = match event {
            Event::Alias(anchor) => {
                let (node, weight) =
                    self.anchors.get(&anchor).cloned().ok_or_else(|| fault("an alias refers to itself"))?;
                return self.add_weight(weight, span).map(|()| node);
            }
            Event::Scalar(text, ScalarStyle::Plain, anchor, _)
                if matches!(&*text, "" | "~" | "null" | "Null" | "NULL") =>
            {
                (Value::Null, anchor)
            }
            Event::Scalar(text, _, anchor, _) => {
                self.add_weight(text.len(), span)?;
                (Value::Text(text.into_owned()), anchor)
            }
            Event::SequenceStart(anchor, _) => (Value::List(self.children(depth)?), anchor),
            Event::MappingStart(anchor, _) => {
                let children = self.children(depth)?;
                let pairs = children.as_chunks().0.iter().map(|[key, value]| (key.clone(), value.clone()));
                (Value::Map(merged(pairs.collect())), anchor)
            }
            _ => return Err(fault("not valid YAML or JSON")),
        };
        let node = Rc::new(Node { position: position(span), value });
        if anchor != 0 {
            self.anchors.insert(anchor, (node.clone(), self.weight - weight_before));
        }
        Ok(node)
    }

    fn children(&mut self, depth: usize) -> Result<Vec<Rc<Node>>, Problem> {
        let mut children = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd | Event::MappingEnd, _) => return Ok(children),
                (event, span) => children.push(self.node(event, span, depth + 1)?),
            }
        }
    }
}
