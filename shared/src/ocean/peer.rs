//! Requests to another provider, for an asset that it serves and one of our jobs needs.

use serde::{Deserialize, Serialize};
use serde_json::json;
use url::Url;

use super::asset::Did;
use super::files::HttpFetch;
use super::nonce::Nonce;
use super::parameters::Values;
use crate::Secret;
use crate::crypto::{Address, Hash, Key, request_digest};
use crate::web::{self, under};

/// The key with which the catalog asks other providers to decrypt, and vouches for valid DDOs.
pub fn catalog_key(provider: &Key) -> Key {
    provider.derive_key("catalog")
}

/// The key that orders name as their consumer, and that downloads from other providers.
pub(crate) fn compute_key(provider: &Key) -> Key {
    provider.derive_key("compute")
}

/// The libp2p peer id of a key, by which Ocean's newer tools know a node.
pub fn node_id(key: &Key) -> String {
    // An identity multihash of 37 bytes, which are a protobuf of the key's type and its 33 bytes.
    const HEAD: [u8; 6] = [0x00, 0x25, 0x08, 0x02, 0x12, 0x21];
    cid::multibase::Base::Base58Btc.encode([&HEAD[..], &key.public()].concat())
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PeerService {
    endpoint: Url,
    did: Did,
    service_id: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PeerFile {
    pub service: PeerService,
    pub index: usize,
    pub order: Hash,
    pub userdata: Values,
    /// The compute key.
    pub key: Secret,
}

impl PeerService {
    /// `None` if the endpoint is no web address. Some DDOs give a route, which is cut back to the provider's root.
    pub fn new(endpoint: &str, did: Did, service_id: &str) -> Option<Self> {
        let mut endpoint = web::parse(endpoint)?;
        let root = endpoint.path().split("/api/").next().unwrap_or_default().to_owned();
        endpoint.set_path(&root);
        endpoint.set_query(None);
        Some(Self { endpoint, did, service_id: service_id.to_owned() })
    }

    fn request(&self, route: &str, query: &[(&str, String)]) -> HttpFetch {
        let mut url = under(&self.endpoint, &format!("api/services/{route}"));
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
        }
        HttpFetch::get(Secret::new(url))
    }

    fn target(&self, consumer: Address) -> Vec<(&'static str, String)> {
        vec![
            ("documentId", self.did.to_string()),
            ("serviceId", self.service_id.clone()),
            ("consumerAddress", consumer.to_string()),
        ]
    }

    pub fn initialize(&self, consumer: Address) -> HttpFetch {
        self.request("initialize", &self.target(consumer))
    }

    pub fn fileinfo(&self, checksum: bool) -> HttpFetch {
        let body = json!({"did": self.did, "serviceId": self.service_id, "checksum": checksum});
        HttpFetch { body: Some(Secret::new(body.to_string())), ..self.request("fileinfo", &[]) }
    }

    pub fn nonce(&self, address: Address) -> HttpFetch {
        self.request("nonce", &[("userAddress", address.to_string())])
    }
}

impl PeerFile {
    pub fn download(&self, key: &Key, nonce: Nonce) -> HttpFetch {
        let signature = key.sign(request_digest(format!("{}{nonce}", self.service.did)));
        let mut query = self.service.target(key.address());
        query.extend([
            ("transferTxId", self.order.to_string()),
            ("fileIndex", self.index.to_string()),
            ("nonce", nonce.to_string()),
            ("signature", signature.to_hex()),
        ]);
        query.extend((!self.userdata.is_empty()).then(|| ("userdata", json!(self.userdata).to_string())));
        self.service.request("download", &query)
    }
}
