//! An asset's DDO, as far as a provider reads it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_with::{DeserializeFromStr, DisplayFromStr, PickFirst, SerializeDisplay, serde_as};
use sha2::{Digest, Sha256};

use super::container::{Container, ContainerFault};
use super::output_policy;
use super::parameters::Parameters;
use crate::crypto::{Address, Hash};
use crate::policy::{self, Credentials, Trust};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, SerializeDisplay, DeserializeFromStr)]
pub struct Did(Hash);

impl Did {
    pub fn of(nft: Address, chain_id: u64) -> Self {
        Self(Hash(Sha256::digest(format!("{nft}{chain_id}")).into()))
    }

    /// Without `did:op:`, as algorithms see it.
    pub fn bare(&self) -> String {
        hex::encode(self.0.0)
    }
}

impl FromStr for Did {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, &'static str> {
        let hash = text.strip_prefix("did:op:").filter(|hex| hex.len() == 64).and_then(|hex| hex.parse().ok());
        hash.map(Self).ok_or("expected did:op: and 64 hex digits")
    }
}

impl fmt::Display for Did {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "did:op:{}", self.bare())
    }
}

/// The state that an NFT's owner has set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub struct AssetState(pub u8);

impl AssetState {
    /// Active or unlisted.
    pub fn is_consumable(self) -> bool {
        matches!(self.0, 0 | 5)
    }

    /// Why even its description is withheld. An asset whose ordering is only disabled is still described.
    pub fn retirement(self) -> Option<&'static str> {
        match self.0 {
            1 => Some("Asset end of life"),
            2 => Some("Asset deprecated"),
            3 => Some("Asset revoked"),
            _ => None,
        }
    }

    /// Active, or with its ordering disabled for a time.
    pub fn is_listed(self) -> bool {
        matches!(self.0, 0 | 4)
    }

    pub fn is_known(self) -> bool {
        self.0 <= 5
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("Asset malformed or disabled. {0}")]
pub struct Malformed(String);

#[derive(Clone, Debug)]
pub struct Asset {
    pub did: Did,
    pub chain_id: u64,
    pub nft: Address,
    pub owner: Option<Address>,
    /// As the catalog last saw it. The chain has the last word.
    pub listed_state: AssetState,
    pub is_algorithm: bool,
    pub credentials: Credentials,
    /// The whole DDO, which algorithms get.
    pub ddo: Value,
}

#[serde_as]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Head {
    id: Did,
    #[serde_as(as = "PickFirst<(_, DisplayFromStr)>")]
    chain_id: u64,
    nft_address: Address,
    nft: Nft,
    metadata: Metadata,
    #[serde(default)]
    credentials: Value,
}

#[derive(Deserialize)]
struct Nft {
    address: Address,
    state: AssetState,
    #[serde(default)]
    owner: Value,
}

#[derive(Deserialize)]
struct Metadata {
    #[serde(rename = "type", default)]
    kind: String,
}

#[serde_as]
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Service {
    #[serde(skip)]
    pub index: usize,
    #[serde(skip)]
    pub id: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub datatoken_address: Address,
    pub service_endpoint: String,
    /// Encrypted for the provider that serves it.
    pub files: String,
    /// Seconds for which an order is good; 0 is for ever.
    #[serde_as(as = "PickFirst<(_, DisplayFromStr)>")]
    pub timeout: u64,
    /// They hold besides the asset's.
    #[serde(default, deserialize_with = "credentials")]
    pub credentials: Credentials,
    #[serde(default)]
    compute: Value,
    #[serde(default)]
    consumer_parameters: Value,
    #[serde(default)]
    additional_information: Value,
}

fn credentials<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Credentials, D::Error> {
    Credentials::from_ddo(&Value::deserialize(deserializer)?)
        .ok_or_else(|| serde::de::Error::custom("they cannot be read"))
}

fn read<'a, T: Deserialize<'a>>(value: &'a Value, at: &str) -> Result<T, Malformed> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let path = format!("{at}.{}", error.path());
        Malformed(crate::text::printable(&format!("{}: {}", path.trim_matches('.'), error.inner()), 200))
    })
}

/// Ids are text, but some publishers write numbers.
fn id_of(service: &Value) -> Option<String> {
    let id = service.get("id")?;
    id.as_str().map(str::to_owned).or_else(|| id.as_u64().map(|number| number.to_string()))
}

