//! `initialize`: the signed fee that an order for an access service must carry.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::crypto::Address;
use divebell_shared::ocean::asset::Service;
use divebell_shared::ocean::files::Fault;
use divebell_shared::ocean::parameters::Values;
use serde_json::{Value, json};

use super::asset::Listed;
use super::{Dialect, Params, fileinfo, nonce, rbac};
use crate::error::Result;
use crate::{App, gate};

pub(crate) async fn quote(State(app): State<Arc<App>>, params: Params) -> Result<Json<Value>> {
    params.require(&["documentId", "serviceId", "consumerAddress"])?;
    let consumer: Address = params.parsed("consumerAddress")?;
    let (index, transaction) = (params.optional("fileIndex")?, params.optional("transferTxId")?);
    let userdata = params.object("userdata")?;
    rbac::check(&app, &params, rbac::Event::Initialize).await?;

    let listed = Listed::resolve(&app, &params.parsed::<String>("documentId")?).await?;
    listed.check_consumable(consumer).await?;
    let service = listed.service_for(&params.parsed::<String>("serviceId")?, consumer)?;
    // In ocean-node's dialect an order buys the data alone, and never time.
    if service.is_compute() && params.dialect != Dialect::Node {
        return Err(listed.refusal("Use the initializeCompute endpoint to initialize compute jobs."));
    }
    let userdata = gate::asset::probe_parameters(&listed.asset, &service, &userdata)?;
    if let Some(transaction) = transaction
        && let Ok(order) = listed.order(&service, transaction, consumer).await?
    {
        return Ok(Json(json!({"validOrder": order.first})));
    }
    // Nobody should pay for what this provider could not then deliver.
    match index {
        Some(index) => check_file(&app, &listed, &service, index, &userdata).await?,
        None => drop(listed.files(&service).map_err(|fault| listed.refusal(fault))?),
    }
    let mut quote = listed.quote(&service, None)?;
    quote["nonce"] = nonce::stored(&app, consumer).await?;
    quote["computeAddress"] = json!(app.compute_key(listed.chain).address());
    Ok(Json(quote))
}

async fn check_file(app: &App, listed: &Listed<'_>, service: &Service, index: usize, userdata: &Values) -> Result<()> {
    let fetch = match listed.file(service, index)?.fetch(userdata, app) {
        // The arguments come with the download.
        Err(Fault::Call(divebell_shared::chain::CallFault::Missing(_))) => return Ok(()),
        fetch => fetch?,
    };
    match fileinfo::probe(app, &fetch, false, fileinfo::deadline()).await {
        Ok(_) => Ok(()),
        Err(error) if error.is_transient() => Err(error.into()),
        Err(error) => Err(listed.refusal(format!("Asset URL not found, not available or invalid: {error}."))),
    }
}
