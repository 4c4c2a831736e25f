//! An asset on one of our chains, and the checks that several routes make of it.

use std::fmt::Display;

use divebell_shared::chain::Amount;
use divebell_shared::chain::Chain;
use divebell_shared::crypto::{Address, Hash};
use divebell_shared::ocean::asset::{Asset, Did, Service};
use divebell_shared::ocean::fee::{Fee, Purpose};
use divebell_shared::ocean::files::{self, Fault, FileObject};
use divebell_shared::ocean::order::{self, Order};
use serde_json::{Value, json};

use crate::error::{ApiError, Result};
use crate::settings::allows;
use crate::{App, catalog};

pub(super) struct Listed<'a> {
    app: &'a App,
    pub(super) asset: Asset,
    pub(super) chain: &'a Chain,
}

/// What a compute fee buys.
pub(super) struct Booking<'a> {
    pub(super) environment: &'a str,
    pub(super) valid_until: u64,
    pub(super) amount: Amount,
}

pub(super) async fn chain(app: &App, id: u64) -> Result<&Chain> {
    app.chains.get(id).await?.ok_or_else(|| ApiError::refused(Fault::NoChain(id)))
}

impl<'a> Listed<'a> {
    pub(super) async fn find(app: &'a App, did: &str) -> Result<Option<Self>> {
        let Ok(did) = did.parse::<Did>() else { return Ok(None) };
        let Some(ddo) = catalog::ddo_in_force(app, did).await? else { return Ok(None) };
        let asset = Asset::from_ddo(did, ddo).map_err(ApiError::refused)?;
        Ok(Some(Self { app, chain: chain(app, asset.chain_id).await?, asset }))
    }

    pub(super) async fn resolve(app: &'a App, did: &str) -> Result<Self> {
        Self::find(app, did).await?.ok_or_else(|| ApiError::refused("Cannot resolve DID"))
    }

    pub(super) fn refusal(&self, text: impl Display) -> ApiError {
        ApiError::refused(format!("Provider {}: {text}", self.chain.name))
    }

    pub(super) fn service(&self, id: &str) -> Result<Service> {
        self.asset.service(id).map_err(|fault| self.refusal(fault))?.ok_or_else(|| self.refusal("Invalid serviceId."))
    }

    pub(super) fn service_for(&self, id: &str, consumer: Address) -> Result<Service> {
        let service = self.service(id)?;
        service.credentials.admit(consumer).map_err(|denial| self.refusal(self.denied(denial)))?;
        Ok(service)
    }

    pub(super) fn denied(&self, code: impl Display) -> String {
        format!("Error: Access to asset {} was denied with code: ConsumableCodes.{code}.", self.asset.did)
    }

    /// Why the asset may not be used now, or not by `consumer`.
    pub(super) async fn objection(&self, consumer: Option<Address>) -> Result<Option<String>> {
        Ok(if !self.chain.asset_state(self.asset.nft).await?.is_some_and(|state| state.is_consumable()) {
            Some("Asset is not consumable.".to_owned())
        } else if !self.asset.listed_state.is_consumable() {
            Some(self.denied("ASSET_DISABLED"))
        } else {
            consumer.and_then(|consumer| self.asset.credentials.admit(consumer).err()).map(|denial| self.denied(denial))
        })
    }

    pub(super) async fn check_consumable(&self, consumer: Address) -> Result<()> {
        self.objection(Some(consumer)).await?.map_or(Ok(()), |objection| Err(self.refusal(objection)))
    }

    /// Each is read only when it is needed, so that a broken one does not take the others with it.
    pub(super) fn files(&self, service: &Service) -> Result<Vec<Value>, Fault> {
        let unbound_ok = allows(&self.app.settings.unbound_assets, &self.asset.did);
        files::open_list(&self.asset, service, &self.chain.key, unbound_ok)
    }

    pub(super) fn object(&self, service: &Service, object: &Value) -> Result<FileObject, Fault> {
        FileObject::published(object, &self.asset, service, self.chain.key.address())
    }

    pub(super) fn file(&self, service: &Service, index: usize) -> Result<FileObject> {
        let files = self.files(service).map_err(|fault| self.refusal(fault))?;
        let file = files.get(index).ok_or_else(|| self.refusal(format!("No such fileIndex {index}")))?;
        self.object(service, file).map_err(|fault| self.refusal(fault))
    }

    /// An order for a service of ours.
    pub(super) async fn order(
        &self,
        service: &Service,
        transaction: Hash,
        user: Address,
    ) -> Result<Result<Order, order::Fault>> {
        Ok(self.chain.order(&self.asset, service, transaction, user, true, self.app.now()).await?)
    }

    /// What a client needs in order to order the service. Access alone is free.
    pub(super) fn quote(&self, service: &Service, booking: Option<Booking<'_>>) -> Result<Value> {
        let environment = booking.as_ref().map(|booking| booking.environment.to_owned());
        let purpose = Purpose::new(environment, self.app.now(), service.datatoken_address, service.id.clone());
        let (amount, valid_until) = booking.map(|booking| (booking.amount, booking.valid_until)).unwrap_or_default();
        let data = serde_json::to_vec(&purpose).map_err(std::io::Error::from)?;
        let fee = Fee { data, provider: self.chain.key.address(), token: self.chain.fee_token, amount, valid_until };
        Ok(json!({"datatoken": service.datatoken_address, "providerFee": fee.sign(&self.chain.key).to_json()}))
    }
}
