//! Reads an image's files, through a container in which nothing runs.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use bollard::query_parameters::{ContainerArchiveInfoOptions, DownloadFromContainerOptions};
use futures::{StreamExt, TryStreamExt};
use tokio_util::io::{StreamReader, SyncIoBridge};

use super::image::Image;
use super::{Connection, DockerEngine, container_name, engine_said};
use crate::engine::container;
use crate::failure::{Failure, blocking};
use crate::workspace::{CONTAINER_MARK, Mount, Workspace};

/// The bits that say what a file is, in the engine's form of a mode.
const FOLDER_BIT: u32 = 1 << 31;
const LINK_BIT: u32 = 1 << 27;
const MAX_TEXT_BYTES: u64 = 1 << 20;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Folder,
    Link(String),
    File,
}

pub(super) type Archive = tar::Archive<Box<dyn Read + Send>>;

/// An entry's path without the `/` or `./` that engines differ in. `None` if it climbs.
pub(super) fn inner_path(path: &Path) -> Option<PathBuf> {
    let parts = path.components().filter(|part| !matches!(part, Component::RootDir | Component::CurDir));
    parts.map(|part| (part != Component::ParentDir).then_some(part)).collect()
}

pub(super) struct Reader<'a> {
    engine: &'a DockerEngine,
    connection: &'a Connection,
    workspace: &'a Path,
    name: String,
}

impl DockerEngine {
    /// The container has the workspace's name and mark, so it is cleaned up as the program's own would be.
    pub(super) async fn open_reader<'a>(
        &'a self,
        connection: &'a Connection,
        image: &Image,
        workspace: &'a Workspace,
        mounts: Vec<Mount>,
    ) -> Result<Reader<'a>, Failure> {
        let workspace = workspace.path();
        let reader = Reader { engine: self, connection, workspace, name: container_name(workspace) };
        std::fs::write(workspace.join(CONTAINER_MARK), "")?;
        let definition = container::define_idle(&image.id, mounts, self.runtime.clone());
        if let Err(error) = connection.create(&reader.name, definition).await {
            return reader.close(Err(self.not_started(&error))).await;
        }
        // Podman fills an image's volumes only on the way to a start, which then fails.
        if connection.facts.is_podman && !image.volumes.is_empty() {
            let _ = connection.docker.start_container(&reader.name, None).await;
        }
        Ok(reader)
    }
}

impl Reader<'_> {
    /// Removes the container, and passes on what came of reading.
    pub(super) async fn close<T>(self, result: Result<T, Failure>) -> Result<T, Failure> {
        let removed = self.engine.remove_container(self.workspace).await;
        // Nothing has run, so an engine that went away is an outage and no lost program.
        result.and_then(|found| removed.map(|()| found).map_err(|failure| Failure::platform(failure.reason)))
    }

    /// `None` if the image has nothing there.
    pub(super) async fn kind(&self, path: &str) -> Result<Option<Kind>, Failure> {
        let options = ContainerArchiveInfoOptions { path: path.to_owned() };
        match self.connection.docker.get_container_archive_info(&self.name, Some(options)).await {
            Ok(found) if found.file_mode & FOLDER_BIT != 0 => Ok(Some(Kind::Folder)),
            Ok(found) if found.file_mode & LINK_BIT != 0 => Ok(Some(Kind::Link(found.link_target))),
            Ok(_) => Ok(Some(Kind::File)),
            // The status for a path that leads through a file, or round a loop of links, differs between engines.
            Err(error) if engine_said(&error).is_some() => Ok(None),
            Err(error) => Err(self.engine.trouble(&error)),
        }
    }

    /// Where `path` leads in the image, if there is a `wanted` there.
    pub(super) async fn resolve(&self, path: &str, wanted: Kind) -> Result<Option<String>, Failure> {
        let (path, kind) = match self.kind(path).await? {
            // The engine has followed every link on the way.
            Some(Kind::Link(target)) => (target.clone(), self.kind(&target).await?),
            kind => (path.to_owned(), kind),
        };
        Ok((kind == Some(wanted)).then_some(path))
    }

    /// Streams a file or folder to `read`. For a folder's contents without its name, `path` ends in `/.`.
    pub(super) async fn archive<T: Send + 'static>(
        &self,
        path: String,
        read: impl FnOnce(Archive) -> io::Result<T> + Send + 'static,
    ) -> Result<T, Failure> {
        let options = DownloadFromContainerOptions { path };
        let mut pieces = self.connection.docker.download_from_container(&self.name, Some(options)).boxed();
        // Through a channel, so that the thread ends if this future is dropped.
        let (sender, mut receiver) = tokio::sync::mpsc::channel::<bytes::Bytes>(8);
        let received = futures::stream::poll_fn(move |context| receiver.poll_recv(context)).map(io::Result::Ok);
        let source: Box<dyn Read + Send> = Box::new(SyncIoBridge::new(StreamReader::new(received)));
        let send = async move {
            while let Some(piece) = pieces.try_next().await? {
                if sender.send(piece).await.is_err() {
                    break;
                }
            }
            Ok::<_, bollard::errors::Error>(())
        };
        let (sent, result) = tokio::join!(send, blocking(move || read(tar::Archive::new(source))));
        sent.map_err(|error| self.engine.trouble(&error))?;
        Ok(result?)
    }

    /// The start of a file. One that is missing is empty.
    pub(super) async fn text(&self, path: &str) -> Result<String, Failure> {
        let Some(path) = self.resolve(path, Kind::File).await? else { return Ok(String::new()) };
        self.archive(path, |mut archive| {
            let mut bytes = Vec::new();
            if let Some(entry) = archive.entries()?.next() {
                entry?.take(MAX_TEXT_BYTES).read_to_end(&mut bytes)?;
            }
            Ok(String::from_utf8_lossy(&bytes).into_owned())
        })
        .await
    }
}
