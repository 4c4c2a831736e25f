//! The published assets that a compute request names, checked as far as can be done without their orders.

use std::fmt::Display;

use divebell_shared::crypto::{Address, Hash};
use divebell_shared::job::Source;
use divebell_shared::ocean::asset::Service;
use divebell_shared::ocean::files::{Fault, Fetch, FileObject, MAX_FILES};
use divebell_shared::ocean::order::{self, Order};
use divebell_shared::ocean::parameters::{self, Parameters, Values};
use divebell_shared::ocean::peer::{PeerFile, PeerService};
use divebell_shared::{origin, policy};
use serde_json::Value;

use super::free::is_own_file;
use crate::App;
use crate::error::{ApiError, Result};
use crate::provider::asset::Listed;
use crate::provider::params::{object_of, text_of};

const MAX_DATASETS: usize = 50;
/// What errors call the algorithm.
pub(super) const ALGORITHM: &str = "algorithm";

/// Who asks, and how far along they are.
#[derive(Clone, Copy)]
pub(super) struct Asking<'a> {
    pub(super) app: &'a App,
    pub(super) consumer: Address,
    pub(super) stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// It comes before the orders, and often before the consumer's parameters.
    Quote,
    Paid,
    /// The run costs nothing, and an asset needs an order only if its owner says so.
    Free,
}

pub(super) enum Files {
    Ours(Vec<FileObject>),
    /// They were encrypted for the provider that the service names.
    Peer(PeerService),
}

pub(super) struct Input<'a> {
    /// What errors call it.
    pub(super) name: String,
    pub(super) listed: Listed<'a>,
    pub(super) service: Service,
    pub(super) transaction: Option<Hash>,
    pub(super) files: Files,
    pub(super) userdata: Values,
}

pub(super) struct Dataset<'a> {
    pub(super) input: Input<'a>,
    pub(super) policy: policy::Dataset,
}

impl<'a> Asking<'a> {
    pub(super) fn fill(self, declared: &Parameters, given: &Values) -> Result<Values, parameters::Fault> {
        if self.stage == Stage::Quote { declared.preview(given) } else { declared.resolve(given) }
    }

    /// ocean.py asks for a quote in the environment's name, which is on nobody's allow list.
    pub(super) fn credential(self, listed: &Listed<'_>) -> Option<Address> {
        let is_environment = || self.consumer == self.app.compute_key(listed.chain).address();
        (self.stage != Stage::Quote || !is_environment()).then_some(self.consumer)
    }

    /// `listed` is the asset that `item` names.
    pub(super) fn input(self, name: String, listed: Listed<'a>, item: &Value) -> Result<Input<'a>> {
        let fault = |field: &str, code: &dyn Display| ApiError::resource(format!("{name}.{field}"), code);
        let id = text_of(&item["serviceId"]).ok_or_else(|| fault("serviceId", &"missing"))?;
        let service = listed.asset.service(&id).map_err(|malformed| fault("serviceId", &malformed))?;
        let service = service.ok_or_else(|| fault("serviceId", &"not_found"))?;
        if !service.is_access() && !service.is_compute() {
            return Err(fault("serviceId", &"service_not_access_compute"));
        }
        if let Some(denial) = self.credential(&listed).and_then(|consumer| service.credentials.admit(consumer).err()) {
            return Err(ApiError::resource(&name, listed.denied(denial)));
        }
        let transaction = match text_of(&item["transferTxId"]) {
            Some(text) => Some(text.parse().map_err(|cause| fault("transferTxId", &"invalid").because(cause))?),
            None if self.stage == Stage::Paid => return Err(fault("transferTxId", &"missing")),
            None => None,
        };
        let given = object_of(item.get("userdata").unwrap_or(&item["algouserdata"]));
        let given = given.ok_or_else(|| fault("userdata", &"invalid").because("expected a JSON object"))?;
        let userdata = self.fill(&service.parameters(), &given).map_err(|cause| fault("userdata", &cause))?;
        let unavailable = |cause: Fault| ApiError::resource(&name, "file_unavailable").because(cause);
        let files = match listed.files(&service) {
            Ok(files) => Files::Ours(
                files
                    .iter()
                    .map(|file| listed.object(&service, file))
                    .collect::<Result<_, _>>()
                    .map_err(unavailable)?,
            ),
            Err(Fault::NotOurs) if service.is_compute() => {
                return Err(fault("serviceId", &"compute_services_not_in_same_provider"));
            }
            Err(Fault::NotOurs) => {
                let peer = PeerService::new(&service.service_endpoint, listed.asset.did, &service.id);
                Files::Peer(peer.ok_or_else(|| unavailable(Fault::NotOurs))?)
            }
            Err(cause) => return Err(unavailable(cause)),
        };
        Ok(Input { name, listed, service, transaction, files, userdata })
    }

    pub(super) async fn datasets(self, items: &[Value], algorithm: &policy::Algorithm) -> Result<Vec<Dataset<'a>>> {
        if items.len() > MAX_DATASETS {
            return Err(ApiError::resource("datasets", "too_many").because(format!("the limit is {MAX_DATASETS}")));
        }
        let published = items.iter().enumerate().filter(|(_, item)| self.stage != Stage::Free || !is_own_file(item));
        let checks: Vec<_> = published.map(|(index, item)| self.dataset(index, item, algorithm)).collect();
        // All at once, but the first in the list that is at fault is the one to be named.
        let datasets: Vec<Dataset<'_>> = futures::future::join_all(checks).await.into_iter().collect::<Result<_>>()?;
        let mut seen = std::collections::BTreeSet::new();
        if let Some(repeat) = datasets.iter().find(|dataset| !seen.insert(dataset.input.listed.asset.did)) {
            return Err(ApiError::resource(format!("{}.documentId", repeat.input.name), "duplicate"));
        }
        let consumer = datasets.first().and_then(|first| self.credential(&first.input.listed));
        let policies: Vec<_> = datasets.iter().map(|dataset| dataset.policy.clone()).collect();
        self.app.orchestrator.check_terms(consumer, &policies).await?.map_err(ApiError::refused)?;
        Ok(datasets)
    }

