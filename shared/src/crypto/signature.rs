//! Wallet signatures, as Ocean's clients make them.

use std::fmt;
use std::str::FromStr;

use secp256k1::Message;
use secp256k1::ecdsa::{RecoverableSignature, RecoveryId};

use super::address::decode_fixed;
use super::{Address, Hash, ParseHexError, encode_hex, keccak256};

/// What an Ocean request signs: the message's hash, under Ethereum's personal-message prefix.
pub fn request_digest(message: impl AsRef<[u8]>) -> Hash {
    text_digest(keccak256(message).0)
}

/// What a wallet's `personal_sign` signs.
pub fn text_digest(message: impl AsRef<[u8]>) -> Hash {
    Hash(ethers_core::utils::hash_message(message).0)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Signature {
    pub r: Hash,
    pub s: Hash,
    /// 27 or 28, or 0 or 1 from Python clients.
    pub v: u8,
}

impl Signature {
    fn from_parts(words: &[u8], v: u8) -> Self {
        let word = |start: usize| Hash(std::array::from_fn(|i| words[start + i]));
        Self { r: word(0), s: word(32), v }
    }

    pub(super) fn from_recoverable(signature: &RecoverableSignature) -> Self {
        let (id, words) = signature.serialize_compact();
        Self::from_parts(&words, 27 + id.to_u8())
    }

    pub fn signer(&self, digest: Hash) -> Option<Address> {
        let id = RecoveryId::from_u8_masked(matches!(self.v, 0 | 1 | 27 | 28).then_some(self.v % 27)?);
        let signature = RecoverableSignature::from_compact(&[self.r.0, self.s.0].concat(), id).ok()?;
        // Anyone can turn a signature into its twin with the higher `s`, which no wallet makes.
        let mut lower = signature.to_standard();
        lower.normalize_s();
        let key = signature.recover(Message::from_digest(digest.0)).ok();
        key.filter(|_| lower == signature.to_standard()).map(|key| Address::of(&key))
    }

    /// The same signature with `v` as 0 or 1, as the reference Provider sends it to other services.
    pub fn with_bare_v(self) -> Self {
        Self { v: self.v % 27, ..self }
    }

    pub(crate) fn to_bytes(self) -> Vec<u8> {
        [&self.r.0[..], &self.s.0, &[self.v]].concat()
    }

    /// Not `Display`: a signature is a credential, and should not slip into a log.
    pub fn to_hex(&self) -> String {
        encode_hex(self.to_bytes())
    }
}

impl FromStr for Signature {
    type Err = ParseHexError;

    fn from_str(text: &str) -> Result<Self, ParseHexError> {
        let bytes: [u8; 65] = decode_fixed(text)?;
        Ok(Self::from_parts(&bytes, bytes[64]))
    }
}

impl fmt::Debug for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<signature>")
    }
}
