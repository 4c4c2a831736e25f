//! An asset's file objects, and the request that fetches each.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use url::Url;

use super::asset::{Asset, Service};
use super::parameters::Values;
use crate::Secret;
use crate::chain::{ContractCall, ViewFunction};
use crate::crypto::{Address, Key, decode_hex};
use crate::text::spelt;
use crate::vault::AssetFile;
use crate::web::{self, last_segment, under};

pub const MAX_FILES: usize = 1000;
const MAX_HEADERS: usize = 50;

/// No message repeats a value from the file object, which may be secret.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("Unable to get dataset files: they were not encrypted for this provider.")]
    NotOurs,
    #[error("Unable to get dataset files: {0}")]
    List(&'static str),
    #[error("malformed service files, missing required keys.")]
    MissingKeys,
    #[error("Unsafe method. Only GET and POST are allowed.")]
    UnsafeMethod,
    #[error("Unsupported type. The types are url, ipfs, arweave, graphql and smartcontract.")]
    UnsupportedType,
    #[error("malformed file object. {0}")]
    Malformed(&'static str),
    #[error("missing graphql endpoint")]
    NoGraphqlEndpoint,
    #[error("missing graphql query")]
    NoGraphqlQuery,
    #[error(transparent)]
    Call(#[from] crate::chain::CallFault),
    /// The operator's to mend, not the caller's.
    #[error("Files of type {kind} are off on this provider: {setting} is not set.")]
    NoGateway { kind: &'static str, setting: &'static str },
    #[error("Unconfigured chain_id {0}.")]
    NoChain(u64),
}

/// How to get a file's bytes. It needs no settings, so a worker can carry it out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Fetch {
    Http(HttpFetch),
    Call(Box<ContractCall>),
    Vault(AssetFile),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct HttpFetch {
    pub url: Secret,
    pub headers: Vec<(String, Secret)>,
    /// JSON, which makes the request a POST. Empty for a POST with no body.
    pub body: Option<Secret>,
    /// The operator chose the host, so the address guard applies only once a redirect leaves it.
    pub operators_host: bool,
}

impl HttpFetch {
    pub fn get(url: Secret) -> Self {
        Self { url, headers: Vec::new(), body: None, operators_host: false }
    }
}

/// What the operator has set up for the file types that need it.
pub trait Gateways {
    fn ipfs(&self) -> Option<&Url>;
    fn arweave(&self) -> Option<&Url>;
    fn rpc_urls(&self, chain_id: u64) -> Option<Vec<Secret>>;
}

/// It has no `Debug`, because it is the secret.
#[derive(Clone)]
pub struct FileObject {
    headers: Vec<(String, Secret)>,
    location: Location,
}

#[derive(Clone)]
enum Location {
    Url { url: Url, post: bool },
    Ipfs(String),
    Arweave(String),
    Graphql { url: Url, query: String },
    Contract { chain_id: u64, address: Address, function: ViewFunction },
    Vault(AssetFile),
}

impl FileObject {
    pub const TYPES: [&str; 5] = ["url", "ipfs", "arweave", "graphql", "smartcontract"];

    pub fn from_json(object: &Value) -> Result<Self, Fault> {
        let text = |name: &str| object[name].as_str().map(str::trim).filter(|text| !text.is_empty());
        let location = match text("type").ok_or(Fault::MissingKeys)? {
            "url" => {
                let post = match text("method").unwrap_or("get").to_ascii_lowercase().as_str() {
                    "get" => false,
                    "post" => true,
                    _ => return Err(Fault::UnsafeMethod),
                };
                Location::Url { url: web_url(text("url").ok_or(Fault::MissingKeys)?)?, post }
            }
            "ipfs" => Location::Ipfs(content_path(text("hash").ok_or(Fault::MissingKeys)?)?),
            "arweave" => Location::Arweave(content_path(text("transactionId").ok_or(Fault::MissingKeys)?)?),
            "graphql" => Location::Graphql {
                url: web_url(text("url").ok_or(Fault::NoGraphqlEndpoint)?)?,
                query: text("query").ok_or(Fault::NoGraphqlQuery)?.to_owned(),
            },
            "smartcontract" => Location::Contract {
                chain_id: object["chainId"]
                    .as_u64()
                    .or_else(|| text("chainId")?.parse().ok())
                    .ok_or(Fault::MissingKeys)?,
                address: text("address")
                    .ok_or(Fault::MissingKeys)?
                    .parse()
                    .map_err(|_| Fault::Malformed("address is not an address."))?,
                function: ViewFunction::from_abi(&object["abi"])?,
            },
            _ => return Err(Fault::UnsupportedType),
        };
        Ok(Self { headers: headers(&object["headers"])?, location })
    }

    /// One of an asset's own, which may also be a file in a vault of its publisher's.
    pub fn published(object: &Value, asset: &Asset, service: &Service, provider: Address) -> Result<Self, Fault> {
        if object["type"] != "vault" {
            return Self::from_json(object);
        }
        let text = |name: &str| object[name].as_str().ok_or(Fault::MissingKeys);
        let publisher = asset.publisher();
        let file = AssetFile {
            vault: text("vault")?.parse().map_err(|_| Fault::Malformed("vault is not a vault's name."))?,
            cid: text("cid")?.parse().map_err(|_| Fault::Malformed("cid is not a CID."))?,
            publisher,
            is_published_by_provider: publisher == Some(provider),
            is_compute_only: service.is_compute(),
        };
        Ok(Self { headers: Vec::new(), location: Location::Vault(file) })
    }

    pub fn kind(&self) -> &'static str {
        match self.location {
            Location::Url { .. } => "url",
            Location::Ipfs(_) => "ipfs",
            Location::Arweave(_) => "arweave",
            Location::Graphql { .. } => "graphql",
            Location::Contract { .. } => "smartcontract",
            Location::Vault(_) => "vault",
        }
    }

    /// The last part of a URL's path. The other types have no name but their address, which is the secret.
    pub fn name(&self) -> Option<String> {
        match &self.location {
            Location::Url { url, .. } => last_segment(url),
            // The vault announces the real one.
            Location::Vault(_) => Some("file".into()),
            _ => None,
        }
    }

    pub fn fetch(&self, userdata: &Values, gateways: &impl Gateways) -> Result<Fetch, Fault> {
        let http = |url: Url, body: Option<String>, operators_host| {
            let (url, headers) = (Secret::new(url), self.headers.clone());
            Fetch::Http(HttpFetch { url, headers, body: body.map(Secret::new), operators_host })
        };
        let gateway = |base: Option<&Url>, kind, setting, path: &str| {
            Ok(http(with_query(under(base.ok_or(Fault::NoGateway { kind, setting })?, path), userdata), None, true))
        };
        match &self.location {
            Location::Url { url, post: false } => Ok(http(with_query(url.clone(), userdata), None, false)),
            Location::Url { url, post: true } if userdata.is_empty() => {
                Ok(http(url.clone(), Some(String::new()), false))
            }
            Location::Url { url, post: true } => Ok(http(url.clone(), Some(json!(userdata).to_string()), false)),
            Location::Ipfs(hash) => gateway(gateways.ipfs(), "ipfs", "IPFS_GATEWAY", &format!("ipfs/{hash}")),
            Location::Arweave(id) => gateway(gateways.arweave(), "arweave", "ARWEAVE_GATEWAY", id),
            Location::Graphql { url, query } => {
                Ok(http(url.clone(), Some(json!({"query": query, "variables": userdata}).to_string()), false))
            }
            Location::Vault(file) => Ok(Fetch::Vault(file.clone())),
            Location::Contract { chain_id, address, function } => {
                let rpc_urls = gateways.rpc_urls(*chain_id).ok_or(Fault::NoChain(*chain_id))?;
                Ok(Fetch::Call(Box::new(function.call(rpc_urls, *address, userdata)?)))
            }
        }
    }
}

/// Decrypts a service's `files`. They must name the asset's NFT and the service's datatoken, or anyone could paste
/// them into a DDO with other rules. `unbound_ok` admits the bare list of DDO version 4.0.0, which names neither.
pub fn open_list(asset: &Asset, service: &Service, key: &Key, unbound_ok: bool) -> Result<Vec<Value>, Fault> {
    let plain = decode_hex(&service.files).and_then(|ciphertext| key.decrypt(&ciphertext)).ok_or(Fault::NotOurs)?;
    let mut document: Value = crate::json::parse(&plain, crate::json::MAX_VALUES)
        .map_err(|_| Fault::List("Error decrypting service files."))?;
    if document.is_array() && !unbound_ok {
        return Err(Fault::List(
            "they are bound to no NFT. Publish them again, or list the DID in DIVEBELL_UNBOUND_ASSETS.",
        ));
    }
    if let Value::Object(bound) = &mut document {
        let names =
            |field, expected| bound.get(field).and_then(Value::as_str).is_some_and(|text| text.parse() == Ok(expected));
        if !names("datatokenAddress", service.datatoken_address) {
            return Err(Fault::List("Mismatch of datatoken."));
        }
        if !names("nftAddress", asset.nft) {
            return Err(Fault::List("Mismatch of dataNft."));
        }
        document = bound.remove("files").unwrap_or_default();
    }
    match document {
        Value::Array(files) if files.len() <= MAX_FILES => Ok(files),
        Value::Array(_) => Err(Fault::List("a service may have at most 1000 files.")),
        _ => Err(Fault::List("Expected a files list.")),
    }
}

fn web_url(text: &str) -> Result<Url, Fault> {
    web::parse(text).ok_or(Fault::Malformed("url is not an http or https URL."))
}

/// A content id, perhaps with a path inside it. It must not be able to leave the gateway, or its folder there.
pub(crate) fn content_path(text: &str) -> Result<String, Fault> {
    let mut parts = text.split('/');
    let is_id =
        |id: &str| !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    let is_name = |part: &str| !matches!(part, "." | "..") && !part.contains(char::is_control);
    if parts.next().is_some_and(is_id) && parts.all(is_name) && text.len() <= 1024 {
        return Ok(text.to_owned());
    }
    Err(Fault::Malformed("hash or transactionId is not a content id."))
}

fn with_query(mut url: Url, userdata: &Values) -> Url {
    for (name, value) in userdata {
        // A list repeats its name, as it does in the reference.
        for value in value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice) {
            match value {
                Value::Null => continue,
                Value::String(text) => url.query_pairs_mut().append_pair(name, text),
                other => url.query_pairs_mut().append_pair(name, &other.to_string()),
            };
        }
    }
    url
}

