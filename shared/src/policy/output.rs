//! What may leave a job that has read a dataset.

use std::collections::BTreeSet;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::covers;
use crate::crypto::Address;
use crate::job::{format_bytes, is_image_reference, parse_bytes};
use crate::text::{counted, printable};

/// A policy is part of each job that it governs.
const MAX_JSON_BYTES: usize = 4096;
const DEFAULT_RUN_BYTES: u32 = 256;
const RUN_BYTES: std::ops::RangeInclusive<u32> = 16..=1 << 20;
const DEFAULT_REVIEW_SECONDS: u64 = 7 * 86_400;
const MAX_REVIEW_SECONDS: u64 = 90 * 86_400;

/// The default restricts nothing. A rule that cannot be read is an error, never an absent rule.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct OutputPolicy {
    /// As [`Tally`] counts them.
    #[serde(deserialize_with = "size")]
    pub max_bytes: Option<u64>,
    pub max_files: Option<u64>,
    /// Extensions in lower case, without the dot.
    pub file_types: Option<BTreeSet<String>>,
    pub logs: Logs,
    #[serde(deserialize_with = "switch")]
    pub copy_check: Option<CopyCheck>,
    pub filters: Vec<Filter>,
    #[serde(deserialize_with = "switch")]
    pub review: Option<Review>,
    /// Owners of other datasets who may review a job's results before this dataset's owner has let them out.
    pub previewers: Vec<String>,
    pub budget: Budget,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Logs {
    #[default]
    Release,
    Withhold,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct CopyCheck {
    /// The shortest verbatim run of an input that blocks the results.
    pub run_bytes: u32,
}

impl Default for CopyCheck {
    fn default() -> Self {
        Self { run_bytes: DEFAULT_RUN_BYTES }
    }
}

/// A container that sees the results, and passes them by exiting with 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Filter {
    pub image: String,
    /// Empty is the image's own.
    #[serde(default)]
    pub command: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Review {
    /// Results that are not approved in this time are withheld.
    pub deadline_seconds: u64,
}

impl Default for Review {
    fn default() -> Self {
        Self { deadline_seconds: DEFAULT_REVIEW_SECONDS }
    }
}

/// For each consumer, over the dataset's life.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Budget {
    /// Each partition counts as one, since each can signal by its timing and its exit code.
    pub jobs: Option<u64>,
    #[serde(deserialize_with = "size")]
    pub bytes: Option<u64>,
}

/// How much a job would let out. An algorithm chooses its files' names, so those count among the bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Tally {
    /// Logs are not among these.
    pub files: u64,
    pub bytes: u64,
}

impl Tally {
    pub fn plus(self, other: Self) -> Self {
        Self { files: self.files.saturating_add(other.files), bytes: self.bytes.saturating_add(other.bytes) }
    }
}

/// A number of bytes, or text such as `10MB`.
fn size<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u64>, D::Error> {
    let bytes = match Value::deserialize(deserializer)? {
        Value::Null => return Ok(None),
        value => value.as_u64().or_else(|| parse_bytes(value.as_str()?)),
    };
    bytes.map(Some).ok_or_else(|| serde::de::Error::custom("expected a number of bytes, or a size such as \"10MB\""))
}

/// `true` for the rule's defaults, `false`, or the rule itself.
fn switch<'de, D: Deserializer<'de>, T: Default + Deserialize<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    match Value::deserialize(deserializer)? {
        Value::Null | Value::Bool(false) => Ok(None),
        Value::Bool(true) => Ok(Some(T::default())),
        rule => T::deserialize(rule).map(Some).map_err(serde::de::Error::custom),
    }
}

fn lesser<T: Ord>(a: Option<T>, b: Option<T>) -> Option<T> {
    a.into_iter().chain(b).min()
}

impl OutputPolicy {
    /// An object, or that object as text, which is how some publishing tools store it.
    pub fn from_json(value: &Value) -> Result<Self, String> {
        value.as_str().map_or(Ok(()), |text| crate::json::check_unique_keys(text.as_bytes()))?;
        let from_text = value.as_str().map(serde_json::from_str::<Value>).transpose();
        let from_text = from_text.map_err(|error| format!("it is not JSON: {error}"))?;
        let value = from_text.as_ref().unwrap_or(value);
        if !value.is_object() || value.to_string().len() > MAX_JSON_BYTES {
            return Err(format!("expected a JSON object of at most {MAX_JSON_BYTES} bytes"));
        }
        let policy = serde_path_to_error::deserialize::<_, Self>(value);
        let mut policy = policy.map_err(|error| printable(&error.to_string(), 300))?;
        let plain = |kind: String| kind.trim().trim_start_matches(['*', '.']).to_lowercase();
        policy.file_types = policy.file_types.map(|kinds| kinds.into_iter().map(plain).collect());
        policy.fault().map_or(Ok(policy), |fault| Err(fault.into()))
    }

