//! A setting that is one plain value, or a JSON object keyed by chain id.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{Error, Vars};
use crate::text::spelt;

/// The plain value is under `None`.
pub struct PerChain<T>(BTreeMap<Option<u64>, T>);

impl<T> PerChain<T> {
    pub fn get(&self, chain_id: Option<u64>) -> Option<&T> {
        self.0.get(&chain_id).or_else(|| self.0.get(&None))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn into_entries(self) -> impl Iterator<Item = (Option<u64>, T)> {
        self.0.into_iter()
    }
}

impl Vars {
    pub fn per_chain<T>(
        &self,
        name: &'static str,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<PerChain<T>, Error> {
        let entries = self.read(name, |value| {
            if !value.starts_with('{') {
                return Ok(BTreeMap::from([(None, parse(value)?)]));
            }
            let object: BTreeMap<u64, Value> =
                serde_json::from_str(value).map_err(|_| "expected a JSON object keyed by chain id")?;
            let entry = |(id, value): (u64, Value)| {
                let text = spelt(&value);
                Ok((Some(id), parse(&text).map_err(|cause| format!("chain {id}: {cause}"))?))
            };
            object.into_iter().map(entry).collect()
        });
        Ok(PerChain(entries?.unwrap_or_default()))
    }
}
