//! Fills a job file's placeholders. The file is parsed first and filled afterwards, so a value can only ever be text.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::placeholder::{self, Choice, Placeholder};
use super::tree::{self, Node, Value};
use super::{MAX_BYTES, Parsed, Problem};
use crate::text::printable;

/// `{{` would start a map, so the parser gets a mask in place of each placeholder: this character, a number, and
/// padding to the same width, which keeps the columns true. Unicode sets both aside for a program's own use.
const MASK_START: char = '\u{fdd0}';
const MASK_PADDING: char = '\u{fdd1}';
const MASK_DIGITS: usize = 5;
const MAX_PLACEHOLDERS: usize = 10_000;
const MAX_PROBLEMS: usize = 50;
const AS_IT_IS: &str = "or use --no-template if the braces are meant for the program";

/// A job file whose placeholders have been filled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Filled {
    /// The file to submit: the same text if it has no placeholder, and else JSON.
    pub text: String,
    pub parsed: Parsed,
    /// The names that its placeholders ask for.
    pub names: BTreeSet<String>,
}

/// As [`parse`](super::parse), with `values` for the placeholders. One that has no value is a problem.
pub fn fill(text: &str, values: &BTreeMap<String, String>) -> Result<Filled, Vec<Problem>> {
    let (masked, sources) = mask(text).map_err(|problem| vec![problem])?;
    // An `if` on a line of its own is not YAML, and saying only that would hide the cause.
    let root = tree::parse(&masked).map_err(|problem| vec![first_unsupported(text).unwrap_or(problem)])?;
    let mut filler = Filler { values, sources, names: BTreeSet::new(), problems: Vec::new(), filled: 0, bytes: 0 };
    let root = filler.node(&root, false);
    if !filler.problems.is_empty() {
        return Err(filler.problems);
    }
    let text = if filler.filled == 0 { text.to_owned() } else { root.to_json() };
    if text.len().max(filler.bytes) > MAX_BYTES {
        return Err(vec![Problem::of_file(None, "the job file is above the limit of 4 MiB once it is filled in")]);
    }
    Ok(Filled { text, parsed: super::read(&root)?, names: filler.names })
}

/// A warning about the first placeholder of a file that is run as it is.
pub fn unfilled(text: &str) -> Option<Problem> {
    let is_comment = |at: usize| line_up_to(text, at).trim_start().starts_with('#');
    let found = placeholder::find_all(text).take(MAX_PROBLEMS).find(|found| !is_comment(found.range.start))?;
    let message = format!("the placeholder {} was not filled, so the job gets it as it is", shown(text, &found));
    Some(Problem::of_file(position(text, found.range.start), message))
}

fn first_unsupported(text: &str) -> Option<Problem> {
    let found = placeholder::find_all(text).find(|found| found.choices.is_none())?;
    Some(Problem::of_file(position(text, found.range.start), unsupported(text, &found)))
}

fn unsupported(text: &str, found: &Placeholder) -> String {
    let forms = r#"{{.name}} or {{or (index . "name") "default"}}"#;
    format!("the placeholder {} is not supported; write {forms}, {AS_IT_IS}", shown(text, found))
}

fn shown(text: &str, found: &Placeholder) -> String {
    printable(&text[found.range.clone()], 60)
}

fn line_up_to(text: &str, at: usize) -> &str {
    text[..at].rsplit('\n').next().unwrap_or_default()
}

fn position(text: &str, at: usize) -> Option<(usize, usize)> {
    Some((text[..at].matches('\n').count() + 1, line_up_to(text, at).chars().count() + 1))
}

/// Also gives what each mask stands for.
fn mask(text: &str) -> Result<(String, Vec<&str>), Problem> {
    let (mut masked, mut sources, mut copied) = (String::new(), Vec::new(), 0);
    for Placeholder { range, .. } in placeholder::find_all(text) {
        if sources.len() == MAX_PLACEHOLDERS {
            let message = format!("the job file has more than the limit of {MAX_PLACEHOLDERS} placeholders");
            return Err(Problem::of_file(None, message));
        }
        let source = &text[range.clone()];
        masked += &text[copied..range.start];
        masked += &format!("{MASK_START}{:0MASK_DIGITS$}", sources.len());
        masked.extend(source.chars().skip(1 + MASK_DIGITS).map(|_| MASK_PADDING));
        sources.push(source);
        copied = range.end;
    }
    Ok((masked + &text[copied..], sources))
}

struct Filler<'a> {
    values: &'a BTreeMap<String, String>,
    sources: Vec<&'a str>,
    names: BTreeSet<String>,
    problems: Vec<Problem>,
    /// How many placeholders have been met, and the size of the values that went into them.
    filled: usize,
    bytes: usize,
}

