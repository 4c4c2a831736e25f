//! The operator's settings for the HTTP APIs.

use std::str::FromStr;
use std::time::Duration;

use divebell_shared::crypto::{Address, Key};
use divebell_shared::ipfs::IpfsNode;
use divebell_shared::job::parse_bytes;
use divebell_shared::ocean::asset::Did;
use divebell_shared::settings::{Error, PerChain, Vars, parse};
use url::Url;

/// Where proofs of delivery go.
pub(crate) enum Proofs {
    Off,
    Http(Url),
    Chain,
}

/// An entry of an allow-list: one value, or `*`.
pub(crate) enum Allowed<T> {
    All,
    One(T),
}

impl<T: FromStr> FromStr for Allowed<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        if text == "*" { Ok(Self::All) } else { text.parse().map(Self::One) }
    }
}

pub(crate) fn allows<T: PartialEq>(list: &[Allowed<T>], value: &T) -> bool {
    list.iter().any(|entry| match entry {
        Allowed::All => true,
        Allowed::One(listed) => listed == value,
    })
}

pub(crate) struct Settings {
    pub(crate) aquarius: Option<Url>,
    pub(crate) ipfs_gateway: Option<Url>,
    pub(crate) arweave_gateway: Option<Url>,
    pub(crate) max_checksum_bytes: u64,
    pub(crate) probe_tries: u32,
    /// Empty is everyone.
    pub(crate) decrypters: Vec<Address>,
    pub(crate) rbac: Option<Url>,
    pub(crate) is_private: bool,
    pub(crate) proofs: Proofs,
    pub(crate) unbound_assets: Vec<Allowed<Did>>,
    pub(crate) compute_key: Option<Key>,
    pub(crate) submitters: Vec<Allowed<Address>>,
    pub(crate) operators: Vec<Address>,
    /// The largest file that this process can send. `None` is any.
    pub(crate) max_response_bytes: Option<u64>,
    pub(crate) relay: Option<Url>,
    pub(crate) vault_owners: Vec<Allowed<Address>>,
    /// Basin's way, in which anyone may make a vault for any address.
    pub(crate) unsigned_vaults: bool,
    pub(crate) ipfs: Option<IpfsNode>,
    pub(crate) follow_every: Duration,
    pub(crate) start_blocks: PerChain<u64>,
    pub(crate) bridges: PerChain<Address>,
    pub(crate) bridge_requesters: Vec<Allowed<Address>>,
    pub(crate) bridge_environment: Option<String>,
    /// How long one of our transactions may wait at one price.
    pub(crate) reprice_after: Duration,
    /// This provider's own address, for the assets that it makes of results. `None` makes none.
    pub(crate) publish_url: Option<Url>,
}

impl Settings {
    /// Whether the operator has named this address. A `*` names nobody, since keys cost nothing.
    pub(crate) fn names(&self, address: Address) -> bool {
        let is_named = |entry: &Allowed<Address>| matches!(entry, Allowed::One(listed) if *listed == address);
        self.operators.contains(&address) || self.submitters.iter().chain(&self.vault_owners).any(is_named)
    }

    pub(crate) fn from_vars(vars: &Vars) -> Result<Self, Error> {
        let proofs = match vars.url("USE_HTTP_PROOF")? {
            Some(url) => Proofs::Http(url),
            None if is_on(vars, "USE_CHAIN_PROOF") => Proofs::Chain,
            None => Proofs::Off,
        };
        let size = |text: &str| parse_bytes(text).ok_or_else(|| "expected a size such as 200MB".into());
        Ok(Self {
            aquarius: vars.url("AQUARIUS_URL")?,
            ipfs_gateway: vars.url("IPFS_GATEWAY")?,
            arweave_gateway: vars.url("ARWEAVE_GATEWAY")?,
            max_checksum_bytes: vars.number("MAX_CHECKSUM_LENGTH", 0..=u64::MAX)?.unwrap_or(5 << 20),
            probe_tries: vars.number("REQUEST_RETRIES", 0..=10)?.unwrap_or(1).max(1),
            decrypters: vars.list("AUTHORIZED_DECRYPTERS")?.unwrap_or_default(),
            rbac: vars.url("RBAC_SERVER_URL")?,
            is_private: is_on(vars, "PRIVATE_PROVIDER"),
            proofs,
            unbound_assets: vars.list("DIVEBELL_UNBOUND_ASSETS")?.unwrap_or_default(),
            compute_key: vars.read("DIVEBELL_COMPUTE_PRIVATE_KEY", parse)?,
            submitters: vars.list("DIVEBELL_SUBMITTERS")?.unwrap_or_default(),
            operators: vars.list("DIVEBELL_OPERATORS")?.unwrap_or_default(),
            max_response_bytes: vars.read("DIVEBELL_MAX_RESPONSE_SIZE", size)?,
            relay: vars.url("DIVEBELL_RELAY_URL")?,
            vault_owners: vars.list("DIVEBELL_VAULT_OWNERS")?.unwrap_or_default(),
            unsigned_vaults: vars.flag("DIVEBELL_UNSIGNED_VAULTS")?.unwrap_or_default(),
            ipfs: IpfsNode::from_vars(vars)?,
            follow_every: Duration::from_secs(vars.number("DIVEBELL_FOLLOW_SECONDS", 1..=86_400)?.unwrap_or(5)),
            start_blocks: vars.per_chain("DIVEBELL_START_BLOCK", parse)?,
            bridges: vars.per_chain("DIVEBELL_BRIDGE", parse)?,
            bridge_requesters: vars.list("DIVEBELL_BRIDGE_REQUESTERS")?.unwrap_or_else(|| vec![Allowed::All]),
            bridge_environment: vars.text("DIVEBELL_BRIDGE_ENVIRONMENT").map(str::to_owned),
            reprice_after: Duration::from_secs(vars.number("DIVEBELL_REPRICE_SECONDS", 1..=86_400)?.unwrap_or(60)),
            publish_url: vars.url("DIVEBELL_PUBLISH_URL")?,
        })
    }
}

/// The reference takes any text for yes. Here a plain no means no.
fn is_on(vars: &Vars, name: &'static str) -> bool {
    vars.flag(name).unwrap_or(Some(true)).unwrap_or_default()
}
