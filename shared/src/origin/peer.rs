//! Downloads from another provider, as the compute environment that the order names.

use super::{Error, Opened, Origins};
use crate::Clock;
use crate::crypto::Key;
use crate::ocean::nonce::Nonce;
use crate::ocean::peer::PeerFile;
use crate::text::spelt;

/// All workers sign as one address, so two of them may pick the same nonce.
const NONCE_ROUNDS: u32 = 5;

impl Origins {
    pub async fn open_peer(&self, file: &PeerFile) -> Result<Opened, Error> {
        let key: Key = file.key.expose().parse().map_err(|_| Error::Malformed)?;
        let mut round = 0;
        loop {
            let answer = self.json(&file.service.nonce(key.address())).await?;
            let last = spelt(&answer["nonce"]);
            let nonce = last.parse().unwrap_or(Nonce::FIRST).next();
            // The signature is good at any provider. With a huge nonce in it, it would lock this address out of one.
            if nonce > Nonce::from(Clock::system().now().millis().saturating_mul(1_000_000)) {
                return Err(Error::Malformed);
            }
            round += 1;
            match self.open_http(&file.download(&key, nonce), None).await {
                Err(Error::Status(400)) if round < NONCE_ROUNDS => Clock::system().back_off(round + 3).await,
                result => return result,
            }
        }
    }
}
