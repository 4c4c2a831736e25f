//! Downloads from another provider, as the compute environment that the order names.

use super::{Error, FetchError, Opened, Origins};
use crate::Clock;
use crate::crypto::Key;
use crate::ocean::nonce::Nonce;
use crate::ocean::peer::PeerFile;
use crate::text::spelt;

/// All workers sign as one address, so two of them may pick the same nonce.
const NONCE_ROUNDS: u32 = 5;

impl Origins {
    /// The answer as the other provider sends it.
    pub async fn open_peer(&self, file: &PeerFile) -> Result<Opened, Error> {
        Ok(self.download(file).await?)
    }

    /// The file itself, as [`Self::read`] gives it.
    pub async fn read_peer(&self, file: &PeerFile) -> Result<Opened, FetchError> {
        self.download(file).await?.plain(None).await
    }

    async fn download(&self, file: &PeerFile) -> Result<Opened, FetchError> {
        let key: Key = file.key.expose().parse().map_err(|_| Error::Malformed)?;
        let mut round = 0;
        loop {
            let answer = self.read_json(&file.service.nonce(key.address())).await?;
            let last = spelt(&answer["nonce"]);
            let nonce = last.parse().unwrap_or(Nonce::FIRST).next();
            // The signature is good at any provider. With a huge nonce in it, it would lock this address out of one.
            if nonce > Nonce::from(Clock::system().now().millis().saturating_mul(1_000_000)) {
                return Err(Error::Malformed.into());
            }
            round += 1;
            match self.follow(&file.download(&key, nonce), None).await {
                Err(FetchError::Origin(Error::Status(400))) if round < NONCE_ROUNDS => {
                    Clock::system().back_off(round + 3).await
                }
                result => return result,
            }
        }
    }
}
