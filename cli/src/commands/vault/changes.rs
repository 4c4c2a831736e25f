//! Changes to a vault's rules: making one that touches only what it names, and saying what one has loosened.

use divebell_shared::json::check_unique_keys;
use divebell_shared::policy::OutputPolicy;
use divebell_shared::vault::Rules;
use serde_json::{Map, Value, json};

const ANY: &str = "*";

/// `present` with the rules that the JSON in `text` names.
pub(super) fn merge_output(present: &OutputPolicy, text: &str) -> Result<OutputPolicy, String> {
    check_unique_keys(text.as_bytes())?;
    let given: Value = serde_json::from_str(text).map_err(|error| format!("it is not JSON: {error}"))?;
    let Value::Object(given) = given else { return Err("expected a JSON object".into()) };
    let (mut merged, unset) = (json!(present), json!(OutputPolicy::default()));
    for (name, value) in given {
        match (&mut merged[&name], value) {
            // It is on already, perhaps more strictly than by default.
            (Value::Object(_), Value::Bool(true)) if name != "budget" => {}
            (Value::Object(rule), Value::Object(parts)) => rule.extend(parts),
            (rule, Value::Null) => *rule = unset[&name].clone(),
            (rule, value) => *rule = value,
        }
    }
    OutputPolicy::from_json(&merged)
}

fn has(list: &[String], entry: &str) -> bool {
    list.iter().any(|listed| listed.eq_ignore_ascii_case(entry))
}

/// The entries of `list` that `other` does not cover.
fn beyond<'a>(list: &'a [String], other: &'a [String]) -> impl Iterator<Item = &'a String> {
    list.iter().filter(move |entry| !has(other, entry) && !has(other, ANY))
}

/// Why taking `entry` off the lists may not do what its owner hopes.
pub(super) fn warning_about_removing(rules: &Rules, entry: &str) -> Option<String> {
    let is_digest = entry.starts_with("sha256:");
    let open_list = if is_digest { &rules.algorithms } else { &rules.allow };
    if entry != ANY && has(open_list, ANY) && !has(&rules.deny, entry) {
        let advice = if is_digest { "remove '*' too" } else { "remove '*' too, or use --deny" };
        return Some(format!("* still covers {entry}; {advice}"));
    }
    let is_listed =
        [&rules.allow, &rules.deny, &rules.algorithms, &rules.output.previewers].iter().any(|list| has(list, entry));
    (!is_listed).then(|| format!("{entry} is on no list"))
}

/// Each way in which `new` lets through something that `old` did not.
pub(super) fn loosened(old: &Rules, new: &Rules) -> Vec<String> {
    let or_all = |entry: &str, all: &str| if entry == ANY { all.to_owned() } else { entry.to_owned() };
    let mut changes = Vec::new();
    changes.extend(beyond(&new.allow, &old.allow).map(|entry| format!("{} is allowed", or_all(entry, "everyone"))));
    changes.extend(beyond(&old.deny, &new.deny).map(|entry| format!("{entry} is no longer denied")));
    changes.extend(
        beyond(&new.algorithms, &old.algorithms).map(|entry| format!("{} is trusted", or_all(entry, "any code"))),
    );
    if new.network && !old.network {
        changes.push("jobs may have a network, which no output policy sees".into());
    }
    if new.public_results && !old.public_results {
        changes.push("results may go on a chain".into());
    }
    let previewers = beyond(&new.output.previewers, &old.output.previewers);
    changes.extend(previewers.map(|entry| format!("{} may preview results", or_all(entry, "any other owner"))));
    let (before, after) = (json!(old.output), json!(new.output));
    let both = json!(new.output.clone().strictest(&old.output));
    for (name, rule) in after.as_object().unwrap_or(&Map::new()).iter().filter(|(name, rule)| both[name] != **rule) {
        let now = if rule.is_null() { "off".to_owned() } else { rule.to_string() };
        changes.push(format!("{name} was {}, and is {now}", before[name]));
    }
    changes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn policy(value: Value) -> OutputPolicy {
        OutputPolicy::from_json(&value).unwrap()
    }

    fn strict() -> Value {
        json!({"review": {"deadlineSeconds": 60}, "copyCheck": {"runBytes": 32}, "logs": "withhold", "budget": {"jobs": 2, "bytes": 9}})
    }

    #[test]
    fn a_merge_changes_only_what_it_names() {
        for (given, pointer, expected) in [
            (r#"{"maxBytes": "1kB"}"#, "/maxBytes", json!(1000)),
            (r#"{"budget": {"jobs": 5}}"#, "/budget/jobs", json!(5)),
            (r#"{"budget": {"bytes": null}}"#, "/budget/bytes", Value::Null),
            (r#"{"review": false}"#, "/review", Value::Null),
            (r#"{"logs": null}"#, "/logs", json!("release")),
            (r#"{"review": true, "copyCheck": true}"#, "/copyCheck/runBytes", json!(32)),
            ("{}", "/logs", json!("withhold")),
        ] {
            let mut whole = json!(policy(strict()));
            *whole.pointer_mut(pointer).unwrap() = expected;
            assert_eq!(merge_output(&policy(strict()), given), Ok(policy(whole)), "{given}");
        }
    }

    #[test]
    fn a_merge_refuses_what_is_no_rule() {
        for (given, cause) in [
            (r#"{"maxByte": null}"#, "maxByte"),
            ("[]", "object"),
            (r#"{"review": true, "review": false}"#, "given twice"),
            ("{,}", "not JSON"),
            (r#"{"budget": true}"#, "budget"),
        ] {
            let error = merge_output(&policy(strict()), given).unwrap_err();
            assert!(error.contains(cause), "{given}: {error}");
        }
    }

    #[test]
    fn only_what_lets_more_through_is_called_loosened() {
        let closed = Rules { deny: vec![ANY.into()], output: policy(strict()), ..Rules::default() };
        let output =
            policy(json!({"logs": "withhold", "copyCheck": true, "maxFiles": 1, "budget": {"jobs": 2, "bytes": 9}}));
        let open = Rules { allow: vec![ANY.into()], network: true, output, ..Rules::default() };
        let mut changes = loosened(&closed, &open);
        changes.sort();
        let expected = [
            "* is no longer denied",
            r#"copyCheck was {"runBytes":32}, and is {"runBytes":256}"#,
            "everyone is allowed",
            "jobs may have a network, which no output policy sees",
            r#"review was {"deadlineSeconds":60}, and is off"#,
        ];
        assert_eq!(changes, expected);
        assert_eq!(loosened(&open, &closed), ["maxFiles was 1, and is off"]);
    }
}
