//! Opens a DDO as it was published on chain: encrypted, compressed, or both.

use std::io::Read;

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::asset::Did;
use crate::crypto::{Address, Hash, Key};
use crate::json;

/// A transaction carries about a tenth of this.
pub const MAX_DOCUMENT_BYTES: u64 = 4 << 20;
/// The largest dictionary of xz's presets is 64 MiB.
const MAX_DECODER_KIB: u32 = 80 << 10;

const COMPRESSED: u8 = 1;
pub(crate) const ENCRYPTED: u8 = 2;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("Failed to decrypt.")]
    Decrypt,
    #[error("Failed to decompress")]
    Decompress,
    #[error(
        "Failed to decompress: the document is above the limit of {MAX_DOCUMENT_BYTES} bytes, or has too many values."
    )]
    TooLarge,
    #[error("Checksum doesn't match.")]
    Checksum,
    #[error("The document belongs to another NFT.")]
    OtherNft,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Published {
    pub flags: u8,
    pub data: Vec<u8>,
    /// The SHA-256 of the plain document.
    pub hash: Hash,
}

/// The event in which an NFT published a DDO.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Publication {
    pub transaction: Hash,
    pub by: Address,
    pub at: crate::Timestamp,
    pub decryptor_url: String,
    pub document: Published,
}

impl Published {
    /// The plain document, if it is one that `nft` may show.
    pub fn open(self, key: &Key, nft: Address, chain_id: u64) -> Result<Vec<u8>, Fault> {
        let mut bytes = self.data;
        if self.flags & ENCRYPTED != 0 {
            bytes = key.decrypt(&bytes).ok_or(Fault::Decrypt)?;
        }
        if self.flags & COMPRESSED != 0 {
            bytes = decompress(&bytes)?;
        }
        let json = match json::parse(&bytes, json::MAX_VALUES) {
            Ok(json) => json,
            Err(json::Error::Invalid(_)) => Value::Null,
            Err(_) => return Err(Fault::TooLarge),
        };
        // A list of files is encrypted to the same key. It gets the answer of a wrong guess, so guessing tells nothing.
        let is_file_list = json.is_array() || (json["files"].is_array() && json.get("services").is_none());
        if is_file_list || Hash(Sha256::digest(&bytes).into()) != self.hash {
            return Err(Fault::Checksum);
        }
        let names_other_nft =
            json["nftAddress"].as_str().and_then(|text| text.parse().ok()).is_some_and(|named: Address| named != nft);
        let names_other_did = json["id"]
            .as_str()
            .and_then(|text| text.parse().ok())
            .is_some_and(|named: Did| named != Did::of(nft, chain_id));
        if names_other_nft || names_other_did { Err(Fault::OtherNft) } else { Ok(bytes) }
    }
}

/// xz, or the legacy `.lzma` format.
fn decompress(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let reader: Box<dyn Read + '_> = if bytes.starts_with(b"\xFD7zXZ\0") {
        Box::new(lzma_rust2::XzReader::new_mem_limit(bytes, true, MAX_DECODER_KIB))
    } else {
        Box::new(lzma_rust2::LzmaReader::new_mem_limit(bytes, MAX_DECODER_KIB, None).map_err(|_| Fault::Decompress)?)
    };
    let mut plain = Vec::new();
    reader.take(MAX_DOCUMENT_BYTES + 1).read_to_end(&mut plain).map_err(|_| Fault::Decompress)?;
    if plain.len() as u64 > MAX_DOCUMENT_BYTES { Err(Fault::TooLarge) } else { Ok(plain) }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use proptest::prelude::*;
    use serde_json::json;

    use super::*;

    const NFT: Address = Address([1; 20]);

    fn open(plain: &Value) -> Result<Vec<u8>, Fault> {
        let (key, plain) = (Key::random(), plain.to_string());
        let hash = Hash(Sha256::digest(&plain).into());
        Published { flags: ENCRYPTED, data: key.encrypt(plain.as_bytes()).unwrap(), hash }.open(&key, NFT, 1)
    }

    #[test]
    fn hole_17_a_document_opens_only_under_its_own_nft() {
        assert!(open(&json!({"id": Did::of(NFT, 1), "nftAddress": NFT})).is_ok());
        assert_eq!(open(&json!({"nftAddress": Address::ZERO})), Err(Fault::OtherNft));
        assert_eq!(open(&json!({"id": Did::of(NFT, 2), "nftAddress": NFT})), Err(Fault::OtherNft));
    }

    #[test]
    fn hole_17_a_right_guess_at_a_file_list_looks_like_a_wrong_one() {
        assert_eq!(open(&json!({"nftAddress": NFT, "files": [{"url": "x"}]})), Err(Fault::Checksum));
        assert_eq!(open(&json!([{"url": "x"}])), Err(Fault::Checksum));
    }

    #[test]
    fn hole_19_decompression_stops_at_its_limit() {
        let mut writer = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
        writer.write_all(&vec![0; 5 << 20]).unwrap();
        assert_eq!(decompress(&writer.finish().unwrap()), Err(Fault::TooLarge));
    }

    #[test]
    fn a_document_of_too_many_values_is_refused() {
        let data = json!({"padding": vec![0; crate::json::MAX_VALUES]}).to_string().into_bytes();
        let published = Published { flags: 0, hash: Hash(Sha256::digest(&data).into()), data };
        assert_eq!(published.open(&Key::random(), NFT, 1), Err(Fault::TooLarge));
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn noise_is_refused(noise in proptest::collection::vec(any::<u8>(), 0..200), flags in 0_u8..4, xz: bool) {
            let data = if xz { [b"\xFD7zXZ\0", &noise[..]].concat() } else { noise };
            let published = Published { flags, data, hash: Hash::default() };
            prop_assert!(published.open(&Key::random(), NFT, 1).is_err());
        }
    }
}
