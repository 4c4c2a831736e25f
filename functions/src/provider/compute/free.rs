//! A job whose run costs nothing. Its assets still need their owners' leave: an order, or consent to unpaid use.

use divebell_shared::crypto::Address;
use divebell_shared::job::{self, Role, Source, Task, is_safe_relative_path};
use divebell_shared::ocean::files::FileObject;
use serde_json::Value;

use super::inputs::{Asking, Input, Stage};
use super::plan::{Allowance, Payment, Plan, Planned};
use crate::App;
use crate::error::{ApiError, Result};
use crate::provider::params::{object_of, text_of};
use crate::provider::{Params, rbac};

/// A file that the consumer brings, where the item names no asset.
pub(super) fn is_own_file(item: &Value) -> bool {
    text_of(&item["documentId"]).is_none() && !item["fileObject"].is_null()
}

/// Its source, and its name if it has one. `name` is what errors call the item.
pub(super) fn own_file(app: &App, name: &str, item: &Value) -> Result<(Source, Option<String>)> {
    let invalid =
        |cause: &dyn std::fmt::Display| ApiError::resource(format!("{name}.fileObject"), "invalid").because(cause);
    let object = &item["fileObject"];
    // Whoever can name a ciphertext does not thereby own what it hides.
    if !object.is_object() || !object["encryptedBy"].is_null() {
        return Err(invalid(&"expected a file object that is not encrypted"));
    }
    let file = FileObject::from_json(object).map_err(|fault| invalid(&fault))?;
    let userdata = object_of(&item["userdata"]).ok_or_else(|| invalid(&"userdata must be a JSON object"))?;
    Ok((Source::Asset(file.fetch(&userdata, app)?), file.name()))
}

fn add_own_files(app: &App, items: &[Value], task: &mut Task) -> Result<()> {
    for (index, item) in items.iter().enumerate().filter(|(_, item)| is_own_file(item)) {
        let item_name = format!("datasets[{index}]");
        let (source, name) = own_file(app, &item_name, item)?;
        let name = name.filter(|name| is_safe_relative_path(name) && !name.contains('/'));
        let target = format!("/data/inputs/{}", name.unwrap_or_else(|| index.to_string()));
        if task.inputs.iter().any(|input| std::path::Path::new(&input.target).starts_with(&target)) {
            return Err(ApiError::resource(format!("{item_name}.fileObject"), "duplicate")
                .because("another input has its name"));
        }
        task.inputs.push(job::Input::new(source, target, Role::Data));
    }
    Ok(())
}

async fn check_leave(asking: Asking<'_>, input: &Input<'_>) -> Result<()> {
    // A dataset's access service has no rules for jobs, so unpaid use of one would be a free download.
    let has_rules = input.is_algorithm() || input.service.is_compute();
    if has_rules && input.is_ours() && input.service.allows_unpaid_use() {
        return Ok(());
    }
    let unpaid = || {
        ApiError::resource(&input.name, "unpaid_use_not_allowed")
            .because("its owner has not set allowFreeCompute on this service; order it, and give the transferTxId")
    };
    input.order(asking).await?.ok_or_else(unpaid)?.map(drop).map_err(|fault| input.bad_order(fault))
}

/// Reads `datasets` and `algorithm`.
pub(crate) async fn submission(
    app: &App,
    mut params: Params,
    consumer: Address,
    allowance: Allowance<'_>,
) -> Result<Planned> {
    let items = match params.get("datasets") {
        Value::Null => Vec::new(),
        Value::Array(items) => items.clone(),
        _ => return Err(ApiError::resource("datasets", "invalid")),
    };
    // The RBAC server is told of these two, so they must be what the job will read.
    params.set(
        "dataset",
        items.first().filter(|first| first.is_object()).cloned().unwrap_or_else(|| serde_json::json!({})),
    );
    params.set("additionalDatasets", items.get(1..).unwrap_or_default());
    rbac::check(app, &params, rbac::Event::Compute).await?;

    let plan = Plan::read(Asking { app, consumer, stage: Stage::Free }, params.get("algorithm"), &items).await?;
    let checks: Vec<_> = plan.inputs().map(|input| check_leave(plan.asking, input)).collect();
    futures::future::try_join_all(checks).await?;
    let mut planned = plan.submission(&params, allowance, Payment::default()).await?;
    add_own_files(app, &items, &mut planned.submission.spec.task)?;
    Ok(planned)
}
