//! One chain, and the calls to Ocean's contracts on it.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use ethers_core::abi::{self, Token};
use ethers_core::types::{Bytes, U64};
use serde_json::json;
use tokio::time::Instant;

use super::rpc::{Error, Rpc};
use super::{Amount, Receipt};
use crate::Timestamp;
use crate::crypto::{Address, Hash, Key, Signature, encode_hex, request_digest};
use crate::ocean::asset::{Asset, AssetState, Service};
use crate::ocean::order::{self, Order};

/// A node behind a load balancer may not yet have the block that the client saw.
const WAIT_FOR_RECEIPT: Duration = Duration::from_secs(2);
/// Within API Gateway's 29 s.
const WAIT_FOR_CONFIRMATIONS: Duration = Duration::from_secs(20);
const POLL: Duration = Duration::from_millis(400);
const MAX_CACHED_ANSWERS: usize = 10_000;

pub struct Chain {
    pub id: u64,
    /// As error messages call it.
    pub name: String,
    pub key: Key,
    /// The one that is derived from `key`.
    pub compute_key: Key,
    pub fee_token: Address,
    pub factory: Option<Address>,
    /// The block in which the factory was deployed.
    pub start_block: u64,
    /// Held by whoever in this process is following the chain.
    pub following: tokio::sync::Mutex<()>,
    /// Held from choosing a nonce until its transaction is sent, so that no two in this process take the same.
    pub sending: tokio::sync::Mutex<()>,
    pub(super) confirmations: u64,
    pub(super) rpc: std::sync::Arc<Rpc>,
    /// Answers that cannot change once they are not zero.
    pub(super) settled: Mutex<HashMap<(Address, Vec<u8>), Amount>>,
}

/// The arguments of a datatoken's `orderExecuted`.
pub struct DeliveryProof {
    pub datatoken: Address,
    pub order: Hash,
    pub provider_data: String,
    pub consumer: Address,
    pub consumer_data: String,
    pub consumer_signature: Signature,
}

pub(super) fn calldata(signature: &str, arguments: &[Token]) -> Vec<u8> {
    [&ethers_core::utils::id(signature)[..], &abi::encode(arguments)].concat()
}

pub(super) fn address_token(address: Address) -> Token {
    Token::Address(address.0.into())
}

impl Chain {
    /// A call's answer. It is empty if the contract reverts, or is not there.
    pub(super) async fn view(&self, to: Address, data: &[u8]) -> Result<Bytes, Error> {
        match self.rpc.call("eth_call", json!([{"to": to, "data": encode_hex(data)}, "latest"])).await {
            Err(Error::Reverted) => Ok(Bytes::new()),
            answer => answer,
        }
    }

    pub(super) async fn words(&self, to: Address, data: &[u8]) -> Result<Vec<Amount>, Error> {
        Ok(self.view(to, data).await?.chunks_exact(32).map(Amount::from_big_endian).collect())
    }

    pub(super) async fn word(&self, to: Address, data: &[u8], index: usize) -> Result<Option<Amount>, Error> {
        Ok(self.words(to, data).await?.get(index).copied())
    }

    async fn settled_word(&self, to: Address, data: Vec<u8>) -> Result<Option<Amount>, Error> {
        let cache = || self.settled.lock().unwrap_or_else(PoisonError::into_inner);
        let question = (to, data);
        if let Some(answer) = cache().get(&question) {
            return Ok(Some(*answer));
        }
        let answer = self.word(to, &question.1, 0).await?;
        if let Some(answer) = answer.filter(|answer| !answer.is_zero()) {
            let mut cache = cache();
            if cache.len() >= MAX_CACHED_ANSWERS {
                cache.clear();
            }
            cache.insert(question, answer);
        }
        Ok(answer)
    }

    /// What is wrong with the operator's settings for this chain, as far as its node can show.
    pub async fn set_up_fault(&self) -> Result<Option<String>, Error> {
        let id: U64 = self.rpc.call("eth_chainId", json!([])).await?;
        let Some(factory) = self.factory else { return Ok(Some("no ERC721Factory is known for it".into())) };
        let code: Bytes = self.rpc.call("eth_getCode", json!([factory, "latest"])).await?;
        Ok(if id.as_u64() != self.id {
            Some(format!("its node is on chain {id}"))
        } else if code.is_empty() {
            Some(format!("there is no factory at {factory}"))
        } else if self.fee_token != Address::ZERO && self.fee_decimals().await?.is_none() {
            Some(format!("the fee token {} is not a token", self.fee_token))
        } else {
            None
        })
    }

    /// Never cached, since this is how an owner revokes access. `None` if there is no such NFT.
    pub async fn asset_state(&self, nft: Address) -> Result<Option<AssetState>, Error> {
        let state = self.word(nft, &calldata("getMetaData()", &[]), 2).await?;
        Ok(state.and_then(|state| state.try_into().ok()).map(AssetState))
    }

