//! What must be known of an image's files before it runs. An image never changes, so this is found once.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, DirBuilder};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use divebell_shared::crypto::sha256_hex;
use serde::{Deserialize, Serialize};

use super::account::Account;
use super::image::Image;
use super::reader::{Archive, Kind, Reader, inner_path};
use super::{Connection, DockerEngine};
use crate::failure::Failure;
use crate::workspace::{Mount, SCRATCH_PATH, Workspace, make_folders};

pub(super) const OTHER_SCRATCH_PATH: &str = "/var/tmp";
const DEFAULT_PATH: &str = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";
const MAX_PATH_FOLDERS: usize = 64;
const MAX_TOP_NAMES: usize = 1000;
/// The engine can list a folder only by sending all that is below it. These are covered up, as they hold most of it.
const LARGE_FOLDERS: [&str; 5] = ["/usr", "/opt", "/var", "/root", "/home"];

#[derive(Serialize, Deserialize)]
pub(super) struct Survey {
    image: String,
    /// `None` if the image runs as root.
    pub(super) account: Option<Account>,
    pub(super) has_shell: bool,
    /// Those of the usual folders for scratch files that it has, and whether anything is in each.
    pub(super) scratch: BTreeMap<String, bool>,
    /// What is in `/`. `None` if the image names another working directory, or has too much there.
    pub(super) top_names: Option<BTreeSet<String>>,
}

/// The surveys so far. Each image has one of 256 places, which bounds how many are kept.
pub(super) struct Surveys {
    kept: Mutex<BTreeMap<String, Arc<Survey>>>,
    /// For a command that runs one job, and so would never have the use of its memory.
    folder: Option<PathBuf>,
}

fn place_of(image: &str) -> String {
    sha256_hex(image).chars().take(2).collect()
}

impl Surveys {
    pub(super) fn new(cache_dir: Option<&Path>) -> Self {
        Self { kept: Mutex::default(), folder: cache_dir.map(|cache| cache.join("images-1")) }
    }

    fn get(&self, image: &str) -> Option<Arc<Survey>> {
        let place = place_of(image);
        let kept = self.kept.lock().unwrap_or_else(PoisonError::into_inner).get(&place).cloned();
        let stored = || serde_json::from_slice(&fs::read(self.folder.as_ref()?.join(&place)).ok()?).ok();
        kept.or_else(stored).filter(|survey| survey.image == image)
    }

    fn put(&self, survey: &Arc<Survey>) {
        let place = place_of(&survey.image);
        // A file that is cut short is not JSON, and so is only a miss.
        let store = |folder: &PathBuf| {
            DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
            fs::write(folder.join(&place), serde_json::to_vec(survey)?)
        };
        if let Some(Err(error)) = self.folder.as_ref().map(store) {
            tracing::debug!(%error, "an image's survey was not kept");
        }
        self.kept.lock().unwrap_or_else(PoisonError::into_inner).insert(place, survey.clone());
    }
}

/// The first `most` names at the top of an archive.
fn names_in(mut archive: Archive, most: usize) -> io::Result<BTreeSet<String>> {
    let mut names = BTreeSet::new();
    for entry in archive.entries()? {
        let path = inner_path(&entry?.path()?).unwrap_or_default();
        names.extend(path.iter().next().and_then(|name| name.to_str()).map(str::to_owned));
        if names.len() >= most {
            break;
        }
    }
    Ok(names)
}

async fn has_shell(reader: &Reader<'_>, image: &Image) -> Result<bool, Failure> {
    // From the end, where the usual folders are.
    for folder in image.variable("PATH").unwrap_or(DEFAULT_PATH).rsplit(':').take(MAX_PATH_FOLDERS) {
        if reader.kind(&format!("{folder}/sh")).await?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

async fn account(reader: &Reader<'_>, image: &Image) -> Result<Option<Account>, Failure> {
    if image.user.is_empty() {
        return Ok(None);
    }
    Ok(Account::named(&image.user, &reader.text("/etc/passwd").await?, &reader.text("/etc/group").await?))
}

async fn scratch(reader: &Reader<'_>) -> Result<BTreeMap<String, bool>, Failure> {
    let mut found = BTreeMap::new();
    for path in [SCRATCH_PATH, OTHER_SCRATCH_PATH] {
        match reader.kind(path).await? {
            Some(Kind::Folder) => {
                let names = reader.archive(format!("{path}/."), |archive| names_in(archive, 1)).await?;
                found.insert(path.to_owned(), !names.is_empty());
            }
            // One of the two may lead to the other, and then they must stay one folder.
            Some(Kind::Link(_)) if path == SCRATCH_PATH => return Ok(BTreeMap::from([(path.to_owned(), true)])),
            _ => {}
        }
    }
    Ok(found)
}

/// All but the names in `/`, and which of the large folders the image has.
async fn first_look(reader: &Reader<'_>, image: &Image) -> Result<(Survey, Vec<String>), Failure> {
    let mut large = Vec::new();
    for folder in LARGE_FOLDERS {
        if reader.kind(folder).await? == Some(Kind::Folder) {
            large.push(folder.to_owned());
        }
    }
    let survey = Survey {
        image: image.id.clone(),
        account: account(reader, image).await?,
        has_shell: has_shell(reader, image).await?,
        scratch: scratch(reader).await?,
        top_names: None,
    };
    Ok((survey, large))
}

impl DockerEngine {
    pub(super) async fn survey(
        &self,
        connection: &Connection,
        image: &Image,
        workspace: &Workspace,
    ) -> Result<Arc<Survey>, Failure> {
        if let Some(survey) = self.surveys.get(&image.id) {
            return Ok(survey);
        }
        let reader = self.open_reader(connection, image, workspace, Vec::new()).await?;
        let found = first_look(&reader, image).await;
        let (mut survey, large) = reader.close(found).await?;
        if matches!(image.working_directory.as_deref(), None | Some("" | "/")) {
            let empty = workspace.path().join("empty");
            make_folders(&empty)?;
            let covers = large.into_iter().map(|guest| Mount { host: empty.clone(), guest, writable: true }).collect();
            let reader = self.open_reader(connection, image, workspace, covers).await?;
            let names = reader.archive("/.".into(), |archive| names_in(archive, MAX_TOP_NAMES + 1)).await;
            let names = reader.close(names).await?;
            survey.top_names = (names.len() <= MAX_TOP_NAMES).then_some(names);
        }
        let survey = Arc::new(survey);
        self.surveys.put(&survey);
        Ok(survey)
    }
}
