//! A vault, and its owner's rules for computing on it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::VaultName;
use crate::Timestamp;
use crate::crypto::Address;
use crate::policy::{self, Credentials, OutputPolicy, Trust};
use crate::text::printable;

const MAX_LIST_ENTRIES: usize = 1000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Vault {
    pub name: VaultName,
    pub owner: Address,
    /// How long an event stays in the hot tier. `None` is for ever.
    pub cache_minutes: Option<u32>,
    /// Whether a signature over the bytes alone is enough for a write.
    pub takes_basin_writes: bool,
    /// `None` for a public vault.
    pub rules: Option<Rules>,
    pub created_at: Timestamp,
    /// Rises with each change of the rules.
    pub revision: u64,
}

impl Vault {
    pub fn is_readable_by(&self, reader: Option<Address>) -> bool {
        self.rules.is_none() || reader == Some(self.owner)
    }

    pub(crate) fn lets_results_go_on_chain(&self) -> bool {
        self.rules.as_ref().is_none_or(|rules| rules.public_results)
    }

    /// The same form that an Ocean dataset's rules take. `None` for a public vault.
    pub(crate) fn policy(&self) -> Option<policy::Dataset> {
        let rules = self.rules.as_ref()?;
        Some(policy::Dataset {
            credentials: Credentials::of_addresses(&rules.allow, &rules.deny),
            trust: Trust::of_digests(&rules.algorithms),
            allow_network: rules.network,
            private: Some(policy::Private {
                name: self.name.dataset(),
                owner: self.owner,
                output: rules.output.clone(),
            }),
        })
    }
}

/// The default lets nobody but the owner compute.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Rules {
    /// Addresses, or `*`.
    pub allow: Vec<String>,
    pub deny: Vec<String>,
    /// Algorithms' digests, or `*` for any code at all.
    pub algorithms: Vec<String>,
    pub network: bool,
    /// Whether a result may be put on a chain, where anyone can read it.
    pub public_results: bool,
    /// An output policy.
    #[schemars(with = "serde_json::Map<String, Value>")]
    pub output: OutputPolicy,
}

impl Rules {
    /// A rule that cannot be read is an error, never an absent rule.
    pub fn from_json(mut value: Value) -> Result<Self, String> {
        let output = value.as_object_mut().ok_or("expected a JSON object")?.remove("output");
        let output = output.map(|output| OutputPolicy::from_json(&output)).transpose();
        let rules = serde_path_to_error::deserialize::<_, Self>(value).map_err(|e| printable(&e.to_string(), 300))?;
        let is_address = |entry: &String| entry == "*" || entry.parse::<Address>().is_ok();
        let is_digest = |entry: &String| {
            entry == "*" || entry.strip_prefix("sha256:").is_some_and(|hex| hex.len() == 64 && hex::decode(hex).is_ok())
        };
        if [&rules.allow, &rules.deny, &rules.algorithms].iter().any(|list| list.len() > MAX_LIST_ENTRIES) {
            Err(format!("a list may have at most {MAX_LIST_ENTRIES} entries"))
        } else if !rules.allow.iter().chain(&rules.deny).all(is_address) {
            Err("allow and deny take addresses, or *".into())
        } else if !rules.algorithms.iter().all(is_digest) {
            Err("algorithms takes digests such as sha256:…, or *".into())
        } else {
            Ok(Self { output: output.map_err(|cause| format!("output: {cause}"))?.unwrap_or_default(), ..rules })
        }
    }
}
