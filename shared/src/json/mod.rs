//! JSON from outside, read at a bounded cost.
//!
//! As a tree, `[0,0,…]` takes 32 times its size and `[{"":0},…]` a hundred times, so a limit on bytes bounds little.
//! The values are counted first, which builds nothing.

mod unique_keys;

use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, MapAccess, SeqAccess, Visitor};
pub use unique_keys::check_unique_keys;

/// The limit for a request's body or a DDO.
pub const MAX_VALUES: usize = 500_000;
/// About what one counted value takes in a tree.
pub const BYTES_PER_VALUE: usize = 64;
/// Even the smallest list has room for four items.
const VALUES_PER_LIST: usize = 2;
/// Even the smallest map has room for eleven entries.
const VALUES_PER_OBJECT: usize = 10;
/// Clients send JSON as text inside JSON, and that is parsed in its turn.
const MAX_TEXT_DEPTH: usize = 8;
/// The parser's own limit of 128 levels starts afresh in each such text.
const MAX_DEPTH: usize = 256;

/// Why JSON was not read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("it has more than the limit of {0} values")]
    TooManyValues(usize),
    #[error("the JSON inside its strings is nested too deeply")]
    TooDeep,
    #[error(transparent)]
    Invalid(#[from] serde_json::Error),
}

/// Parses JSON that has at most `max_values`, as [`count`] counts them.
pub fn parse<T: DeserializeOwned>(bytes: &[u8], max_values: usize) -> Result<T, Error> {
    count(bytes, max_values)?;
    Ok(serde_json::from_slice(bytes)?)
}

/// The number of values and keys, with those of any JSON inside a string. Lists and objects count as several.
pub fn count(bytes: &[u8], max_values: usize) -> Result<usize, Error> {
    let mut tally = Tally { values: 0, max_values, passed_limit: None };
    let counter = Counter { tally: &mut tally, depth: 0, text_depth: 0 };
    let walked = counter.deserialize(&mut serde_json::Deserializer::from_slice(bytes));
    if let Some(limit) = tally.passed_limit {
        return Err(limit);
    }
    walked?;
    Ok(tally.values)
}

struct Tally {
    values: usize,
    max_values: usize,
    passed_limit: Option<Error>,
}

/// Counts one value, and all that it holds.
struct Counter<'a> {
    tally: &'a mut Tally,
    depth: usize,
    text_depth: usize,
}

impl Counter<'_> {
    fn inner(&mut self) -> Counter<'_> {
        Counter { tally: self.tally, depth: self.depth + 1, text_depth: self.text_depth }
    }

    fn add<E: de::Error>(&mut self, values: usize) -> Result<(), E> {
        self.tally.values += values;
        if self.tally.values > self.tally.max_values {
            self.tally.passed_limit = Some(Error::TooManyValues(self.tally.max_values));
        }
        if self.depth > MAX_DEPTH || self.text_depth > MAX_TEXT_DEPTH {
            self.tally.passed_limit = Some(Error::TooDeep);
        }
        if self.tally.passed_limit.is_some() { Err(E::custom("a limit was passed")) } else { Ok(()) }
    }
}

impl<'de> DeserializeSeed<'de> for Counter<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Counter<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E: de::Error>(mut self) -> Result<(), E> {
        self.add(1)
    }

    fn visit_bool<E: de::Error>(mut self, _: bool) -> Result<(), E> {
        self.add(1)
    }

    fn visit_i64<E: de::Error>(mut self, _: i64) -> Result<(), E> {
        self.add(1)
    }

    fn visit_u64<E: de::Error>(mut self, _: u64) -> Result<(), E> {
        self.add(1)
    }

    fn visit_f64<E: de::Error>(mut self, _: f64) -> Result<(), E> {
        self.add(1)
    }

    fn visit_str<E: de::Error>(mut self, text: &str) -> Result<(), E> {
        if text.trim_start().starts_with(['[', '{', '"']) {
            let counter = Counter { text_depth: self.text_depth + 1, ..self.inner() };
            // The text need not be JSON. A parser would give up where the count does.
            let _ = counter.deserialize(&mut serde_json::Deserializer::from_str(text));
        }
        self.add(1)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        self.add(VALUES_PER_LIST)?;
        while items.next_element_seed(self.inner())?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        self.add(VALUES_PER_OBJECT)?;
        while entries.next_key_seed(self.inner())?.is_some() {
            entries.next_value_seed(self.inner())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn count_of(value: &Value) -> Result<usize, Error> {
        count(value.to_string().as_bytes(), 100)
    }

    #[test]
    fn values_are_counted_up_to_the_limit() {
        assert_eq!(count_of(&json!({"a": [null, true, -1, 1, 0.5, "x, y"]})).unwrap(), 10 + 1 + 2 + 6);
        assert_eq!(count_of(&json!(vec![0; 98])).unwrap(), 100);
        assert!(matches!(count_of(&json!(vec![0; 99])), Err(Error::TooManyValues(100))));
    }

    #[test]
    fn json_in_strings_counts_towards_one_total_however_it_is_escaped() {
        let text = json!(vec![0; 60]).to_string();
        assert_eq!(count_of(&json!([text])).unwrap(), 2 + 1 + 62);
        assert!(matches!(count_of(&json!([text, text])), Err(Error::TooManyValues(_))));
        let escaped = json!([text, text]).to_string().replace("\"[", "\"\\n\\u005b");
        assert!(matches!(count(escaped.as_bytes(), 100), Err(Error::TooManyValues(_))));
    }

    #[test]
    fn a_string_that_only_starts_like_json_is_a_string() {
        let value = json!(["{{ name }}", "[section]\na = 1"]);
        assert_eq!(parse::<Value>(value.to_string().as_bytes(), 100).unwrap(), value);
    }

    #[test]
    fn text_inside_text_is_limited() {
        let wrapped = |times| (0..times).fold(json!([]), |inner, _| json!([inner.to_string()]));
        assert!(count_of(&wrapped(MAX_TEXT_DEPTH)).is_ok());
        assert!(matches!(count_of(&wrapped(MAX_TEXT_DEPTH + 1)), Err(Error::TooDeep)));
        let deep = |inner: String| format!("{}{}{}", "[".repeat(100), json!(inner), "]".repeat(100));
        assert!(matches!(count(deep(deep(deep(String::new()))).as_bytes(), MAX_VALUES), Err(Error::TooDeep)));
    }
}
