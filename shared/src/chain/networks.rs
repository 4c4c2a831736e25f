//! The chains that the operator has set up.

use std::collections::BTreeMap;
use std::sync::Arc;

use ethers_core::types::U64;
use serde::Deserialize;
use serde_json::json;
use tokio::sync::OnceCell;

use super::Chain;
use super::rpc::{Error, Rpc};
use crate::Secret;
use crate::crypto::{Address, Key};
use crate::settings::{self, PerChain, Vars};

const DEVELOPMENT_CHAIN: u64 = 8996;
/// Ocean's public deployments, from the address file of `@oceanprotocol/contracts` 2.0.4.
const DEPLOYMENTS: &str = include_str!("deployments.json");

#[derive(Clone, Deserialize)]
struct Deployment {
    #[serde(rename = "chainId")]
    chain_id: Option<u64>,
    #[serde(rename = "ERC721Factory")]
    factory: Option<Address>,
    #[serde(rename = "Ocean")]
    ocean: Option<Address>,
    #[serde(rename = "startBlock")]
    start_block: Option<u64>,
}

struct Network {
    /// `None` for a plain `NETWORK_URL`, whose node is asked when the id is first needed.
    id: Option<u64>,
    key: Key,
    rpc: Arc<Rpc>,
    chain: OnceCell<Chain>,
}

pub struct Chains {
    networks: Vec<Network>,
    deployments: BTreeMap<String, Deployment>,
    fee_tokens: PerChain<Address>,
    confirmations: PerChain<u64>,
}

fn rpc_urls(list: &str) -> Result<Vec<Secret>, String> {
    let urls = settings::split_list(list)?;
    let is_rpc =
        |url: &String| url::Url::parse(url).is_ok_and(|url| matches!(url.scheme(), "http" | "https" | "ws" | "wss"));
    if urls.is_empty() || !urls.iter().all(is_rpc) {
        return Err("expected one or more http, https, ws or wss URLs".into());
    }
    Ok(urls.into_iter().map(Secret::new).collect())
}

fn read_deployments(text: &str) -> Result<BTreeMap<String, Deployment>, String> {
    serde_json::from_str(text).map_err(|error| format!("not an Ocean address file: {error}"))
}

impl Chains {
    /// With no `NETWORK_URL` there are none, and only the routes that need no chain work.
    pub fn from_vars(vars: &Vars) -> Result<Self, settings::Error> {
        let keys: PerChain<Key> = vars.per_chain("PROVIDER_PRIVATE_KEY", settings::parse)?;
        let network = |(id, urls): (Option<u64>, Vec<Secret>)| {
            let key = keys.get(id).cloned().ok_or_else(|| match id {
                Some(id) => settings::Error::new("PROVIDER_PRIVATE_KEY", format!("there is no key for chain {id}")),
                None => settings::Error::new("PROVIDER_PRIVATE_KEY", "a plain NETWORK_URL needs one plain key"),
            })?;
            Ok(Network { id, key, rpc: Arc::new(Rpc::new(urls)), chain: OnceCell::new() })
        };
        let from_file = vars.read("ADDRESS_FILE", |value| read_deployments(&settings::json_or_file(value)?))?;
        let built_in = || read_deployments(DEPLOYMENTS).map_err(|cause| settings::Error::new("ADDRESS_FILE", cause));
        Ok(Self {
            networks: vars.per_chain("NETWORK_URL", rpc_urls)?.into_entries().map(network).collect::<Result<_, _>>()?,
            deployments: from_file.map_or_else(built_in, Ok)?,
            fee_tokens: vars.per_chain("PROVIDER_FEE_TOKEN", settings::parse)?,
            confirmations: vars.per_chain("DIVEBELL_CONFIRMATIONS", settings::parse)?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.networks.is_empty()
    }

    fn network(&self, id: u64) -> Option<&Network> {
        self.networks.iter().find(|network| network.id.is_none_or(|own| own == id))
    }

    /// Needs no node. Under a plain `NETWORK_URL` every id has the one key.
    pub fn key(&self, id: u64) -> Option<&Key> {
        self.network(id).map(|network| &network.key)
    }

    pub fn rpc_urls(&self, id: u64) -> Option<Vec<Secret>> {
        let is_other = |network: &&Network| network.chain.get().is_some_and(|chain| chain.id != id);
        self.network(id).filter(|network| !is_other(network)).map(|network| network.rpc.urls().to_vec())
    }

    pub async fn get(&self, id: u64) -> Result<Option<&Chain>, Error> {
        match self.network(id) {
            Some(network) => Ok(Some(self.connect(network).await?).filter(|chain| chain.id == id)),
            None => Ok(None),
        }
    }

    pub async fn all(&self) -> Result<Vec<&Chain>, Error> {
        futures::future::try_join_all(self.networks.iter().map(|network| self.connect(network))).await
    }

    async fn connect<'a>(&self, network: &'a Network) -> Result<&'a Chain, Error> {
        let connect = || async {
            let id = match network.id {
                Some(id) => id,
                None => network.rpc.call::<U64>("eth_chainId", json!([])).await?.as_u64(),
            };
            Ok(self.describe(network, id))
        };
        network.chain.get_or_try_init(connect).await
    }

    fn describe(&self, network: &Network, id: u64) -> Chain {
        let (name, deployment) =
            self.deployments.iter().find(|(_, deployment)| deployment.chain_id == Some(id)).unzip();
        let fee_token = self.fee_tokens.get(Some(id)).copied().or_else(|| deployment?.ocean);
        Chain {
            id,
            name: if id == DEVELOPMENT_CHAIN { "Ganache" } else { name.map_or("Unknown", String::as_str) }.to_owned(),
            key: network.key.clone(),
            compute_key: crate::ocean::peer::compute_key(&network.key),
            fee_token: fee_token.unwrap_or(Address::ZERO),
            factory: deployment.and_then(|deployment| deployment.factory),
            start_block: deployment.and_then(|deployment| deployment.start_block).unwrap_or_default(),
            following: Default::default(),
            sending: Default::default(),
            confirmations: self.confirmations.get(Some(id)).copied().unwrap_or(u64::from(id != DEVELOPMENT_CHAIN)),
            rpc: network.rpc.clone(),
            settled: Default::default(),
        }
    }
}