    pub async fn is_from_factory(&self, factory: Address, nft: Address) -> Result<bool, Error> {
        let listed = self.settled_word(factory, calldata("erc721List(address)", &[address_token(nft)])).await?;
        Ok(listed.is_some_and(|listed| !listed.is_zero() && listed == Amount::from_big_endian(&nft.0)))
    }

    /// A datatoken of somebody's own making could emit a fee that was never paid.
    async fn is_genuine(&self, nft: Address, datatoken: Address) -> Result<bool, Error> {
        let deployed = self.settled_word(nft, calldata("isDeployed(address)", &[address_token(datatoken)])).await?;
        match self.factory {
            _ if deployed != Some(Amount::one()) => Ok(false),
            Some(factory) => self.is_from_factory(factory, nft).await,
            None => Ok(true),
        }
    }

    /// `None` if the fee token is not a token.
    pub async fn fee_decimals(&self) -> Result<Option<u8>, Error> {
        Ok(self.settled_word(self.fee_token, calldata("decimals()", &[])).await?.and_then(|n| n.try_into().ok()))
    }

    /// `None` if the transaction is still unknown after a short wait.
    pub async fn receipt(&self, transaction: Hash) -> Result<Option<Receipt>, Error> {
        let give_up = Instant::now() + WAIT_FOR_RECEIPT;
        loop {
            let receipt: Option<Receipt> = self.rpc.call("eth_getTransactionReceipt", json!([transaction])).await?;
            let mined = receipt.filter(|receipt| receipt.block.is_some());
            if mined.is_some() || Instant::now() >= give_up {
                return Ok(mined);
            }
            tokio::time::sleep(POLL).await;
        }
    }

    /// The receipt is read anew on each round, since a reorganisation may move or drop it.
    async fn confirmed_receipt(&self, transaction: Hash) -> Result<Option<Receipt>, Error> {
        let give_up = Instant::now() + WAIT_FOR_CONFIRMATIONS;
        loop {
            let receipt = self.receipt(transaction).await?;
            let Some(block) = receipt.as_ref().and_then(|receipt| receipt.block).filter(|_| self.confirmations > 0)
            else {
                return Ok(receipt);
            };
            if self.head().await?.saturating_sub(block) >= self.confirmations {
                return Ok(receipt);
            }
            if Instant::now() >= give_up {
                return Err(Error::Unconfirmed(self.confirmations));
            }
            tokio::time::sleep(POLL).await;
        }
    }

    /// The inner error is the order's fault. The outer one says nothing of the order.
    /// `ours` is false for a service of another provider.
    pub async fn order(
        &self,
        asset: &Asset,
        service: &Service,
        transaction: Hash,
        user: Address,
        ours: bool,
        now: Timestamp,
    ) -> Result<Result<Order, order::Fault>, Error> {
        let (is_genuine, receipt) = futures::try_join!(
            self.is_genuine(asset.nft, service.datatoken_address),
            self.confirmed_receipt(transaction)
        )?;
        let Some(receipt) = receipt.filter(|_| is_genuine) else {
            return Ok(Err(if is_genuine {
                order::Fault::Unknown(transaction)
            } else {
                order::Fault::ForeignDatatoken
            }));
        };
        let order = match order::read_payment(&receipt, service, ours.then(|| self.key.address())) {
            Ok(order) => order,
            Err(fault) => return Ok(Err(fault)),
        };
        // `reuseOrder` takes any id, even that of a later transaction, so the first is confirmed in its own right.
        let first =
            if order.first == transaction { Some(receipt) } else { self.confirmed_receipt(order.first).await? };
        let first = first.ok_or(order::Fault::Unknown(order.first));
        Ok(first.and_then(|first| order::check_start(&first, service, user, now)).map(|()| order))
    }

    /// Sends `orderExecuted` at the provider's expense, and does not wait for it to be mined.
    pub async fn prove_delivery(&self, proof: &DeliveryProof) -> Result<(), Error> {
        let signature = self.key.sign(request_digest([&proof.order.0[..], proof.provider_data.as_bytes()].concat()));
        let arguments = [
            Token::FixedBytes(proof.order.0.into()),
            Token::Bytes(proof.provider_data.clone().into()),
            Token::Bytes(signature.to_bytes()),
            Token::Bytes(proof.consumer_data.clone().into()),
            Token::Bytes(Signature { v: proof.consumer_signature.v % 27 + 27, ..proof.consumer_signature }.to_bytes()),
            address_token(proof.consumer),
        ];
        let data = calldata("orderExecuted(bytes32,bytes,bytes,bytes,bytes,address)", &arguments);
        let (call, _turn) = (super::Call { to: proof.datatoken, data }, self.sending.lock().await);
        self.broadcast(&call, &self.prepare(&call, Timestamp::default()).await?).await
    }
}
