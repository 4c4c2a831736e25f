//! A tiny image of this machine's own shell and file tools, made with no registry.
//!
//! A worker that is not root can neither look into nor remove the private folders of another user, and a program is
//! another user under a rootless engine or its image's `USER`. The engine can, so it runs these tools for the worker.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bollard::query_parameters::{AttachContainerOptions, CreateImageOptions};
use bytes::Bytes;
use divebell_shared::crypto::sha256_hex;
use futures::TryStreamExt;

use super::account::Account;
use super::{Connection, DockerEngine, container_name};
use crate::collect::{self, Usage};
use crate::engine::container;
use crate::failure::{Failure, blocking};
use crate::workspace::{Mount, writable_in};

const REPOSITORY: &str = "localhost/divebell-tools";
const TOOLS: [&str; 6] = ["sh", "chown", "du", "find", "mkdir", "wc"];
const TOOL_TIMEOUT: Duration = Duration::from_secs(300);

/// The image as a tar archive.
fn pack() -> io::Result<Bytes> {
    if !cfg!(target_os = "linux") {
        return Err(io::Error::other("this machine does not run Linux"));
    }
    let find = |name: &str| {
        let path = ["/usr/bin", "/bin"].iter().map(|folder| Path::new(folder).join(name)).find(|path| path.is_file());
        path.ok_or_else(|| io::Error::other(format!("this machine has no {name}")))
    };
    let programs = TOOLS.into_iter().map(find).collect::<io::Result<Vec<_>>>()?;
    // It fails for a program that needs no library, so only what it prints counts.
    let listed = Command::new(find("ldd")?).args(&programs).output()?.stdout;
    let listed = String::from_utf8_lossy(&listed);
    let libraries: BTreeSet<&str> =
        listed.split_whitespace().filter(|word| word.starts_with('/') && !word.ends_with(':')).collect();

    let programs = programs.into_iter().zip(TOOLS).map(|(path, name)| (path, Path::new("bin").join(name)));
    let libraries =
        libraries.into_iter().map(|path| (PathBuf::from(path), PathBuf::from(path.trim_start_matches('/'))));
    let mut archive = tar::Builder::new(Vec::new());
    archive.mode(tar::HeaderMode::Deterministic);
    let mut folders = BTreeSet::new();
    for (path, name) in programs.chain(libraries) {
        let above: Vec<&Path> = name.ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty()).collect();
        for folder in above.into_iter().rev().filter(|folder| folders.insert(folder.to_path_buf())) {
            archive.append_dir(folder, "/")?;
        }
        archive.append_path_with_name(path, &name)?;
    }
    Ok(archive.into_inner()?.into())
}

#[derive(Default)]
pub(super) struct Toolbox(Arc<OnceLock<Result<Bytes, String>>>);

impl Toolbox {
    /// The error says what this machine lacks.
    pub(super) async fn archive(&self) -> Result<Bytes, String> {
        // On a thread, which goes on by itself: a caller that is no longer polled must not hold up the next.
        let packed = self.0.clone();
        let get = move || io::Result::Ok(packed.get_or_init(|| pack().map_err(|error| error.to_string())).clone());
        blocking(get).await.map_err(|error| error.to_string())?
    }

    pub(super) async fn is_available(&self) -> bool {
        self.archive().await.is_ok()
    }
}

impl DockerEngine {
    /// Makes sure that the engine has an image of `archive`, and gives its name.
    pub(super) async fn import(&self, connection: &Connection, archive: Bytes, tag: &str) -> Result<String, Failure> {
        let name = format!("{REPOSITORY}:{tag}");
        if self.inspect(connection, &name).await?.is_none() {
            let options =
                CreateImageOptions { from_src: Some("-".into()), repo: Some(name.clone()), ..Default::default() };
            let progress = connection.docker.create_image(Some(options), Some(bollard::body_full(archive)), None);
            progress.try_collect::<Vec<_>>().await.map_err(|error| self.trouble(&error))?;
        }
        Ok(name)
    }

    /// Runs `script` with the workspace's writable folders at `/files`, and gives its stdout.
    async fn use_tools(&self, connection: &Connection, workspace: &Path, script: &str) -> Result<String, Failure> {
        let failed = |why: &str| Failure::platform(format!("the worker cannot get at the program's files: {why}"));
        let archive = self.toolbox.archive().await.map_err(|why| failed(&why))?;
        let tag: String = sha256_hex(&archive).chars().take(16).collect();
        let image = self.import(connection, archive, &tag).await?;
        let files = Mount { host: writable_in(workspace), guest: "/files".into(), writable: true };
        let name = format!("{}-tools", container_name(workspace));
        let docker = &connection.docker;
        let work = async {
            let trouble = |error: bollard::errors::Error| self.trouble(&error);
            connection.create(&name, container::define_tool(&image, files, script)).await.map_err(trouble)?;
            let options = AttachContainerOptions { stream: true, stdout: true, ..Default::default() };
            let output = docker.attach_container(&name, Some(options)).await.map_err(trouble)?.output;
            docker.start_container(&name, None).await.map_err(trouble)?;
            let printed: String = output.map_ok(|piece| piece.to_string()).try_collect().await.map_err(trouble)?;
            match self.exit_code(docker, &name).await? {
                0 => Ok(printed),
                code => Err(failed(&format!("its tools ended with code {code}"))),
            }
        };
        let printed = tokio::time::timeout(TOOL_TIMEOUT, work).await;
        connection.remove(&name).await;
        printed.map_err(|_| failed("its tools timed out"))?
    }

    /// Makes the worker the owner of all that a dead program left.
    pub(super) async fn take_over_files(&self, connection: &Connection, workspace: &Path) -> Result<(), Failure> {
        let worker = Account::of_worker();
        let root = writable_in(workspace);
        if worker.user == 0 || blocking(move || io::Result::Ok(collect::is_all_ours(&root))).await? {
            return Ok(());
        }
        let owner =
            if connection.facts.is_rootless { "0:0".into() } else { format!("{}:{}", worker.user, worker.group) };
        self.use_tools(connection, workspace, &format!("chown -hR {owner} /files")).await.map(drop)
    }

    /// What is in a live program's folders, those that are closed to the worker too.
    pub(crate) async fn measure(&self, workspace: &Path) -> Result<Usage, Failure> {
        let connection = self.connection().await?;
        // Either complains of a file that goes while it looks, and counts the rest.
        let printed = self.use_tools(&connection, workspace, "du -sk /files; find /files | wc -l").await?;
        let mut numbers = printed.split_whitespace().filter_map(|word| word.parse::<u64>().ok());
        match (numbers.next(), numbers.next()) {
            (Some(kibibytes), Some(entries)) => Ok(Usage { bytes: kibibytes.saturating_mul(1024), entries }),
            _ => Err(Failure::platform("the program's files could not be measured")),
        }
    }
}