impl Filler<'_> {
    fn complain(&mut self, node: &Node, message: String) {
        if self.problems.len() < MAX_PROBLEMS && self.problems.iter().all(|problem| problem.message != message) {
            self.problems.push(Problem::of_file(node.position, message));
        }
    }

    fn unmask(&self, text: &str) -> String {
        let mut pieces = text.split(MASK_START);
        let mut plain = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let number = piece.get(..MASK_DIGITS).and_then(|digits| digits.parse::<usize>().ok());
            match number.and_then(|number| self.sources.get(number)) {
                Some(source) => plain.extend([source, piece[MASK_DIGITS..].trim_start_matches(MASK_PADDING)]),
                None => plain += &format!("{MASK_START}{piece}"),
            }
        }
        plain
    }

    fn node(&mut self, node: &Node, is_in_env: bool) -> Rc<Node> {
        let value = match &node.value {
            Value::Null => Value::Null,
            Value::Text(text) => Value::Text(self.text(node, &self.unmask(text), is_in_env)),
            Value::List(items) => Value::List(items.iter().map(|item| self.node(item, false)).collect()),
            Value::Map(pairs) => {
                let pair = |(key, value): &(Rc<Node>, Rc<Node>)| {
                    let name = self.unmask(key.text().unwrap_or_default());
                    if let Some(found) = placeholder::find_all(&name).next() {
                        let found = shown(&name, &found);
                        self.complain(key, format!("the placeholder {found} is in a key; only values are filled"));
                    }
                    let is_env = name.trim().eq_ignore_ascii_case("Env") && matches!(value.value, Value::Map(_));
                    (key.clone(), self.node(value, is_in_env || is_env))
                };
                Value::Map(pairs.iter().map(pair).collect())
            }
        };
        Rc::new(Node { position: node.position, value })
    }

    fn text(&mut self, node: &Node, template: &str, is_in_env: bool) -> String {
        let (mut text, mut copied, mut trims_start) = (String::new(), 0, false);
        for found in placeholder::find_all(template) {
            text += trimmed(&template[copied..found.range.start], trims_start, found.trims_before);
            let value = self.value(node, template, &found);
            self.filled += 1;
            self.bytes = self.bytes.saturating_add(value.len());
            if self.bytes <= MAX_BYTES {
                text += &value;
            }
            (copied, trims_start) = (found.range.end, found.trims_after);
        }
        text += trimmed(&template[copied..], trims_start, false);
        if is_in_env && text.starts_with("env:") && !template.starts_with("env:") {
            let message = "a value that starts with env: would read a variable of the worker's; \
                           to pass it as text, put the placeholder in the engine's EnvironmentVariables";
            self.complain(node, message.into());
        }
        text
    }

    fn value(&mut self, node: &Node, template: &str, found: &Placeholder) -> String {
        let Some(choices) = &found.choices else {
            self.complain(node, unsupported(template, found));
            return String::new();
        };
        self.names.extend(choices.iter().filter_map(Choice::name).map(str::to_owned));
        let values = self.values;
        let mut given = choices.iter().filter_map(|choice| choice.value(values)).peekable();
        if given.peek().is_none() {
            let name = printable(choices.iter().find_map(Choice::name).unwrap_or_default(), 60);
            let found = shown(template, found);
            self.complain(node, format!("the placeholder {found} has no value; give -V {name}=VALUE, {AS_IT_IS}"));
        }
        given.find(|value| !value.is_empty()).unwrap_or_default().to_owned()
    }
}

