//! `freeCompute`: a job on an environment that the operator offers for nothing.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use divebell_shared::crypto::Address;
use divebell_shared::job::Timeouts;
use serde_json::Value;

use super::jobs::METADATA;
use super::{as_command, environments};
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::Cleared;
use crate::provider::compute::{self, Allowance, Planned};
use crate::provider::{Dialect, Params, Sender};

const MAX_METADATA_BYTES: usize = 1024;

/// Ignoring one of these would leave a job without what its sender counts on.
const UNSUPPORTED: [(&str, &str); 4] = [
    ("output", "results are kept here, and fetched with computeResult"),
    ("outputBucketId", "results are kept here, and fetched with computeResult"),
    ("additionalViewers", "only a job's owner may read its results"),
    ("encryptedDockerRegistryAuth", "logins to registries are the operator's to set"),
];

fn is_given(value: &Value) -> bool {
    !(value.is_null() || value == "" || value.as_array().is_some_and(Vec::is_empty))
}

fn check_supported(params: &Params) -> Result<()> {
    if let Some((name, instead)) = UNSUPPORTED.into_iter().find(|(name, _)| is_given(params.get(name))) {
        return Err(ApiError::resource(name, "not_supported").because(instead));
    }
    if is_given(&params.get("algorithm")["meta"]["container"]["dockerfile"]) {
        let instead = "no image is built here; push it to a registry";
        return Err(ApiError::resource("algorithm.container.dockerfile", "not_supported").because(instead));
    }
    Ok(())
}

fn allowance<'a>(app: &'a App, params: &Params, consumer: Address) -> Result<Allowance<'a>> {
    let environment = compute::environment(app, &params.parsed::<String>("environment")?)?;
    let terms = environment.free.as_ref();
    if !terms.ok_or_else(|| ApiError::forbidden("This environment offers no free compute."))?.admit(consumer) {
        return Err(ApiError::forbidden("This address is not among those that may compute here for free."));
    }
    let at_most = |name, limit: u64| -> Result<_> {
        Ok(Some(params.optional(name)?.filter(|asked| *asked > 0).map_or(limit, |asked| limit.min(asked))))
    };
    let timeouts = Timeouts {
        execution_seconds: at_most("maxJobDuration", environment.max_free_duration())?,
        queue_seconds: at_most("queueMaxWaitTime", app.orchestrator.config.queue_timeout_seconds)?,
        ..Timeouts::default()
    };
    Ok(Allowance {
        environment,
        resources: environments::read_resources(environment, params.get("resources"))?,
        timeouts,
    })
}

fn metadata(params: &Params) -> Result<String> {
    let text = Value::Object(params.object(METADATA)?).to_string();
    if text.len() > MAX_METADATA_BYTES {
        return Err(ApiError::field(
            METADATA,
            format!("The metadata field is above the limit of {MAX_METADATA_BYTES} bytes."),
        ));
    }
    Ok(text)
}

pub(super) async fn start(State(app): State<Arc<App>>, params: Params) -> Result<Cleared<Json<Value>>> {
    let params = as_command(params, "freeStartCompute");
    params.require(&["consumerAddress", "environment", "algorithm"])?;
    let sender = Sender::by_command(&app, &params).await?;
    check_supported(&params)?;
    let (allowance, metadata) = (allowance(&app, &params, sender.address)?, metadata(&params)?);
    let Planned { mut submission, provenance } =
        compute::free_submission(&app, params, sender.address, allowance).await?;
    submission.spec.meta.insert(METADATA.to_owned(), metadata);
    sender.spend(&app).await?;
    let admitted = app.orchestrator.admit_with(submission, &provenance).await??;
    compute::answer(&app, vec![admitted.job], Dialect::Node, sender.address).await
}
