//! Gives a job's released results to its destination: a vault, or a new Ocean asset.

use divebell_shared::blobs;
use divebell_shared::job::{Destination, HandoverState, Job, JobId};
use divebell_shared::orchestrator::Released;
use divebell_shared::store::ChoreClaim;
use divebell_shared::vault::{Authorship, Cid, File, FileName, Origin, Scheme, Vault, VaultName, write_digest};

use super::Turn;
use super::results_asset::{self, Wanted};
use crate::App;
use crate::error::Result;
use crate::gate::{self, JobGate};

pub(super) async fn take_turn(app: &App, claim: &ChoreClaim, id: JobId, version: u32) -> Result<Turn> {
    let Some(job) = app.orchestrator.job_to_hand_over(id, version).await? else { return Ok(Turn::Done) };
    let Some(handover) = job.handover.as_ref().filter(|h| h.state == HandoverState::Pending) else {
        return Ok(Turn::Done);
    };
    let place = match &handover.to {
        Destination::Vault { vault } => to_vault(app, &job, vault).await?,
        &Destination::Asset { chain_id, ref name, with_outputs, with_log } => {
            match results_asset::publish(app, claim, &job, Wanted { chain_id, name, with_outputs, with_log }).await? {
                Some(place) => place,
                None => return Ok(Turn::After(app.now().since(claim.first_due) / 20)),
            }
        }
    };
    let state = place.map_or_else(|reason| HandoverState::Failed { reason }, |place| HandoverState::Done { place });
    app.orchestrator.record_handover(&job, state).await?;
    Ok(Turn::Done)
}

async fn to_vault(app: &App, job: &Job, name: &VaultName) -> Result<Result<String, String>> {
    let vault = match gate::vault::owned(app, name.clone(), job.owner).await {
        Err(refusal) if !refusal.is_outage() => return Ok(Err(refusal.reason())),
        found => found?,
    };
    // A result path's files have its name in front, and the logs have none.
    Ok(store_results(app, job, &vault, |path| path.contains('/'), usize::MAX).await?.map(|_| name.dataset()))
}

/// Makes events of the results whose paths are `wanted`, signed by the provider. The inner error is final.
pub(super) async fn store_results(
    app: &App,
    job: &Job,
    vault: &Vault,
    wanted: impl Fn(&str) -> bool,
    most: usize,
) -> Result<Result<Vec<Cid>, String>> {
    let (vaults, timestamp, mut cids) =
        (app.orchestrator.vaults(), job.finished_at.unwrap_or_default().secs(), Vec::new());
    let released = match JobGate::for_vault(app, job.clone(), vault.name.clone()).publication(wanted, most).await? {
        Ok(released) => released,
        Err(why) => return Ok(Err(why)),
    };
    for Released { partition, file, key } in released.into_inner() {
        let content = match vaults.hash_blob(&key).await {
            Err(blobs::Error::NotFound) => return Ok(Err("the results have expired or were deleted".into())),
            content => content?,
        };
        let inner = file.path.split_once('/').map_or(file.path.as_str(), |(_, inner)| inner);
        let name =
            FileName::flatten(&if job.rules.count == 1 { inner.to_owned() } else { format!("{partition}/{inner}") });
        let signature = app.key.sign(write_digest(&vault.name, &name, timestamp, content.cid)).to_hex();
        let authorship = Authorship { scheme: Scheme::Divebell, signer: app.address(), signature, job: Some(job.id) };
        match vaults.write(vault, File::new(&content, name, timestamp), authorship, Origin::Blob(&key)).await? {
            Ok(_) => cids.push(content.cid),
            Err(refusal) => return Ok(Err(refusal.to_string())),
        }
    }
    Ok(if cids.is_empty() { Err("the job wrote no file with anything in it".into()) } else { Ok(cids) })
}