    async fn dataset(self, index: usize, item: &Value, algorithm: &policy::Algorithm) -> Result<Dataset<'a>> {
        let name = if index == 0 { "dataset".to_owned() } else { format!("datasets[{index}]") };
        let fault = |code| ApiError::resource(format!("{name}.documentId"), code);
        let did = text_of(&item["documentId"]).ok_or_else(|| fault("missing"))?;
        let listed = Listed::find(self.app, &did).await?.ok_or_else(|| fault("did_not_found"))?;
        if let Some(objection) = listed.objection(self.credential(&listed)).await? {
            return Err(ApiError::resource(name, objection));
        }
        let input = self.input(name, listed, item)?;
        if index == 0 && self.stage != Stage::Free && !input.service.is_compute() {
            return Err(ApiError::resource("dataset.serviceId", "main_service_compute"));
        }
        let policy =
            input.listed.asset.policy(&input.service).map_err(|cause| ApiError::resource(&input.name, cause))?;
        let verdict = policy.trust.admit(algorithm, self.app.orchestrator.config.empty_trust);
        verdict.map_err(|denial| ApiError::resource(&input.name, denial))?;
        Ok(Dataset { input, policy })
    }
}

impl Input<'_> {
    pub(super) fn is_ours(&self) -> bool {
        matches!(self.files, Files::Ours(_))
    }

    pub(super) fn is_algorithm(&self) -> bool {
        self.name == ALGORITHM
    }

    pub(super) fn bad_order(&self, cause: impl Display) -> ApiError {
        match self.is_algorithm() {
            true => ApiError::resource(ALGORITHM, "in_use_or_not_on_chain").because(cause),
            false => ApiError::resource(format!("{}.serviceId", self.name), "order_invalid").because(cause),
        }
    }

    /// `None` if it names no order.
    pub(super) async fn order(&self, asking: Asking<'_>) -> Result<Option<Result<Order, order::Fault>>> {
        let Some(transaction) = self.transaction else { return Ok(None) };
        let Listed { asset, chain, .. } = &self.listed;
        Ok(Some(
            chain.order(asset, &self.service, transaction, asking.consumer, self.is_ours(), asking.app.now()).await?,
        ))
    }

    /// An outage stays one. Any other failure is the asset's.
    pub(super) fn unavailable(&self, error: impl Into<origin::FetchError>) -> ApiError {
        let error = error.into();
        if error.is_transient() {
            error.into()
        } else {
            ApiError::resource(&self.name, "file_unavailable").because(error)
        }
    }

    pub(super) fn fetches(&self, app: &App, files: &[FileObject], userdata: &Values) -> Result<Vec<Fetch>> {
        let fetches = files.iter().map(|file| file.fetch(userdata, app)).collect::<Result<_, _>>();
        fetches.map_err(|fault| match fault {
            Fault::Call(cause) => ApiError::resource(format!("{}.userdata", self.name), cause),
            other => other.into(),
        })
    }

    /// The other provider's entry for each file.
    pub(super) async fn peer_files(&self, app: &App, peer: &PeerService, checksum: bool) -> Result<Vec<Value>> {
        match app.origins.read_json(&peer.fileinfo(checksum)).await.map_err(|error| self.unavailable(error))? {
            Value::Array(entries) if entries.len() <= MAX_FILES => Ok(entries),
            _ => Err(self.unavailable(origin::Error::Malformed)),
        }
    }

    /// Where a worker gets each file.
    pub(super) async fn sources(&self, app: &App) -> Result<Vec<Source>> {
        let peer = match &self.files {
            Files::Ours(files) => {
                return Ok(self.fetches(app, files, &self.userdata)?.into_iter().map(Source::Asset).collect());
            }
            Files::Peer(peer) => peer,
        };
        let (order, key) = (self.transaction.unwrap_or_default(), app.compute_key(self.listed.chain).to_secret());
        let file =
            |index| PeerFile { service: peer.clone(), index, order, userdata: self.userdata.clone(), key: key.clone() };
        Ok((0..self.peer_files(app, peer, false).await?.len()).map(file).map(Source::Peer).collect())
    }
}
