use std::fmt;
use std::str::FromStr;

use serde_with::{DeserializeFromStr, SerializeDisplay};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("a job id is 32 hex digits")]
pub struct InvalidJobId;

/// 32 hex digits, as in Ocean.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, SerializeDisplay, DeserializeFromStr)]
pub struct JobId(u128);

impl JobId {
    pub fn random() -> Self {
        Self::with_letter_first(rand::random())
    }

    /// The same id for the same text.
    pub(crate) fn derived_from(text: &str) -> Self {
        let hash = crate::crypto::keccak256(text);
        Self::with_letter_first(hash.0.first_chunk().copied().map_or(0, u128::from_be_bytes))
    }

    /// Ocean's signed messages have no separators, so an id of digits could pass for a nonce.
    fn with_letter_first(bits: u128) -> Self {
        Self(bits | (0b11 << 126))
    }

    pub(crate) fn shard(self, shards: u8) -> u8 {
        self.0.to_le_bytes()[0] % shards
    }
}

impl From<u128> for JobId {
    fn from(number: u128) -> Self {
        Self(number)
    }
}

impl FromStr for JobId {
    type Err = InvalidJobId;

    fn from_str(text: &str) -> Result<Self, InvalidJobId> {
        let mut bytes = [0; 16];
        hex::decode_to_slice(text, &mut bytes).map_err(|_| InvalidJobId)?;
        Ok(Self(u128::from_be_bytes(bytes)))
    }
}

impl fmt::Display for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

impl fmt::Debug for JobId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
