//! Inputs from a vault: this partition's share of the events that admission fixed, each checked against its hash.

use std::path::Path;

use divebell_shared::job::VaultInput;
use divebell_shared::vault::File;
use futures::{StreamExt, TryStreamExt, stream};

use super::{Budget, Fault, save};
use crate::attempt::Attempt;

const FILES_AT_ONCE: usize = 8;

pub(super) async fn fetch(
    attempt: &Attempt<'_>,
    input: &VaultInput,
    folder: &Path,
    budget: &Budget,
) -> Result<(), Fault> {
    let (vaults, (index, count)) = (&attempt.context.orchestrator.vaults(), attempt.partition());
    let files: Vec<(String, File)> = input.share(index, count).into_iter().map(|(n, file)| (n, file.clone())).collect();
    let save = |(name, file): (String, File)| async move {
        let bytes = vaults.open(&input.vault, file.cid, None).await?;
        save::stream(bytes, &folder.join(name), Some(&file.sha256), budget).await
    };
    save::folder(folder, budget)?;
    stream::iter(files).map(Ok).try_for_each_concurrent(FILES_AT_ONCE, save).await
}
