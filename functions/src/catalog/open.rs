//! From a metadata event to a valid DDO. One that is encrypted for another provider is asked of that provider.

use std::time::Duration;

use divebell_shared::Secret;
use divebell_shared::chain::Chain;
use divebell_shared::crypto::{Address, request_digest};
use divebell_shared::ocean::asset::Did;
use divebell_shared::ocean::ddo::{self, MAX_LISTED_BYTES};
use divebell_shared::ocean::document::{Fault, Publication, Published};
use divebell_shared::ocean::files::{Fetch, HttpFetch};
use divebell_shared::ocean::peer::catalog_key;
use divebell_shared::origin::{self, read_limited};
use divebell_shared::store::DdoFault;
use divebell_shared::text::printable;
use divebell_shared::web::under;
use serde_json::{Value, json};

use crate::App;
use crate::error::Result;

const PEER_TIMEOUT: Duration = Duration::from_secs(5);

/// The inner error is the DDO's fault, or its provider's.
pub(super) async fn ddo(
    app: &App,
    chain: &Chain,
    nft: Address,
    publication: &Publication,
) -> Result<Result<Value, DdoFault>> {
    let fault = |reason: &dyn std::fmt::Display, is_transient| {
        Ok(Err(DdoFault {
            transaction: publication.transaction,
            reason: printable(&reason.to_string(), 1000),
            is_transient,
        }))
    };
    let open = |published: Published| {
        let (key, chain_id) = (chain.key.clone(), chain.id);
        crate::bounds::threads().run(move || published.open(&key, nft, chain_id))
    };
    let mut opened = open(publication.document.clone()).await?;
    if opened == Err(Fault::Decrypt) {
        let data = match ask_provider(app, chain, nft, publication).await? {
            Ok(plain) => plain,
            // Providers answer 400 for a nonce that another request overtook, too.
            Err(error) => {
                let is_transient = error.is_transient() || error == origin::Error::Status(400);
                return fault(&format!("Its provider did not decrypt it: {error}."), is_transient);
            }
        };
        opened = open(Published { flags: 0, data, hash: publication.document.hash }).await?;
    }
    let plain = match opened {
        Ok(plain) if plain.len() > MAX_LISTED_BYTES => return fault(&"It is above the limit of 300 KiB.", false),
        Ok(plain) => plain,
        Err(error) => return fault(&error, false),
    };
    // A number such as 1e9 grows when it is written again.
    let fits = |ddo: &Value| ddo.is_object() && ddo.to_string().len() <= MAX_LISTED_BYTES && depth(ddo) <= MAX_DEPTH;
    let Some(ddo) = serde_json::from_slice(&plain).ok().filter(fits) else {
        return fault(&format!("It is not a JSON object of at most 300 KiB and {MAX_DEPTH} levels."), false);
    };
    match ddo::check(&ddo) {
        Ok(did) if did == Did::of(nft, chain.id) => Ok(Ok(ddo)),
        Ok(_) => fault(&Fault::OtherNft, false),
        Err(faults) => {
            fault(&faults.iter().map(|(field, why)| format!("{field} {why}")).collect::<Vec<_>>().join("; "), false)
        }
    }
}

/// It is read again inside other documents, and the JSON reader stops at 128 levels.
const MAX_DEPTH: usize = 64;

fn depth(value: &Value) -> usize {
    let inner =
        value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|map| map.values()));
    1 + inner.map(depth).max().unwrap_or(0)
}

async fn ask_provider(
    app: &App,
    chain: &Chain,
    nft: Address,
    publication: &Publication,
) -> Result<Result<Vec<u8>, origin::Error>> {
    let Ok(provider) = publication.decryptor_url.parse() else { return Ok(Err(origin::Error::BadUrl)) };
    let (key, transaction) = (catalog_key(&app.key), publication.transaction);
    // Nanoseconds, as Aquarius sends.
    let nonce = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos().to_string();
    let signature = key.sign(request_digest(format!("{transaction}{}{}{nonce}", key.address(), chain.id)));
    let body = json!({
        "transactionId": transaction,
        "chainId": chain.id,
        "decrypterAddress": key.address(),
        "dataNftAddress": nft,
        "signature": signature.with_bare_v().to_hex(),
        "nonce": nonce,
    });
    let url = Secret::new(under(&provider, "api/services/decrypt"));
    let fetch = HttpFetch { body: Some(Secret::new(body.to_string())), ..HttpFetch::get(url) };
    let ask = async { read_limited(app.origins.read(&Fetch::Http(fetch)).await?.body, MAX_LISTED_BYTES).await };
    Ok(tokio::time::timeout(PEER_TIMEOUT, ask).await.unwrap_or(Err(origin::Error::TimedOut(PEER_TIMEOUT.as_secs()))))
}
