//! Admission's part in vaults: their owners' rules join the submission, and their events are fixed.

use super::{Error, Orchestrator, Refusal, Submission};
use crate::crypto::Address;
use crate::job::{Destination, MAX_VAULT_FILES, Selection, Source, Task, VaultInput};
use crate::policy::{Algorithm, algorithm_digest};
use crate::vault::{self, File, Vault, VaultName, Vaults};

impl Orchestrator {
    pub fn vaults(&self) -> Vaults {
        let (store, blobs, clock) = (self.store.clone(), self.blobs.clone(), self.clock.clone());
        Vaults { store, blobs, clock, limits: self.config.vault_limits }
    }

    /// Adds the rules of the submission's private vaults to it, and refuses it if they do.
    pub(super) async fn attach_vault_rules(&self, submission: &mut Submission) -> Result<Result<(), Refusal>, Error> {
        if let Err(refusal) = self.check_destination(submission).await? {
            return Ok(Err(refusal));
        }
        let Submission { owner, spec, datasets, algorithm, is_public, .. } = submission;
        if !spec.task.inputs.iter().any(|input| matches!(input.source, Source::Vault(_))) {
            return Ok(Ok(()));
        }
        let digest = algorithm_digest(&spec.task);
        *algorithm = digest.clone().map_or(Algorithm::Raw, Algorithm::Pinned);
        for input in &mut spec.task.inputs {
            let Source::Vault(source) = &input.source else { continue };
            let vault = match self.vault_known_to(*owner, &source.vault).await? {
                Ok(vault) => vault,
                Err(refusal) => return Ok(Err(refusal)),
            };
            let refuse = |why: String| Ok(Err(Refusal::ByVaultOwner { vault: vault.name.clone(), why }));
            if *is_public && !vault.lets_results_go_on_chain() {
                return refuse("a result on a chain is public, and the vault's rules do not have publicResults".into());
            }
            // Its owner may download it anyway.
            if let Some(dataset) = vault.policy().filter(|_| vault.owner != *owner) {
                if dataset.trust.admit(algorithm, self.config.empty_trust).is_err() {
                    return refuse(explain_distrust(&digest));
                }
                datasets.push(dataset);
            }
            input.dataset = Some(vault.name.dataset());
        }
        Ok(Ok(()))
    }

    /// Fixes the files that each vault input stands for.
    pub(super) async fn select_vault_files(&self, task: &mut Task) -> Result<Result<(), Refusal>, Error> {
        let mut room = MAX_VAULT_FILES;
        for input in &mut task.inputs {
            let Source::Vault(source) = &mut input.source else { continue };
            let files = self.select(source, room).await?;
            if files.is_empty() {
                return Ok(Err(Refusal::NoEvents(source.vault.clone())));
            }
            let Some(left) = room.checked_sub(files.len()) else {
                return Ok(Err(Refusal::Vault(vault::Refusal::TooManyEvents(MAX_VAULT_FILES))));
            };
            room = left;
            source.files = files;
        }
        Ok(Ok(()))
    }

    /// To an address that a private vault's rules do not let in, that vault is not there.
    async fn vault_known_to(&self, address: Address, name: &VaultName) -> Result<Result<Vault, Refusal>, Error> {
        let is_let_in = |vault: &Vault| vault.policy().is_none_or(|rules| rules.credentials.admit(address).is_ok());
        let found = self.store.vault(name).await?.filter(|vault| vault.owner == address || is_let_in(vault));
        Ok(found.ok_or_else(|| Refusal::Vault(vault::Refusal::NoSuchVault(name.clone()))))
    }

    async fn select(&self, source: &VaultInput, most: usize) -> Result<Vec<File>, Error> {
        Ok(match source.selection {
            Selection::Cid(cid) => self.store.event(&source.vault, cid).await?.into_iter().map(|e| e.file).collect(),
            Selection::Latest(count) => self.store.latest_files(&source.vault, count).await?,
            Selection::Within(window) => self.store.files_within(&source.vault, window, most).await?,
        })
    }

    async fn check_destination(&self, submission: &Submission) -> Result<Result<(), Refusal>, Error> {
        let Some(Destination::Vault { vault }) = &submission.spec.destination else { return Ok(Ok(())) };
        Ok(match self.vault_known_to(submission.owner, vault).await? {
            Ok(found) if found.owner == submission.owner => Ok(()),
            Ok(_) => Err(Refusal::ByVaultOwner { vault: vault.clone(), why: "only they may publish to it".into() }),
            Err(refusal) => Err(refusal),
        })
    }
}

fn explain_distrust(digest: &Result<String, String>) -> String {
    match digest {
        Ok(digest) => format!("the algorithm {digest} is not among those that they trust"),
        Err(why) => format!("they trust algorithms by digest, and this one has none: {why}"),
    }
}
