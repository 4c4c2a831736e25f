//! Finds a key that is given twice. A parser keeps the last, so a rule could be undone further down without a word.

use std::collections::BTreeSet;
use std::fmt;

use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::text::printable;

/// Fails if an object has a key twice, in any letter case. What is not JSON passes, for its parser to explain.
pub fn check_unique_keys(bytes: &[u8]) -> Result<(), String> {
    match serde_json::from_slice::<UniqueKeys>(bytes) {
        Err(error) if error.is_data() => Err(error.to_string()),
        _ => Ok(()),
    }
}

struct UniqueKeys;

impl<'de> Deserialize<'de> for UniqueKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

impl<'de> Visitor<'de> for UniqueKeys {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("JSON")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        let mut seen = BTreeSet::new();
        while let Some((key, Self)) = map.next_entry::<String, Self>()? {
            if !seen.insert(key.to_lowercase()) {
                return Err(A::Error::custom(format!("{} is given twice", printable(&key, 60))));
            }
        }
        Ok(Self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(Self)
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(Self)
    }

    fn visit_bool<E>(self, _: bool) -> Result<Self, E> {
        Ok(Self)
    }

    fn visit_i64<E>(self, _: i64) -> Result<Self, E> {
        Ok(Self)
    }

    fn visit_u64<E>(self, _: u64) -> Result<Self, E> {
        Ok(Self)
    }

    fn visit_f64<E>(self, _: f64) -> Result<Self, E> {
        Ok(Self)
    }

    fn visit_str<E>(self, _: &str) -> Result<Self, E> {
        Ok(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeat_is_found_at_any_depth_and_the_same_key_in_two_objects_is_none() {
        assert_eq!(
            check_unique_keys(br#"{"a": [{"b": 1}, {"b": -1.5}], "b": {"a": null, "c": true, "d": "a"}}"#),
            Ok(())
        );
        for text in [r#"{"a": 1, "A": 2}"#, r#"[-1, {"b": {"A": [], "\u0041": 2}}]"#] {
            assert!(check_unique_keys(text.as_bytes()).unwrap_err().starts_with("A is given twice"), "{text}");
        }
    }
}
