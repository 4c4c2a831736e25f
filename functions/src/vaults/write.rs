//! A write whose body is the file. It is stored only once its signature holds.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Request, State};
use axum::http::{HeaderMap, StatusCode};
use divebell_shared::crypto::{Hash, Signature};
use divebell_shared::vault::{
    Authorship, Cid, ContentHasher, File, FileName, MAX_FILE_BYTES, Origin, Refusal, Scheme, Vault, VaultName,
    parse_time, write_digest,
};

use super::spool::{self, Incoming, Spooled};
use crate::App;
use crate::arguments::Arguments;
use crate::error::{ApiError, Result};
use crate::gate::vault::WriteTarget;
use crate::gate::{self, Cleared};
use crate::server::Connection;
use crate::wire::EventView;

/// Basin's signature can be checked only after the last byte, so this much disk is a stranger's to use meanwhile.
const MAX_UNPROVED_BYTES: u64 = 2 << 30;
/// What wallets put before a message. Any signature of theirs would otherwise pass as one over such a file.
const WALLET_PREFIXES: [&[u8]; 2] = [b"\x19Ethereum Signed Message:\n", b"\x19\x01"];

/// A write that its vault's owner has signed, with its bytes.
struct Proved<'a> {
    vault: Cleared<&'a Vault>,
    authorship: Authorship,
    spooled: Spooled,
}

pub(super) fn prove(vault: &Vault, scheme: Scheme, signature: Signature, digest: Hash) -> Result<Authorship, Refusal> {
    Authorship::proved(scheme, vault.owner, signature, digest).ok_or(Refusal::NotOwner(vault.owner))
}

/// Basin's answer is an empty list. A write with `cid`, which is signed our way, gets its event in that list.
pub(super) async fn event(
    State(app): State<Arc<App>>,
    request: Request,
) -> Result<Cleared<(StatusCode, Json<Vec<EventView>>)>> {
    let (mut parts, body) = request.into_parts();
    let arguments = Arguments::of_head(&mut parts).await?;
    let signature: Signature = arguments.required("signature")?;
    let cid: Option<Cid> = arguments.optional("cid")?;
    let file_name = arguments.optional("filename")?.map_or_else(|| name_in(&parts.headers), Ok)?;
    let time = arguments.parsed("timestamp", parse_time)?.filter(|time| *time > 0 || cid.is_some());
    let timestamp = time.unwrap_or_else(|| app.now().secs());
    let name: VaultName = arguments.required("vault")?;
    let target = WriteTarget::find(&app, name.clone()).await?;

    let incoming = Incoming { body, connection: parts.extensions.get::<Arc<Connection>>().map(Arc::as_ref) };
    let Proved { vault, authorship, spooled } = match cid {
        Some(cid) => {
            let digest = write_digest(&name, &file_name, timestamp, cid);
            let (vault, authorship) = target.prove(Scheme::Divebell, signature, digest)?;
            let spooled = receive_signed(&app, &vault, cid, incoming).await?;
            Proved { vault, authorship, spooled }
        }
        None => receive_basins(&target, signature, incoming).await?,
    };

    let file = File::new(&spooled.content, file_name, timestamp);
    let written =
        app.orchestrator.vaults().write(&vault, file, authorship, Origin::File(spooled.file.path())).await??;
    let status = if written.repeat && cid.is_some() { StatusCode::OK } else { StatusCode::CREATED };
    Ok(vault.map(|_| (status, Json(cid.map(|_| written.event.into()).into_iter().collect()))))
}

/// Receives the file that the vault's owner has signed `cid` for.
async fn receive_signed(app: &App, vault: &Cleared<&Vault>, cid: Cid, incoming: Incoming<'_>) -> Result<Spooled> {
    // An event shows its signature to every reader, so that proves nothing of who sends it again.
    let spools = if gate::vault::has_file(app, vault, cid).await? {
        &spool::UNPROVED
    } else if app.settings.names(vault.owner) {
        &spool::NAMED
    } else {
        &spool::SIGNED
    };
    let spooled = spools.receive(incoming, ContentHasher::default(), MAX_FILE_BYTES).await?;
    if spooled.content.cid != cid {
        return Err(Refusal::OtherContent(spooled.content.cid).into());
    }
    Ok(spooled)
}

/// A private vault may take Basin's writes, and then has to read the whole file before it can refuse one. So the other
/// private vaults read it too, and so does a vault that is not there.
async fn receive_basins<'a>(
    target: &'a WriteTarget,
    signature: Signature,
    incoming: Incoming<'_>,
) -> Result<Proved<'a>> {
    if target.public().is_some_and(|vault| !vault.takes_basin_writes) {
        return Err(Refusal::BareSignature.into());
    }
    let spooled = spool::UNPROVED.receive(incoming, ContentHasher::with_keccak(), MAX_UNPROVED_BYTES).await?;
    if WALLET_PREFIXES.iter().any(|prefix| spooled.start.starts_with(prefix)) {
        let text = "The file starts as a wallet's message does; use `divebell vault write`.";
        return Err(target.refuse(|_| ApiError::refused(text)));
    }
    let (vault, authorship) = target.prove(Scheme::Basin, signature, spooled.content.keccak.unwrap_or_default())?;
    Ok(Proved { vault, authorship, spooled })
}

fn name_in(headers: &HeaderMap) -> Result<FileName> {
    let header = headers.get("filename").ok_or_else(|| ApiError::refused("The filename header is required."))?;
    let path = String::from_utf8_lossy(header.as_bytes());
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    name.parse().map_err(|cause| ApiError::refused(format!("filename is invalid: {cause}.")))
}