/// An object, or a list of them as Ocean's docs show.
fn headers(value: &Value) -> Result<Vec<(String, Secret)>, Fault> {
    let objects = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let header = |(name, value): (&String, &Value)| {
        let value = spelt(value);
        let is_valid = http::HeaderName::try_from(name).is_ok() && http::HeaderValue::try_from(&value).is_ok();
        is_valid.then(|| (name.to_ascii_lowercase(), Secret::new(value)))
    };
    let all: Option<Vec<_>> = objects.iter().filter_map(Value::as_object).flatten().map(header).collect();
    all.filter(|all| all.len() <= MAX_HEADERS).ok_or(Fault::Malformed("headers must be at most 50 valid HTTP headers."))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    struct Local(Url);

    impl Gateways for Local {
        fn ipfs(&self) -> Option<&Url> {
            Some(&self.0)
        }

        fn arweave(&self) -> Option<&Url> {
            None
        }

        fn rpc_urls(&self, _: u64) -> Option<Vec<Secret>> {
            None
        }
    }

    fn url_of(object: Value, userdata: Value) -> Result<String, Fault> {
        let gateways = Local("http://gateway.test/base/".parse().unwrap());
        match FileObject::from_json(&object)?.fetch(userdata.as_object().unwrap(), &gateways)? {
            Fetch::Http(http) => Ok(http.url.expose().to_owned()),
            Fetch::Call(_) | Fetch::Vault(_) => panic!("not a URL"),
        }
    }

    #[test]
    fn userdata_stays_text_in_the_query() {
        let url = url_of(json!({"type": "url", "url": "http://a.test/f?k=1"}), json!({"q": "a&k=2#", "n": [0, false]}));
        assert_eq!(url.unwrap(), "http://a.test/f?k=1&n=0&n=false&q=a%26k%3D2%23");
    }

    #[test]
    fn a_missing_gateway_is_named() {
        let fault = url_of(json!({"type": "arweave", "transactionId": "abc"}), json!({})).unwrap_err();
        assert_eq!(fault.to_string(), "Files of type arweave are off on this provider: ARWEAVE_GATEWAY is not set.");
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn hole_14_a_hash_cannot_leave_the_gateway(hash in r"(http://b\.test|Qm|/|\.|%2e|\\|\?|#|@|\t){1,7}") {
            if let Ok(url) = url_of(json!({"type": "ipfs", "hash": hash}), json!({})) {
                let url = Url::parse(&url)?;
                prop_assert!(url.as_str().starts_with("http://gateway.test/base/ipfs/Qm"), "{url}");
                prop_assert_eq!((url.query(), url.fragment()), (None, None));
            }
        }
    }
}
