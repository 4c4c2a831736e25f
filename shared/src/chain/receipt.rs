//! A transaction's receipt, and Ocean's events in it. Every reader names the contract that must have emitted them.

use ethers_core::abi::{self, ParamType, Token};
use ethers_core::types::{Bytes, U64};
use serde::Deserialize;

use super::Amount;
use crate::Timestamp;
use crate::crypto::{Address, Hash, Signature, keccak256};
use crate::ocean::document::{Publication, Published};
use crate::ocean::fee::{Fee, SignedFee};

const ORDER_STARTED: &str = "OrderStarted(address,address,uint256,uint256,uint256,address,uint256)";
const ORDER_REUSED: &str = "OrderReused(bytes32,address,uint256,uint256)";
const PROVIDER_FEE: &str = "ProviderFee(address,address,uint256,bytes,uint8,bytes32,bytes32,uint256)";
pub(super) const METADATA_CREATED: &str = "MetadataCreated(address,uint8,string,bytes,bytes,bytes32,uint256,uint256)";
pub(super) const METADATA_UPDATED: &str = "MetadataUpdated(address,uint8,string,bytes,bytes,bytes32,uint256,uint256)";

const NFT_CREATED: &str = "NFTCreated(address,address,string,address,string,string,bool,address)";
const TOKEN_CREATED: &str = "TokenCreated(address,address,string,string,uint256,address)";
const UINT: ParamType = ParamType::Uint(256);
const WORD: ParamType = ParamType::FixedBytes(32);

#[derive(Clone, Debug, Deserialize)]
#[serde(from = "RawReceipt")]
pub struct Receipt {
    pub transaction: Hash,
    pub succeeded: bool,
    /// `None` from a node that shows receipts of pending transactions.
    pub(super) block: Option<u64>,
    logs: Vec<Log>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct RawReceipt {
    transaction_hash: Hash,
    status: Option<U64>,
    block_number: Option<U64>,
    logs: Vec<Log>,
}

impl From<RawReceipt> for Receipt {
    fn from(raw: RawReceipt) -> Self {
        let (succeeded, block) = (raw.status == Some(U64::one()), raw.block_number.map(|number| number.as_u64()));
        Self { transaction: raw.transaction_hash, succeeded, block, logs: raw.logs }
    }
}

#[derive(Clone, Debug, Deserialize)]
pub(super) struct Log {
    pub(super) address: Address,
    pub(super) topics: Vec<Hash>,
    data: Bytes,
}

impl Log {
    /// Of a `MetadataCreated` or a `MetadataUpdated`.
    pub(super) fn publication(&self, transaction: Hash) -> Option<Publication> {
        // The decryptor's URL is read as bytes: the contract does not make sure that it is UTF-8.
        let [_, url, flags, data, hash, at, _] =
            self.fields([UINT, ParamType::Bytes, ParamType::Bytes, ParamType::Bytes, WORD, UINT, UINT])?;
        let flags = flags.into_bytes()?.first().copied().unwrap_or_default();
        Some(Publication {
            transaction,
            by: self.indexed_address(1)?,
            at: Timestamp::from_secs(small(at)?),
            decryptor_url: String::from_utf8_lossy(&url.into_bytes()?).into_owned(),
            document: Published { flags, data: data.into_bytes()?, hash: word(hash)? },
        })
    }

    fn indexed_address(&self, topic: usize) -> Option<Address> {
        self.topics.get(topic)?.0.last_chunk().copied().map(Address)
    }

    pub(super) fn fields<const N: usize>(&self, types: [ParamType; N]) -> Option<[Token; N]> {
        abi::decode(&types, &self.data).ok()?.try_into().ok()
    }
}

fn small(token: Token) -> Option<u64> {
    token.into_uint()?.try_into().ok()
}

fn word(token: Token) -> Option<Hash> {
    token.into_fixed_bytes()?.try_into().ok().map(Hash)
}

#[derive(Clone, Debug)]
pub struct OrderStarted {
    pub consumer: Address,
    pub payer: Address,
    pub amount: Amount,
    pub service_index: Amount,
    pub at: Timestamp,
}

#[derive(Clone, Debug)]
pub struct OrderReused {
    pub first: Hash,
    pub at: Timestamp,
}

impl Receipt {
    fn events(&self, emitter: Address, signature: &str) -> impl Iterator<Item = &Log> + use<'_> {
        let topic = keccak256(signature);
        self.logs.iter().filter(move |log| log.address == emitter && log.topics.first() == Some(&topic))
    }

    pub(crate) fn orders_started(&self, datatoken: Address) -> impl Iterator<Item = OrderStarted> {
        self.events(datatoken, ORDER_STARTED).filter_map(|log| {
            let [payer, amount, index, at, _] = log.fields([ParamType::Address, UINT, UINT, UINT, UINT])?;
            Some(OrderStarted {
                consumer: log.indexed_address(1)?,
                payer: Address(payer.into_address()?.0),
                amount: amount.into_uint()?,
                service_index: index.into_uint()?,
                at: Timestamp::from_secs(small(at)?),
            })
        })
    }

    pub(crate) fn orders_reused(&self, datatoken: Address) -> impl Iterator<Item = OrderReused> {
        self.events(datatoken, ORDER_REUSED).filter_map(|log| {
            let [first, _, at, _] = log.fields([WORD, ParamType::Address, UINT, UINT])?;
            Some(OrderReused { first: word(first)?, at: Timestamp::from_secs(small(at)?) })
        })
    }

    pub(crate) fn provider_fees(&self, datatoken: Address) -> impl Iterator<Item = SignedFee> {
        self.events(datatoken, PROVIDER_FEE).filter_map(|log| {
            let [amount, data, v, r, s, valid_until] = log.fields([UINT, ParamType::Bytes, UINT, WORD, WORD, UINT])?;
            let fee = Fee {
                data: data.into_bytes()?,
                provider: log.indexed_address(1)?,
                token: log.indexed_address(2)?,
                amount: amount.into_uint()?,
                valid_until: small(valid_until)?,
            };
            Some(SignedFee { fee, signature: Signature { r: word(r)?, s: word(s)?, v: small(v)?.try_into().ok()? } })
        })
    }

    /// The DDO that `nft` published or updated in this transaction.
    pub fn published(&self, nft: Address) -> Option<Published> {
        let log = self.events(nft, METADATA_CREATED).chain(self.events(nft, METADATA_UPDATED)).next()?;
        Some(log.publication(self.transaction)?.document)
    }

    /// The NFT and the datatoken that `factory` made in this transaction.
    pub fn created_tokens(&self, factory: Address) -> Option<(Address, Address)> {
        let [nft] = self.events(factory, NFT_CREATED).next()?.fields([ParamType::Address])?;
        Some((Address(nft.into_address()?.0), self.events(factory, TOKEN_CREATED).next()?.indexed_address(1)?))
    }
}
