//! The bridge contract, `infra/bridge/DivebellBridge.sol`: its requests, their state, and the calls that settle them.

use ethers_core::abi::{self, ParamType, Token};
use serde::{Deserialize, Serialize};

use super::contracts::{address_token, calldata};
use super::receipt::Log;
use super::{Amount, Call, Chain, Error};
use crate::crypto::{Address, Hash, keccak256};

pub(super) const SUBMITTED: &str = "NewLilypadJobSubmitted((address,uint256,string,uint8))";
/// The contract's own limits.
const MAX_SPEC_BYTES: usize = 16 << 10;
pub const MAX_RESULT_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum ResultType {
    Cid,
    StdOut,
    StdErr,
    ExitCode,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct BridgeRequest {
    pub chain_id: u64,
    pub contract: Address,
    pub id: u64,
    pub requester: Address,
    #[serde(with = "crate::base64_bytes")]
    pub spec: Vec<u8>,
    pub result_type: ResultType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestState {
    /// The chain has no such request: a reorganisation dropped it, or gave its id to another.
    Unknown,
    Open {
        seconds_left: u64,
    },
    /// Its deadline has passed, and its deposit is the requester's to reclaim.
    Expired,
    Closed,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Reply {
    Fulfil(#[serde(with = "crate::base64_bytes")] Vec<u8>),
    Cancel(String),
}

impl BridgeRequest {
    pub(super) fn from_log(chain_id: u64, log: &Log) -> Option<Self> {
        let fields =
            ParamType::Tuple(vec![ParamType::Address, ParamType::Uint(256), ParamType::Bytes, ParamType::Uint(8)]);
        let [job] = log.fields([fields])?;
        let [requester, id, spec, kind] = job.into_tuple()?.try_into().ok()?;
        let kinds = [ResultType::Cid, ResultType::StdOut, ResultType::StdErr, ResultType::ExitCode];
        Some(Self {
            chain_id,
            contract: log.address,
            id: id.into_uint()?.try_into().ok()?,
            requester: Address(requester.into_address()?.0),
            spec: spec.into_bytes().filter(|spec| spec.len() <= MAX_SPEC_BYTES)?,
            result_type: *kinds.get(usize::try_from(kind.into_uint()?).ok()?)?,
        })
    }

    /// The contract keeps it, so that a reply meant for one request cannot settle another that got the same id.
    fn digest(&self) -> Hash {
        let spec = Token::FixedBytes(keccak256(&self.spec).0.into());
        keccak256(abi::encode(&[address_token(self.requester), spec, Token::Uint((self.result_type as u8).into())]))
    }

    /// Unique among all requests, on every chain and every fork.
    pub fn key(&self) -> String {
        format!("bridge-{}-{}-{}-{:.32}", self.chain_id, self.contract, self.id, hex::encode(self.digest().0))
    }

    fn call(&self, function: &str, text: Option<&[u8]>) -> Vec<u8> {
        let head = [Token::Uint(self.id.into()), Token::FixedBytes(self.digest().0.into())];
        calldata(function, &head.into_iter().chain(text.map(|text| Token::Bytes(text.into()))).collect::<Vec<_>>())
    }

    pub fn settlement(&self, reply: &Reply) -> Call {
        let data = match reply {
            Reply::Fulfil(result) => self.call("fulfil(uint256,bytes32,string)", Some(result)),
            Reply::Cancel(reason) => {
                let fitting = &reason[..reason.floor_char_boundary(MAX_RESULT_BYTES)];
                self.call("cancel(uint256,bytes32,string)", Some(fitting.as_bytes()))
            }
        };
        Call { to: self.contract, data }
    }
}

impl Chain {
    pub async fn request_state(&self, request: &BridgeRequest) -> Result<RequestState, Error> {
        let answer = self.words(request.contract, &request.call("stateOf(uint256,bytes32)", None)).await?;
        Ok(match answer.iter().map(|word| word.low_u64()).collect::<Vec<_>>()[..] {
            [1, seconds_left] => RequestState::Open { seconds_left },
            [2, _] => RequestState::Expired,
            [3, _] => RequestState::Closed,
            _ => RequestState::Unknown,
        })
    }

    /// Whether this chain's key is the one that may settle the bridge's requests, and earns their fees.
    pub async fn is_bridge_operator(&self, bridge: Address) -> Result<bool, Error> {
        let operator = self.word(bridge, &calldata("operator()", &[]), 0).await?;
        Ok(operator == Some(Amount::from_big_endian(&self.key.address().0)))
    }

    /// `None` if there is no bridge at that address.
    pub async fn bridge_deployed_at(&self, bridge: Address) -> Result<Option<u64>, Error> {
        Ok(self.word(bridge, &calldata("deployedAt()", &[]), 0).await?.map(|block| block.low_u64()))
    }
}
