//! What makes a credential single-use: nonces, spent signatures and revoked tokens.

use serde::{Deserialize, Serialize};

use super::table::{Guard, Item};
use super::{Error, Store, decode, encode, keys};
use crate::Timestamp;
use crate::crypto::{Address, Hash};
use crate::job::JobId;
use crate::ocean::nonce::Nonce;
use crate::ocean::token::Claims;

/// A copy of a request is known for one by its request id, which is kept for 30 days.
const COPIES_FOR: std::time::Duration = std::time::Duration::from_hours(29 * 24);

#[derive(Serialize, Deserialize)]
struct SignatureUse {
    /// The digest of the request, if a copy of that may come.
    request: Option<String>,
    at: Timestamp,
}

impl Store {
    /// Spends, for good, a signature that a queue would take whatever its nonce. `id` names what was signed.
    ///
    /// False if it has been spent, unless that was lately and on a request with this same digest.
    pub async fn use_signature(
        &self,
        owner: Address,
        id: &str,
        request: Option<&str>,
        now: Timestamp,
    ) -> Result<bool, Error> {
        let key = keys::signature_use(owner, id);
        let this = SignatureUse { request: request.map(str::to_owned), at: now };
        if self.put(encode(key.clone(), &this)?, Guard::Absent).await? {
            return Ok(true);
        }
        let first: Option<SignatureUse> = self.read(key).await?;
        let is_copy = |first: SignatureUse| first.request == this.request && now < first.at + COPIES_FOR;
        Ok(request.is_some() && first.is_some_and(is_copy))
    }

    /// Whether [`Self::spend_signature`] has taken this digest.
    pub async fn is_signature_spent(&self, job: JobId, digest: Hash) -> Result<bool, Error> {
        Ok(self.item(keys::spent_signature(job, digest)).await?.is_some())
    }

    /// The last nonce that the address spent.
    pub async fn nonce(&self, address: Address) -> Result<Option<Nonce>, Error> {
        self.item(keys::nonce(address)).await?.as_ref().map(decode).transpose()
    }

    /// One conditional write. False if this nonce, or a higher one, has been spent.
    pub async fn spend_nonce(&self, address: Address, nonce: &Nonce) -> Result<bool, Error> {
        self.put(encode(keys::nonce(address), nonce)?, Guard::Below).await
    }

    /// False if a message with this digest has already been honoured for the job.
    pub async fn spend_signature(&self, job: JobId, digest: Hash) -> Result<bool, Error> {
        self.put(encode(keys::spent_signature(job, digest), &())?, Guard::Absent).await
    }

    /// False if this signed request, which is good until `expires`, has already been honoured.
    pub async fn spend_request(&self, owner: Address, digest: Hash, expires: Timestamp) -> Result<bool, Error> {
        let item = encode(keys::spent_request(owner, digest), &())?;
        self.put(Item { expires: Some(expires), ..item }, Guard::Absent).await
    }

    pub async fn revoke_token(&self, token: &Claims) -> Result<(), Error> {
        let item = encode(keys::revoked_token(token.address, &token.id), &())?;
        self.put(Item { expires: Some(token.expires_at()), ..item }, Guard::None).await.map(drop)
    }

    pub async fn is_revoked(&self, token: &Claims) -> Result<bool, Error> {
        Ok(self.item(keys::revoked_token(token.address, &token.id)).await?.is_some())
    }
}
