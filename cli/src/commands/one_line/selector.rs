//! `--constraints`: label selectors as Kubernetes writes them, such as `zone in (a,b),!spot`.

use anyhow::{Context, Result};
use serde_json::{Value, json};

/// As a job file's `Constraints`.
pub(super) fn parse(text: &str) -> Result<Vec<Value>> {
    let mut is_in_list = false;
    let is_separator = |character: char| {
        is_in_list = character == '(' || (is_in_list && character != ')');
        character == ',' && !is_in_list
    };
    let forms = "KEY=VALUE, KEY!=VALUE, KEY in (A,B), KEY notin (A,B), KEY gt N, KEY lt N, KEY or !KEY";
    let read = |part: &str| requirement(part.trim()).with_context(|| format!("expected {forms}, not {part:?}"));
    text.split(is_separator).map(read).collect()
}

fn requirement(text: &str) -> Option<Value> {
    let is_word = |text: &str| !text.is_empty() && !text.contains(is_syntax);
    if let Some(key) = text.strip_prefix('!').map(str::trim) {
        return is_word(key).then(|| json!({"Key": key, "Operator": "!"}));
    }
    let (key, rest) = text.split_at(text.find(is_syntax).unwrap_or(text.len()));
    let rest = rest.trim_start();
    if rest.is_empty() {
        return is_word(key).then(|| json!({"Key": key, "Operator": "exists"}));
    }
    let operators = [
        ("==", "="),
        ("=", "="),
        ("!=", "!="),
        (">", "gt"),
        ("<", "lt"),
        ("gt ", "gt"),
        ("lt ", "lt"),
        ("in", "in"),
        ("notin", "notin"),
    ];
    let (operator, values) =
        operators.iter().find_map(|(sign, name)| Some((*name, rest.strip_prefix(sign)?.trim())))?;
    let values: Vec<&str> = match operator {
        "in" | "notin" => values.strip_prefix('(')?.strip_suffix(')')?.split(',').map(str::trim).collect(),
        _ => vec![values],
    };
    let is_sound = is_word(key) && values.iter().all(|value| !value.contains(is_syntax));
    is_sound.then(|| json!({"Key": key, "Operator": operator, "Values": values}))
}

fn is_syntax(character: char) -> bool {
    character.is_whitespace() || "=!<>(),".contains(character)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operator_is_read() {
        let read = parse("a=1, b == 2,c!=3,d in (4, 5),e notin(6),f gt 7,g<8,h,!i").unwrap();
        let shown = read.iter().map(|one| format!("{} {} {}", one["Key"], one["Operator"], one["Values"]));
        assert_eq!(
            shown.collect::<Vec<_>>().join("; ").replace('"', ""),
            "a = [1]; b = [2]; c != [3]; d in [4,5]; e notin [6]; f gt [7]; g lt [8]; h exists null; i ! null"
        );
    }

    #[test]
    fn what_is_no_selector_is_refused() {
        for text in ["", "=1", "a>=1", "a in 1", "a in (1", "a b", "a=1 b=2", "!a=1", "a,"] {
            assert!(parse(text).is_err(), "{text}");
        }
    }
}
