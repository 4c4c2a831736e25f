//! The names of vaults, and of the files in them.

use std::fmt;
use std::str::FromStr;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_with::{DeserializeFromStr, SerializeDisplay};

use crate::crypto::Address;

const MAX_NAMESPACE_BYTES: usize = 32;
const MAX_RELATION_BYTES: usize = 64;
const RESULTS_PREFIX: &str = "_results_";
/// With a time before it, a name still fits any file system.
const MAX_FILE_NAME_BYTES: usize = 200;

/// `namespace.relation`. A namespace belongs to the account that first used it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, SerializeDisplay, DeserializeFromStr)]
pub struct VaultName(String);

impl VaultName {
    pub fn namespace(&self) -> &str {
        self.0.split('.').next().unwrap_or_default()
    }

    /// Where the outputs that a consumer publishes as Ocean assets are kept.
    pub fn for_results_of(consumer: Address) -> Self {
        let namespace = format!("{RESULTS_PREFIX}{}", hex::encode(consumer.0));
        Self(format!("{namespace:.MAX_NAMESPACE_BYTES$}.ocean"))
    }

    pub(crate) fn holds_results(&self) -> bool {
        self.0.starts_with(RESULTS_PREFIX)
    }

    /// As the audit record and receipts call it.
    pub fn dataset(&self) -> String {
        format!("vault:{self}")
    }

    /// The inverse of [`Self::dataset`].
    pub(crate) fn of_dataset(dataset: &str) -> Option<Self> {
        dataset.strip_prefix("vault:")?.parse().ok()
    }
}

impl FromStr for VaultName {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        let is_word = |word: &str, most| {
            let is_plain = word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
            is_plain && word.len() <= most && word.starts_with(|c: char| !c.is_ascii_digit())
        };
        match text.split_once('.') {
            Some((namespace, relation))
                if is_word(namespace, MAX_NAMESPACE_BYTES) && is_word(relation, MAX_RELATION_BYTES) =>
            {
                Ok(Self(text.to_owned()))
            }
            _ => Err("expected namespace.name: up to 32 and 64 letters, digits or _, neither starting with a digit"),
        }
    }
}

impl fmt::Display for VaultName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// One line, and one part of a path.
#[derive(Clone, Debug, PartialEq, Eq, SerializeDisplay, DeserializeFromStr)]
pub struct FileName(String);

impl FileName {
    /// For a header or a URL.
    pub fn escaped(&self) -> String {
        const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
        utf8_percent_encode(&self.0, ESCAPED).to_string()
    }

    /// The nearest name to a path. The end is kept, since it has the extension.
    pub fn flatten(path: &str) -> Self {
        let name = path.replace(is_forbidden, "-");
        let start = name.ceil_char_boundary(name.len().saturating_sub(MAX_FILE_NAME_BYTES));
        name[start..].parse().unwrap_or_else(|_| Self("file".into()))
    }
}

fn is_forbidden(c: char) -> bool {
    c.is_control() || matches!(c, '/' | '\\')
}

impl FromStr for FileName {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        if matches!(text, "" | "." | "..") || text.len() > MAX_FILE_NAME_BYTES || text.contains(is_forbidden) {
            return Err("expected a file's name of 1 to 200 bytes, with no slash or control character");
        }
        Ok(Self(text.to_owned()))
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::job::is_safe_relative_path;

    #[test]
    fn a_vault_name_has_two_plain_parts() {
        for good in ["a.b", "_x9.Y_", &format!("{}.{}", "n".repeat(32), "r".repeat(64))] {
            assert_eq!(good.parse::<VaultName>().unwrap().to_string(), good);
        }
        for bad in ["", "a", "a.", ".b", "a.b.c", "1a.b", "a.1b", "a-b.c", "é.b", &format!("{}.r", "n".repeat(33))] {
            assert!(bad.parse::<VaultName>().is_err(), "{bad}");
        }
    }

    #[test]
    fn a_results_vault_has_a_name_that_reads_back() {
        let name = VaultName::for_results_of(Address([0xab; 20]));
        assert!(name.to_string().parse::<VaultName>().unwrap().holds_results());
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn any_path_flattens_to_one_safe_part(path in "[./\\\\a-cé\n\u{0}]{0,300}") {
            let name = FileName::flatten(&path).to_string();
            prop_assert!(is_safe_relative_path(&name) && !name.contains('/'));
            prop_assert!(name.parse::<FileName>().is_ok());
        }
    }
}
