//! Creating and listing vaults, and setting a private one's rules.

use std::sync::Arc;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use divebell_shared::crypto::Address;
use divebell_shared::json;
use divebell_shared::vault::{Rules, Vault, VaultName};

use super::own;
use crate::App;
use crate::error::{ApiError, Result};
use crate::gate::{self, Cleared};
use crate::jobs::{Caller, Visitor};
use crate::settings::allows;
use crate::wire::{Created, NewRules, NewVault, VaultView};

/// A century.
const MAX_CACHE_MINUTES: u32 = 52_600_000;

pub(super) async fn create(
    State(app): State<Arc<App>>,
    mut visitor: Visitor,
) -> Result<Cleared<(StatusCode, Json<Created>)>> {
    let name = visitor.required("vault")?;
    let (owner, new) = match visitor.address {
        Some(address) => (check_creator(&app, address)?, visitor.json::<NewVault>()?),
        None if app.settings.unsigned_vaults => {
            visitor.arguments.add_form()?;
            (
                visitor.required("account")?,
                NewVault { cache_minutes: visitor.optional("cache")?, ..NewVault::default() },
            )
        }
        None => {
            let text =
                "This provider creates a vault only for a signed request, such as `divebell vault create` sends.";
            return Err(ApiError::new(StatusCode::UNAUTHORIZED, text));
        }
    };
    if new.cache_minutes.is_some_and(|minutes| minutes > MAX_CACHE_MINUTES) {
        return Err(ApiError::refused(format!("The cache time is above the limit of {MAX_CACHE_MINUTES} minutes.")));
    }
    let vaults = app.orchestrator.vaults();
    let vault = Vault {
        cache_minutes: new.cache_minutes,
        takes_basin_writes: new.basin_writes.unwrap_or(!new.private),
        rules: new.private.then(Rules::default),
        ..vaults.draft(name, owner)
    };
    let created = gate::vault::create(&app, &vault, visitor.address).await?;
    Ok(created.map(|created| (StatusCode::CREATED, Json(Created { created }))))
}

/// Keys cost nothing, so a quota for each account holds only if the operator says which accounts there are.
fn check_creator(app: &App, address: Address) -> Result<Address> {
    let settings = &app.settings;
    if settings.unsigned_vaults || settings.operators.contains(&address) || allows(&settings.vault_owners, &address) {
        return Ok(address);
    }
    Err(ApiError::forbidden(format!("{address} is not among this provider's DIVEBELL_VAULT_OWNERS.")))
}

async fn of_account(app: &App, visitor: &Visitor) -> Result<Cleared<Vec<Vault>>> {
    let account = visitor.optional("account")?.or(visitor.address);
    let account = account.ok_or_else(|| ApiError::refused("account is required."))?;
    gate::vault::of_account(app, account, visitor.address).await
}

pub(super) async fn list(State(app): State<Arc<App>>, visitor: Visitor) -> Result<Cleared<Json<Vec<VaultView>>>> {
    Ok(of_account(&app, &visitor).await?.map(|vaults| Json(vaults.into_iter().map(Into::into).collect())))
}

pub(super) async fn names(State(app): State<Arc<App>>, visitor: Visitor) -> Result<Cleared<Json<Vec<VaultName>>>> {
    Ok(of_account(&app, &visitor).await?.map(|vaults| Json(vaults.into_iter().map(|vault| vault.name).collect())))
}

pub(super) async fn describe(State(app): State<Arc<App>>, visitor: Visitor) -> Result<Cleared<Json<VaultView>>> {
    let vault = gate::vault::readable(&app, visitor.required("vault")?, visitor.address).await?;
    Ok(vault.map(|vault| Json(vault.into())))
}

pub(super) async fn set_rules(State(app): State<Arc<App>>, caller: Caller) -> Result<Cleared<Json<VaultView>>> {
    let vault = own(&app, &caller).await?;
    let NewRules { revision, rules } = caller.json()?;
    let rules = json::check_unique_keys(&caller.body).and_then(|()| Rules::from_json(rules));
    let rules = rules.map_err(|cause| ApiError::refused(format!("The rules are invalid: {cause}.")))?;
    let changed = app.orchestrator.vaults().set_rules(vault.clone(), revision, rules).await??;
    Ok(vault.map(|_| Json(changed.into())))
}
