//! What every endpoint and queue consumer is given.

use std::sync::{Arc, OnceLock};

use divebell_shared::chain::{Chain, Chains};
use divebell_shared::crypto::{Address, Key};
use divebell_shared::ocean::files::Gateways;
use divebell_shared::orchestrator::{Disposition, Orchestrator};
use divebell_shared::origin::Origins;
use divebell_shared::queue::{Delivery, QueueName};
use divebell_shared::settings::{Error, Vars};
use divebell_shared::store::Store;
use divebell_shared::telemetry::Trace;
use divebell_shared::{Secret, Timestamp};
use url::Url;

use crate::intake;
use crate::settings::Settings;

/// It holds settings and clients only, so any number of instances can serve side by side.
pub struct App {
    pub(crate) orchestrator: Orchestrator,
    pub(crate) chains: Chains,
    pub(crate) origins: Origins,
    pub(crate) settings: Settings,
    /// The key that speaks for the provider as a whole, and that the keys for tokens are derived from.
    pub(crate) key: Key,
    /// Told to whoever submits a job.
    pub(crate) warning: OnceLock<&'static str>,
}

impl App {
    pub fn new(vars: &Vars, orchestrator: Orchestrator) -> Result<Arc<Self>, Error> {
        Ok(Arc::new(Self {
            chains: Chains::from_vars(vars)?,
            origins: Origins::from_vars(vars)?.with_vaults(orchestrator.vaults()),
            orchestrator,
            settings: Settings::from_vars(vars)?,
            key: vars.root_key()?.ok_or_else(|| Error::new("PROVIDER_PRIVATE_KEY", "it is not set"))?,
            warning: OnceLock::new(),
        }))
    }

    /// Adds a warning to the answer to every job that is submitted from now on. The first one stands.
    pub fn warn_submitters(&self, warning: &'static str) {
        self.warning.get_or_init(|| warning);
    }

    pub fn address(&self) -> Address {
        self.key.address()
    }

    /// What is off for want of a setting, for the operator to read at start.
    pub fn notices(&self) -> Vec<&'static str> {
        let settings = &self.settings;
        let notices = [
            (self.chains.is_empty(), "Ocean assets are off: NETWORK_URL is not set"),
            (settings.ipfs_gateway.is_none(), "files of type ipfs are off: IPFS_GATEWAY is not set"),
            (settings.arweave_gateway.is_none(), "files of type arweave are off: ARWEAVE_GATEWAY is not set"),
        ];
        notices.into_iter().filter_map(|(is_off, notice)| is_off.then_some(notice)).collect()
    }

    /// Handles one message from an evaluation, intake or dead-letter queue.
    pub async fn handle(&self, delivery: &Delivery) -> Disposition {
        match delivery.queue {
            QueueName::Intake => {
                let span = tracing::info_span!("intake", request = tracing::field::Empty);
                Trace::within(span, None, intake::handle(self, delivery)).await
            }
            QueueName::DeadLetters => self.orchestrator.handle_dead_letter(delivery).await,
            QueueName::Evaluations(_) | QueueName::Executions { .. } => {
                self.orchestrator.handle_evaluation_with(delivery, Some(self)).await
            }
        }
    }

    pub(crate) fn store(&self) -> &Store {
        &self.orchestrator.store
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.orchestrator.clock.now()
    }

    pub(crate) fn compute_key<'a>(&'a self, chain: &'a Chain) -> &'a Key {
        self.settings.compute_key.as_ref().unwrap_or(&chain.compute_key)
    }
}

impl Gateways for App {
    fn ipfs(&self) -> Option<&Url> {
        self.settings.ipfs_gateway.as_ref()
    }

    fn arweave(&self) -> Option<&Url> {
        self.settings.arweave_gateway.as_ref()
    }

    fn rpc_urls(&self, chain_id: u64) -> Option<Vec<Secret>> {
        self.chains.rpc_urls(chain_id)
    }
}
