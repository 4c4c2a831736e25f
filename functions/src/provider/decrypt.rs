//! `decrypt`: opens a DDO for an indexer, while its NFT's state allows that.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use divebell_shared::chain::Chain;
use divebell_shared::crypto::{Address, Hash, decode_hex};
use divebell_shared::ocean::document::Published;

use super::auth::Sender;
use super::{Params, asset};
use crate::error::{ApiError, Result};
use crate::{App, bounds};

pub(crate) async fn document(State(app): State<Arc<App>>, mut params: Params) -> Result<Response> {
    // An indexer of either dialect comes to whichever URL the NFT names.
    params.command = Some("decryptDDO");
    params.require(&["decrypterAddress", "chainId", "dataNftAddress", "nonce"])?;
    let (nft, chain_id) = (params.parsed("dataNftAddress")?, params.parsed("chainId")?);
    let transaction: Option<Hash> = params.optional("transactionId")?;
    if transaction.is_none() {
        params.require(&["encryptedDocument", "flags", "documentHash"])?;
    }
    let subject = if transaction.is_some() { "transactionId" } else { "dataNftAddress" };
    let sender = Sender::of(&app, &params, "decrypterAddress", &[subject, "decrypterAddress", "chainId"]).await?;
    let chain = asset::chain(&app, chain_id).await?;
    let decrypters = &app.settings.decrypters;
    if !decrypters.is_empty() && !decrypters.contains(&sender.address) {
        return Err(ApiError::forbidden("Decrypter not authorized"));
    }
    check_factory(chain, nft).await?;
    let published = match transaction {
        Some(transaction) => from_transaction(chain, transaction, nft).await?,
        None => from_params(&params).ok_or_else(|| ApiError::refused("Failed to convert input args to bytes."))?,
    };
    check_state(chain, nft).await?;

    let key = chain.key.clone();
    let opened = bounds::threads().run(move || published.open(&key, nft, chain_id));
    let plain = opened.await?.map_err(ApiError::refused)?;
    sender.spend(&app).await?;
    let headers = [(header::CONTENT_TYPE, "text/plain"), (header::X_CONTENT_TYPE_OPTIONS, "nosniff")];
    Ok((StatusCode::CREATED, headers, plain).into_response())
}

async fn check_factory(chain: &Chain, nft: Address) -> Result<()> {
    let unknown = || ApiError::not_set_up(format!("ADDRESS_FILE names no ERC721Factory for chain {}.", chain.id));
    if chain.is_from_factory(chain.factory.ok_or_else(unknown)?, nft).await? {
        return Ok(());
    }
    Err(ApiError::refused("Asset not deployed by the data NFT factory."))
}

async fn check_state(chain: &Chain, nft: Address) -> Result<()> {
    let state = chain.asset_state(nft).await?.filter(|state| state.is_known());
    let retirement = state.ok_or_else(|| ApiError::refused("Invalid MetadataState"))?.retirement();
    retirement.map_or(Ok(()), |reason| Err(ApiError::forbidden(reason)))
}

async fn from_transaction(chain: &Chain, transaction: Hash, nft: Address) -> Result<Published> {
    let published = chain.receipt(transaction).await?.and_then(|receipt| receipt.published(nft));
    published.ok_or_else(|| ApiError::refused("Failed to process transaction id."))
}

fn from_params(params: &Params) -> Option<Published> {
    Some(Published {
        flags: params.text("flags")?.parse().ok()?,
        data: decode_hex(&params.text("encryptedDocument")?)?,
        hash: params.text("documentHash")?.parse().ok()?,
    })
}