    fn fault(&self) -> Option<&'static str> {
        let is_pinned = |filter: &Filter| is_image_reference(&filter.image) && filter.image.contains("@sha256:");
        let is_address = |entry: &String| entry == super::ANY || entry.parse::<Address>().is_ok();
        if self.copy_check.is_some_and(|check| !RUN_BYTES.contains(&check.run_bytes)) {
            Some("copyCheck.runBytes must be from 16 to 1048576")
        } else if self.review.is_some_and(|review| !(1..=MAX_REVIEW_SECONDS).contains(&review.deadline_seconds)) {
            Some("review.deadlineSeconds must be from 1 to 7776000 (90 days)")
        } else if !self.filters.iter().all(is_pinned) {
            Some("a filter's image must name its digest, as in name@sha256:…")
        } else if !self.previewers.iter().all(is_address) {
            Some("previewers must be addresses, or *")
        } else {
            None
        }
    }

    /// Every rule of both. `previewers` stays this policy's own, since it is a consent.
    pub fn strictest(mut self, other: &Self) -> Self {
        let new_filters: Vec<Filter> =
            other.filters.iter().filter(|filter| !self.filters.contains(filter)).cloned().collect();
        self.filters.extend(new_filters);
        Self {
            max_bytes: lesser(self.max_bytes, other.max_bytes),
            max_files: lesser(self.max_files, other.max_files),
            file_types: match (self.file_types, &other.file_types) {
                (Some(own), Some(others)) => Some(&own & others),
                (own, others) => own.or_else(|| others.clone()),
            },
            logs: self.logs.max(other.logs),
            copy_check: lesser(self.copy_check, other.copy_check),
            review: lesser(self.review, other.review),
            budget: Budget {
                jobs: lesser(self.budget.jobs, other.budget.jobs),
                bytes: lesser(self.budget.bytes, other.budget.bytes),
            },
            ..self
        }
    }

    /// Whether any rule has to see the results first.
    pub fn screens(&self) -> bool {
        !self.lets_logs_stream() || self.max_files.is_some() || self.file_types.is_some()
    }

    /// What is followed live has left before any check could see it.
    pub fn lets_logs_stream(&self) -> bool {
        let is_counted = self.max_bytes.is_some() || self.budget.bytes.is_some();
        let is_inspected = self.copy_check.is_some() || !self.filters.is_empty() || self.review.is_some();
        self.logs == Logs::Release && !is_counted && !is_inspected
    }

    /// Whether it has a rule that a worker applies, and that `earlier` lacks or has in a laxer form. It must be at
    /// least as strict as `earlier`.
    pub(crate) fn needs_more_screening_than(&self, earlier: &Self) -> bool {
        self.logs != earlier.logs
            || self.file_types != earlier.file_types
            || self.copy_check != earlier.copy_check
            || self.filters.iter().any(|filter| !earlier.filters.contains(filter))
    }

    /// Another dataset's reviewer sees the results before the two rules that apply only on release.
    pub(crate) fn lets_preview(&self, reviewer: Address) -> bool {
        (self.review.is_none() && self.budget.bytes.is_none())
            || self.previewers.iter().any(|entry| covers(entry, reviewer))
    }

    /// The limit that is passed. It never says by how much, since that is the algorithm's to choose.
    pub fn excess(&self, tally: Tally) -> Option<String> {
        let bytes = self.max_bytes.filter(|most| tally.bytes > *most).map(format_bytes);
        let files = || self.max_files.filter(|most| tally.files > *most).map(|most| counted(most, "file"));
        bytes.or_else(files).map(|limit| format!("they pass the limit of {limit}"))
    }

    /// Why a file of this name may not leave.
    pub fn objection_to(&self, name: &str) -> Option<String> {
        let (kinds, name) = (self.file_types.as_ref()?, name.to_lowercase());
        let is_allowed =
            kinds.iter().any(|kind| name.strip_suffix(kind.as_str()).is_some_and(|rest| rest.ends_with('.')));
        (!is_allowed)
            .then(|| format!("a file is not of the allowed types ({})", Vec::from_iter(kinds.clone()).join(", ")))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;

    fn policy(value: Value) -> OutputPolicy {
        OutputPolicy::from_json(&value).unwrap()
    }

    #[test]
    fn a_rule_that_cannot_be_read_is_an_error_that_names_it() {
        let faults = [
            (json!({"maxByte": 1}), "maxByte"),
            (json!({"maxBytes": "lots"}), "maxBytes"),
            (json!({"review": "true"}), "review"),
            (json!({"copyCheck": {"runBytes": 1}}), "runBytes"),
            (json!({"filters": [{"image": "busybox:1"}]}), "digest"),
            (json!([]), "object"),
        ];
        for (value, word) in faults {
            assert!(OutputPolicy::from_json(&value).unwrap_err().contains(word), "{value}");
        }
    }

    #[test]
    fn types_match_whole_extensions_in_any_case() {
        let policy = policy(json!(r#"{"fileTypes": [".CSV", "tar.gz"]}"#));
        assert!(["a.csv", "b/A.Csv", "a.tar.gz"].iter().all(|name| policy.objection_to(name).is_none()));
        assert!(["csv", "acsv", "a.csv.exe", "a.csv/b", "a.gz"].iter().all(|name| policy.objection_to(name).is_some()));
    }

    fn any_policy() -> impl Strategy<Value = OutputPolicy> {
        let limit = || proptest::option::of(0_u64..4);
        let kinds = proptest::option::of(proptest::sample::subsequence(vec!["a", "b", "c"], 0..=3));
        (limit(), limit(), kinds, any::<[bool; 3]>()).prop_map(|(bytes, files, kinds, [withhold, copy, review])| {
            let logs = if withhold { "withhold" } else { "release" };
            policy(json!({"maxBytes": bytes, "maxFiles": files, "fileTypes": kinds, "logs": logs, "copyCheck": copy, "review": review}))
        })
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn the_strictest_allows_just_what_both_allow(a in any_policy(), b in any_policy(), files in 0_u64..5, bytes in 0_u64..5, name in "x\\.[a-d]") {
            let allows = |policy: &OutputPolicy| policy.excess(Tally { files, bytes }).or(policy.objection_to(&name)).is_none();
            let both = a.clone().strictest(&b);
            prop_assert_eq!(allows(&both), allows(&a) && allows(&b));
            prop_assert_eq!(both.lets_logs_stream(), a.lets_logs_stream() && b.lets_logs_stream());
            prop_assert_eq!(both.review.is_some(), a.review.is_some() || b.review.is_some());
            prop_assert_eq!(policy(json!(both)), both);
        }
    }
}