fn trimmed(text: &str, at_start: bool, at_end: bool) -> &str {
    let text = if at_start { text.trim_start() } else { text };
    if at_end { text.trim_end() } else { text }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::job::{Command, Engine, JobSpec};

    /// `parameters` are the lines of a list.
    fn job(parameters: &str) -> String {
        let list: String = parameters.lines().map(|line| format!("          {line}\n")).collect();
        format!(
            "Type: batch\nTasks:\n  - Name: main\n    Engine:\n      Type: docker\n      Params:\n        \
             Image: app\n        Parameters:\n{list}"
        )
    }

    fn filled(text: &str, values: &[(&str, &str)]) -> Result<Filled, String> {
        let values = values.iter().map(|(name, value)| ((*name).to_owned(), (*value).to_owned())).collect();
        fill(text, &values).map_err(|all| all.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
    }

    fn parameters(spec: &JobSpec) -> &[String] {
        let Engine::Docker { command: Command::Exec { parameters, .. }, .. } = &spec.task.engine else { panic!() };
        parameters
    }

    #[test]
    fn each_form_is_filled() {
        let cases = [
            ("{{.day}}", "monday"),
            ("a={{ .day }},{{$.day}}", "a=monday,monday"),
            ("a  {{- .day -}}  b", "amondayb"),
            (r#"{{index . "first-day"}}"#, "sunday"),
            (r#""{{or (index . "absent") "a \"b\": }}"}}""#, r#"a "b": }}"#),
            (r#""{{or (index . \"day\") \"x\"}}""#, "monday"),
            ("{{or .empty .day `x`}}", "monday"),
            ("{{or .absent 3}}", "3"),
            (r#"{{or (index . "absent") ""}}"#, ""),
            ("{{`{{.Names}}`}}", "{{.Names}}"),
            (r#"'{{"{{"}}.Names}}'"#, "{{.Names}}"),
            (r#"'{{"a": "{{.day}}"}}'"#, r#"{{"a": "monday"}}"#),
        ];
        for (template, expected) in cases {
            let values = [("day", "monday"), ("first-day", "sunday"), ("empty", "")];
            let filled = filled(&job(&format!("- {template}")), &values).unwrap();
            assert_eq!(parameters(&filled.parsed.spec), [expected], "{template}");
        }
    }

    #[test]
    fn other_braces_and_comments_leave_the_file_as_it_is() {
        let text = job("- '{{ user.name }} {{x}} {{\"a\"}} {{}} {{ .5 }}' # {{.day}} {{if .x}}");
        let filled = filled(&text, &[]).unwrap();
        assert_eq!(parameters(&filled.parsed.spec), ["{{ user.name }} {{x}} {{\"a\"}} {{}} {{ .5 }}"]);
        assert_eq!(filled.text, text);
    }

    #[test]
    fn what_cannot_be_filled_is_named_with_its_place() {
        let cases = [
            (job("- a\n- {{.day}}"), "line 10, column 13: the placeholder {{.day}} has no value; give -V day=VALUE"),
            (job("- {{.a | upper}}"), "line 9, column 13: the placeholder {{.a | upper}} is not supported"),
            (job("- a\n{{if .a}}\n- b\n{{end}}"), "line 10, column 11: the placeholder {{if .a}} is not supported"),
            (job("- a") + "{{.a}}: 1", "line 10, column 1: the placeholder {{.a}} is in a key"),
            (job("- a") + "    Env: {A: {{.a}}}", "line 10, column 14: a value that starts with env:"),
            (job("- [{{.a}}]") + "Count: {{.a}}", "line 10, column 8: Count: expected a whole number"),
            (job(&"- {{.large}}\n".repeat(50)), "above the limit of 4 MiB once it is filled in"),
            (job(&format!("- {}", "{{.a}}".repeat(MAX_PLACEHOLDERS + 1))), "limit of 10000 placeholders"),
        ];
        for (text, expected) in cases {
            let problems = filled(&text, &[("a", "env:HOME"), ("large", &"x".repeat(100_000))]).unwrap_err();
            assert!(problems.contains(expected), "{problems}");
        }
    }

    #[test]
    fn a_file_that_is_run_as_it_is_gets_a_warning() {
        let warning = unfilled(&job("# {{.a}}\n- day={{.day}}")).unwrap().to_string();
        assert!(warning.starts_with("line 10, column 17: the placeholder {{.day}} was not filled"), "{warning}");
        assert_eq!(unfilled(&job("- '{{ day }}'")), None);
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_value_stays_text_here_and_at_the_provider(
            value in r##"([-:\[\]{},&*!|>'"#%~\\ \n\r\t\x01\x7f\u{85}\u{2028}\u{feff}\u{fdd0}🔔0a]|null|\{\{\.v\}\}|\nCount: 9){0,12}"##
        ) {
            let text = job("- {{.v}}\n- '{{.v}}'\n- \"{{.v}}\"\n- |-\n  {{.v}}");
            let Filled { text, parsed, .. } = filled(&text, &[("v", &value)]).unwrap();
            prop_assert_eq!(parameters(&parsed.spec), vec![value; 4]);
            prop_assert_eq!(parsed.spec.rules.count, 1);
            prop_assert_eq!(crate::jobfile::parse(text.as_bytes()).unwrap().spec, parsed.spec);
        }

        #[test]
        fn any_braces_give_a_job_or_a_reason(noise in r#"(\{\{|\}\}|\.a|[-"`() \\é\u{fdd0}\n]|00000|or|index|\.){0,12}"#) {
            if let Err(problems) = filled(&job(&format!("- {noise}")), &[("a", "b")]) {
                prop_assert!(!problems.is_empty());
            }
        }
    }
}
