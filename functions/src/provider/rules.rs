//! An asset's rules as they are now, for a job that was admitted earlier and still waits.

use divebell_shared::crypto::Address;
use divebell_shared::orchestrator::{AssetRules, CurrentRules};
use futures::future::BoxFuture;

use super::asset::Listed;
use crate::App;
use crate::error::Result;

impl AssetRules for App {
    fn current<'a>(&'a self, did: &'a str, service: &'a str, analyst: Address) -> BoxFuture<'a, CurrentRules> {
        Box::pin(async move {
            match read(self, did, service, analyst).await {
                Ok(rules) => rules,
                Err(error) if error.is_outage() => {
                    tracing::warn!(did, cause = error.reason(), "an asset's rules are out of reach, so its job waits");
                    CurrentRules::Unreadable
                }
                Err(_) => CurrentRules::Refused,
            }
        })
    }
}

async fn read(app: &App, did: &str, service: &str, analyst: Address) -> Result<CurrentRules> {
    let listed = Listed::resolve(app, did).await?;
    listed.check_consumable(analyst).await?;
    let service = listed.service_for(service, analyst)?;
    let rules = listed.asset.policy(&service).map_err(|fault| listed.refusal(fault))?;
    let is_open = listed.asset.credentials.admit_everyone() && service.credentials.admit_everyone();
    Ok(CurrentRules::Found { rules: Box::new(rules), is_restricted: !is_open })
}
