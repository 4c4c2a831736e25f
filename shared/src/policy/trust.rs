//! Which algorithms may see a dataset.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{ANY, Denial, covers};
use crate::crypto::Address;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Algorithm {
    /// Code that came with the request.
    Raw,
    Published(PublishedAlgorithm),
    /// A job file's, by its [`algorithm_digest`](super::algorithm_digest).
    Pinned(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PublishedAlgorithm {
    pub did: String,
    /// Who published its DDO. Its NFT's owner proves nothing, since anyone can be given one.
    pub publisher: Option<Address>,
    /// The SHA-256 of each file, joined in order.
    pub files_checksum: String,
    /// The SHA-256 of the entrypoint and the image's digest.
    pub container_checksum: String,
}

/// What two empty lists mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyTrust {
    AllowsNone,
    /// As in the reference Provider, for a migration.
    AllowsAll,
}

/// The trust rules in a service's `compute` object.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
pub struct Trust {
    #[serde(default, rename = "allowRawAlgorithm")]
    raw: Value,
    #[serde(rename = "publisherTrustedAlgorithmPublishers")]
    publishers: Option<Vec<String>>,
    #[serde(rename = "publisherTrustedAlgorithms")]
    algorithms: Option<Vec<Entry>>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
enum Entry {
    Full { did: Option<String>, files_checksum: Option<String>, container_section_checksum: Option<String> },
    Did(String),
}

impl Entry {
    fn admit(&self, algorithm: &PublishedAlgorithm) -> Result<(), Denial> {
        let (did, files, container) = match self {
            Self::Full { did, files_checksum, container_section_checksum } => {
                (did.as_ref().ok_or(Denial::MalformedTrustList)?, files_checksum, container_section_checksum)
            }
            Self::Did(did) => (did, &None, &None),
        };
        let differs = |pinned: &Option<String>, actual: &str| {
            pinned.as_deref().is_some_and(|pinned| !matches!(pinned, "" | ANY) && !pinned.eq_ignore_ascii_case(actual))
        };
        if did != ANY && !did.eq_ignore_ascii_case(&algorithm.did) {
            Err(Denial::UntrustedAlgorithm)
        } else if differs(files, &algorithm.files_checksum) {
            Err(Denial::FilesChanged)
        } else if differs(container, &algorithm.container_checksum) {
            Err(Denial::ContainerChanged)
        } else {
            Ok(())
        }
    }
}

impl Trust {
    /// For data that the consumer has the right to download anyway.
    pub fn everything() -> Self {
        Self { raw: true.into(), ..Self::default() }
    }

    /// `*` among them allows any code.
    pub(crate) fn of_digests(digests: &[String]) -> Self {
        let algorithms = Some(digests.iter().cloned().map(Entry::Did).collect());
        Self { raw: digests.iter().any(|digest| digest == ANY).into(), publishers: None, algorithms }
    }

    fn names(&self, digest: &str) -> bool {
        let is_it = |entry: &Entry| matches!(entry, Entry::Did(named) if named.eq_ignore_ascii_case(digest));
        self.algorithms.iter().flatten().any(is_it)
    }

    pub fn admit(&self, algorithm: &Algorithm, empty: EmptyTrust) -> Result<(), Denial> {
        let algorithm = match algorithm {
            Algorithm::Published(published) => published,
            _ if self.raw == true => return Ok(()),
            Algorithm::Pinned(digest) if self.names(digest) => return Ok(()),
            Algorithm::Pinned(_) => return Err(Denial::UntrustedAlgorithm),
            Algorithm::Raw => return Err(Denial::RawAlgorithm),
        };
        let publishers = self.publishers.as_deref().unwrap_or_default();
        let entries = self.algorithms.as_deref().unwrap_or_default();
        let has_lists = self.publishers.is_some() || self.algorithms.is_some();
        if has_lists && publishers.is_empty() && entries.is_empty() && empty == EmptyTrust::AllowsNone {
            return Err(Denial::UntrustedAlgorithm);
        }
        let names_publisher = |entry: &String| entry == ANY || algorithm.publisher.is_some_and(|by| covers(entry, by));
        if !publishers.is_empty() && !publishers.iter().any(names_publisher) {
            return Err(Denial::UntrustedPublisher);
        }
        let verdicts: Vec<_> = entries.iter().map(|entry| entry.admit(algorithm)).collect();
        if verdicts.is_empty() || verdicts.contains(&Ok(())) {
            return Ok(());
        }
        // An entry for this very algorithm explains more than those for others.
        verdicts
            .into_iter()
            .find(|verdict| *verdict != Err(Denial::UntrustedAlgorithm))
            .unwrap_or(Err(Denial::UntrustedAlgorithm))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const PUBLISHER: Address = Address([0xCD; 20]);

    fn verdict(publishers: Value, algorithms: Value, empty: EmptyTrust) -> Result<(), Denial> {
        let rules =
            json!({"publisherTrustedAlgorithmPublishers": publishers, "publisherTrustedAlgorithms": algorithms});
        let algorithm = PublishedAlgorithm {
            did: "did:op:1".into(),
            publisher: Some(PUBLISHER),
            files_checksum: "ab".into(),
            container_checksum: "cd".into(),
        };
        Trust::deserialize(rules).unwrap().admit(&Algorithm::Published(algorithm), empty)
    }

    #[test]
    fn the_two_lists_combine_as_documented() {
        let publisher = PUBLISHER.to_string().to_lowercase();
        let entry = |did, files, container| json!([{"did": did, "filesChecksum": files, "containerSectionChecksum": container}]);
        let cases = [
            (json!(null), json!(null), Ok(())),
            (json!([publisher]), json!([]), Ok(())),
            (json!([]), entry("did:op:1", "AB", "cd"), Ok(())),
            (json!(["*"]), entry("*", "*", ""), Ok(())),
            (json!([Address::ZERO]), entry("did:op:1", "ab", "cd"), Err(Denial::UntrustedPublisher)),
            (json!([publisher]), entry("did:op:2", "ab", "cd"), Err(Denial::UntrustedAlgorithm)),
            (json!([]), entry("did:op:1", "00", "cd"), Err(Denial::FilesChanged)),
            (json!([]), entry("did:op:1", "ab", "00"), Err(Denial::ContainerChanged)),
            (json!([]), json!([{"filesChecksum": "ab"}]), Err(Denial::MalformedTrustList)),
        ];
        for (publishers, algorithms, expected) in cases {
            assert_eq!(
                verdict(publishers.clone(), algorithms.clone(), EmptyTrust::AllowsNone),
                expected,
                "{publishers} {algorithms}"
            );
        }
    }

    #[test]
    fn hole_10_empty_lists_allow_nothing_unless_the_operator_says_so() {
        assert_eq!(verdict(json!([]), json!([]), EmptyTrust::AllowsNone), Err(Denial::UntrustedAlgorithm));
        assert_eq!(verdict(json!(null), json!([]), EmptyTrust::AllowsNone), Err(Denial::UntrustedAlgorithm));
        assert_eq!(verdict(json!([]), json!([]), EmptyTrust::AllowsAll), Ok(()));
    }

    #[test]
    fn hole_11_raw_code_needs_exactly_true() {
        let raw = |value: Value| {
            Trust::deserialize(json!({"allowRawAlgorithm": value}))
                .unwrap()
                .admit(&Algorithm::Raw, EmptyTrust::AllowsAll)
        };
        assert_eq!(raw(json!(true)), Ok(()));
        for value in [json!(null), json!("false"), json!("true"), json!(1), json!(false)] {
            assert_eq!(raw(value), Err(Denial::RawAlgorithm));
        }
    }
}