impl Asset {
    /// The DDO must be that of `did`, and `did` that of its NFT: else it could set rules for somebody else's files.
    pub fn from_ddo(did: Did, ddo: Value) -> Result<Self, Malformed> {
        let head: Head = read(&ddo, "DDO")?;
        if head.id != did || Did::of(head.nft_address, head.chain_id) != did || head.nft.address != head.nft_address {
            return Err(Malformed("Its id does not belong to its NFT and chain.".into()));
        }
        Ok(Self {
            did,
            chain_id: head.chain_id,
            nft: head.nft_address,
            owner: head.nft.owner.as_str().and_then(|owner| owner.parse().ok()),
            listed_state: head.nft.state,
            is_algorithm: head.metadata.kind == "algorithm",
            credentials: Credentials::from_ddo(&head.credentials)
                .ok_or_else(|| Malformed("Its credentials cannot be read.".into()))?,
            ddo,
        })
    }

    /// Who sent the transaction that published the DDO. The NFT's owner proves nothing: anyone can be given one.
    pub fn publisher(&self) -> Option<Address> {
        self.ddo["event"]["from"].as_str()?.parse().ok()
    }

    fn services(&self) -> &[Value] {
        self.ddo["services"].as_array().map_or(&[], Vec::as_slice)
    }

    /// Each service is read by itself, so that a broken one does not take the others with it.
    pub fn service(&self, id: &str) -> Result<Option<Service>, Malformed> {
        let found = self.services().iter().enumerate().find(|(_, service)| id_of(service).as_deref() == Some(id));
        found.map(|(index, service)| Ok(Service { index, id: id.to_owned(), ..read(service, "service")? })).transpose()
    }

    /// Whether every service, and the rules of each, can be read.
    pub fn check_services(&self) -> Result<(), Malformed> {
        let unnamed = || Malformed("A service has no id.".into());
        self.services().iter().try_for_each(|entry| {
            let service = self.service(&id_of(entry).ok_or_else(unnamed)?)?.ok_or_else(unnamed)?;
            self.policy(&service).map(drop)
        })
    }

    pub fn service_id_at(&self, index: usize) -> Option<String> {
        id_of(self.services().get(index)?)
    }

    pub fn container(&self) -> Result<Container, ContainerFault> {
        Container::from_json(&self.ddo["metadata"]["algorithm"]["container"])
    }

    /// What goes into `algoCustomData.json`.
    pub fn algorithm_parameters(&self) -> Parameters {
        Parameters::from_ddo(&self.ddo["metadata"]["algorithm"]["consumerParameters"])
    }

    /// The owner's rules for computing on this service's files.
    pub fn policy(&self, service: &Service) -> Result<policy::Dataset, Malformed> {
        let credentials = self.credentials.clone();
        if !service.is_compute() {
            return Ok(policy::Dataset { credentials, trust: Trust::everything(), allow_network: true, private: None });
        }
        if !service.compute.is_object() {
            return Err(Malformed("Its compute service has no compute object.".into()));
        }
        let allow_network = service.compute["allowNetworkAccess"] == true;
        let output = output_policy::of_service(&self.ddo, service.index)
            .map_err(|cause| Malformed(format!("Its outputPolicy is invalid: {cause}.")))?;
        let private =
            Some(policy::Private { name: self.did.to_string(), owner: self.owner.unwrap_or_default(), output });
        Ok(policy::Dataset { credentials, trust: read(&service.compute, "service.compute")?, allow_network, private })
    }
}

impl Service {
    pub fn is_access(&self) -> bool {
        self.kind == "access"
    }

    pub fn is_compute(&self) -> bool {
        self.kind == "compute"
    }

    /// An object, which some publishing tools store as text.
    fn additional_information(&self) -> Value {
        let from_text = self.additional_information.as_str().and_then(|text| serde_json::from_str(text).ok());
        from_text.unwrap_or_else(|| self.additional_information.clone())
    }

    /// Whether its owner lets jobs use it with no order.
    pub fn allows_unpaid_use(&self) -> bool {
        self.additional_information()["allowFreeCompute"] == true
    }

    /// What goes to the origin as `userdata`.
    pub fn parameters(&self) -> Parameters {
        Parameters::from_ddo(&self.consumer_parameters)
    }
}
