//! Vaults and their files. To anybody but its owner, a private vault is exactly like one that is not there.

use axum::http::HeaderValue;
use axum::response::Response;
use divebell_shared::crypto::{Address, Hash, Signature};
use divebell_shared::vault::{Authorship, Cid, Event, FileName, Refusal, Scheme, Vault, VaultName, Window};

use super::Cleared;
use super::download::{self, Kept};
use crate::App;
use crate::error::{ApiError, Result};

async fn find(app: &App, name: &VaultName, reader: Option<Address>) -> Result<Option<Vault>> {
    Ok(app.orchestrator.vaults().find(name).await?.ok().filter(|vault| vault.is_readable_by(reader)))
}

/// The vault, if `reader` may read it.
pub(crate) async fn readable(app: &App, name: VaultName, reader: Option<Address>) -> Result<Cleared<Vault>> {
    Ok(Cleared(find(app, &name, reader).await?.ok_or(Refusal::NoSuchVault(name))?))
}

/// The vault, if it is `owner`'s.
pub(crate) async fn owned(app: &App, name: VaultName, owner: Address) -> Result<Cleared<Vault>> {
    let vault = readable(app, name, Some(owner)).await?;
    if vault.owner == owner { Ok(vault) } else { Err(ApiError::forbidden("The vault is another account's.")) }
}

/// Those of the account's vaults that `reader` may read.
pub(crate) async fn of_account(app: &App, account: Address, reader: Option<Address>) -> Result<Cleared<Vec<Vault>>> {
    let mut vaults = app.store().vaults_of(account).await?;
    vaults.retain(|vault| vault.is_readable_by(reader));
    Ok(Cleared(vaults))
}

/// Gives whether the vault's namespace is new. `creator` is `None` for Basin's unsigned form, which names any account.
pub(crate) async fn create(app: &App, vault: &Vault, creator: Option<Address>) -> Result<Cleared<bool>> {
    // "It exists already" would confirm a guess at a private vault's name, so all names beside one are refused alike.
    if creator.is_none() {
        let hides = |other: &Vault| other.name.namespace() == vault.name.namespace() && !other.is_readable_by(None);
        if app.store().vaults_of(vault.owner).await?.iter().any(hides) {
            return Err(Refusal::NamespaceTaken.into());
        }
    }
    Ok(Cleared(app.orchestrator.vaults().create(vault).await??))
}

/// A vault that is not there has no events, as in Basin.
pub(crate) async fn events(
    app: &App,
    name: &VaultName,
    reader: Option<Address>,
    window: Window,
    (offset, limit): (usize, usize),
) -> Result<Cleared<Vec<Event>>> {
    let Some(vault) = find(app, name, reader).await? else { return Ok(Cleared(Vec::new())) };
    Ok(Cleared(app.store().events(&vault.name, window, offset, limit).await??))
}

/// The one with this name or, with none, the first with these bytes.
pub(crate) async fn event(
    app: &App,
    vault: &Cleared<Vault>,
    cid: Cid,
    name: Option<FileName>,
) -> Result<Cleared<Event>> {
    let event = match name {
        Some(name) => app.orchestrator.vaults().event_named(&vault.name, cid, &name).await?,
        None => app.store().event(&vault.name, cid).await?,
    };
    Ok(Cleared(event.ok_or(Refusal::NoSuchEvent)?))
}

/// In a private vault of the reader's own, or else in any public one.
pub(crate) async fn event_by_cid(app: &App, cid: Cid, reader: Option<Address>) -> Result<Cleared<Event>> {
    if reader.is_some()
        && let Some(event) = app.store().first_event(cid, reader).await?
    {
        return Ok(Cleared(event));
    }
    Ok(Cleared(app.store().first_event(cid, None).await?.ok_or(Refusal::NoSuchEvent)?))
}

pub(crate) async fn download(
    app: &App,
    event: &Cleared<Event>,
    disposition: String,
    range: Option<&HeaderValue>,
) -> Result<Cleared<Response>> {
    Ok(Cleared(download::open(app, Kept::Event(event), disposition, range).await?.response))
}

pub(crate) async fn has_file(app: &App, vault: &Cleared<&Vault>, cid: Cid) -> Result<bool> {
    Ok(app.store().event(&vault.name, cid).await?.is_some())
}

/// The vault that a write names, which may not be there. Until the write is proved, a private one is not either.
pub(crate) struct WriteTarget {
    name: VaultName,
    vault: Option<Vault>,
}

impl WriteTarget {
    pub(crate) async fn find(app: &App, name: VaultName) -> Result<Self> {
        Ok(Self { vault: app.orchestrator.vaults().find(&name).await?.ok(), name })
    }

    pub(crate) fn public(&self) -> Option<&Vault> {
        self.vault.as_ref().filter(|vault| vault.is_readable_by(None))
    }

    /// Only a public vault says why it refuses.
    pub(crate) fn refuse(&self, why: impl FnOnce(&Vault) -> ApiError) -> ApiError {
        self.public().map_or_else(|| Refusal::NoSuchVault(self.name.clone()).into(), why)
    }

    /// The vault, if its owner has signed `digest` in a scheme that it takes.
    pub(crate) fn prove(
        &self,
        scheme: Scheme,
        signature: Signature,
        digest: Hash,
    ) -> Result<(Cleared<&Vault>, Authorship)> {
        // The signature is checked for a missing vault too, so that the answer takes as long.
        let owner = self.vault.as_ref().map_or(Address::ZERO, |vault| vault.owner);
        let authorship = Authorship::proved(scheme, owner, signature, digest);
        let takes_scheme = |vault: &&Vault| scheme != Scheme::Basin || vault.takes_basin_writes;
        let proved = self.vault.as_ref().filter(takes_scheme).map(Cleared).zip(authorship);
        proved.ok_or_else(|| self.refuse(|vault| Refusal::NotOwner(vault.owner).into()))
    }
}
