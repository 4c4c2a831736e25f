//! Ocean's data NFTs: what a catalog says of one, and the calls that make one.

use ethers_core::abi::{self, ParamType, Token};
use serde_json::{Value, json};

use super::contracts::{address_token, calldata};
use super::{Amount, Call, Chain, Error};
use crate::crypto::{Address, Hash};
use crate::text::printable;

const MAX_NAME_CHARS: usize = 200;
/// It is often a picture, as a data URL.
const MAX_URI_CHARS: usize = 16 << 10;
const CREATE: &str =
    "createNftWithErc20((string,string,uint256,string,bool,address),(uint256,string[],address[],uint256[],bytes[]))";
const SET_METADATA: &str = "setMetaData(uint8,string,string,bytes,bytes,bytes32,(address,uint8,bytes32,bytes32)[])";

fn text(text: &str) -> Token {
    Token::String(text.to_owned())
}

fn number(number: impl Into<Amount>) -> Token {
    Token::Uint(number.into())
}

impl Chain {
    /// Empty if the contract has no such text.
    async fn text(&self, to: Address, data: Vec<u8>, max_chars: usize) -> Result<String, Error> {
        let answer = self.view(to, &data).await?;
        let bytes = abi::decode(&[ParamType::Bytes], &answer).ok().and_then(|mut tokens| tokens.pop()?.into_bytes());
        Ok(printable(&String::from_utf8_lossy(&bytes.unwrap_or_default()), max_chars))
    }

    /// A token's address, name and symbol.
    pub async fn describe_token(&self, token: Address) -> Result<Value, Error> {
        let ask = |function| self.text(token, calldata(function, &[]), MAX_NAME_CHARS);
        let (name, symbol) = futures::try_join!(ask("name()"), ask("symbol()"))?;
        Ok(json!({"address": token, "name": name, "symbol": symbol}))
    }

    /// A DDO's `nft`, as it is now.
    pub async fn describe_nft(&self, nft: Address) -> Result<Value, Error> {
        let owner_of = calldata("ownerOf(uint256)", &[number(1)]);
        let (mut described, state, owner, uri) = futures::try_join!(
            self.describe_token(nft),
            self.asset_state(nft),
            self.word(nft, &owner_of, 0),
            self.text(nft, calldata("tokenURI(uint256)", &[number(1)]), MAX_URI_CHARS),
        )?;
        // Every NFT of the factory's has both, so a node that says otherwise is behind.
        let behind = || Error::Unavailable { method: "eth_call", cause: "it does not know the NFT yet".into() };
        let (state, owner) = state.zip(owner).ok_or_else(behind)?;
        described["state"] = state.0.into();
        described["owner"] = json!(<[u8; 32]>::from(owner).last_chunk().copied().map(Address));
        described["tokenURI"] = uri.into();
        Ok(described)
    }
}

impl Call {
    /// An NFT for `maker` to describe and pass on, with a datatoken whose payments go to `consumer`.
    pub fn create_nft(factory: Address, name: &str, maker: Address, consumer: Address) -> Self {
        let nft = vec![text(name), text("RESULT"), number(1), text(""), Token::Bool(true), address_token(maker)];
        let datatoken = vec![
            number(1),
            Token::Array(vec![text(name), text("RESULT-DT")]),
            // Minter, payment collector, and the market's fee address and token.
            Token::Array([consumer, consumer, Address::ZERO, Address::ZERO].map(address_token).into()),
            // Cap and market fee.
            Token::Array(vec![number(Amount::MAX), number(0)]),
            Token::Array(Vec::new()),
        ];
        Self { to: factory, data: calldata(CREATE, &[Token::Tuple(nft), Token::Tuple(datatoken)]) }
    }

    /// Publishes an encrypted DDO, as active.
    pub fn set_metadata(nft: Address, (url, provider): (&str, Address), encrypted: Vec<u8>, hash: Hash) -> Self {
        let arguments = [
            number(0),
            text(url),
            text(&provider.to_string()),
            Token::Bytes(vec![crate::ocean::document::ENCRYPTED]),
            Token::Bytes(encrypted),
            Token::FixedBytes(hash.0.into()),
            Token::Array(Vec::new()),
        ];
        Self { to: nft, data: calldata(SET_METADATA, &arguments) }
    }

    /// It also takes every role away from the former owner.
    pub fn transfer_nft(nft: Address, from: Address, to: Address) -> Self {
        let arguments = [address_token(from), address_token(to), number(1)];
        Self { to: nft, data: calldata("transferFrom(address,address,uint256)", &arguments) }
    }
}
