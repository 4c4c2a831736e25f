//! Blobs as files under one directory.

use std::fs::{self, File};
use std::io::{self, Read, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use async_trait::async_trait;
use bytes::{Buf, Bytes};
use futures::StreamExt;
use tokio::io::{AsyncReadExt, AsyncSeekExt};
use tokio_util::io::ReaderStream;

use super::{Blobs, ByteStream, CHUNK_BYTES, Error};

/// Blobs are written here, then renamed into place.
const INCOMING: &str = ".incoming";
/// Archived blobs are under this folder, which may be a mount of a cheaper disk.
const COLD: &str = "cold";

#[derive(Clone)]
pub struct DirectoryBlobs {
    root: PathBuf,
    durable: bool,
}

impl DirectoryBlobs {
    /// With `durable`, a blob has reached the disk when its put returns. One process uses a directory at a time.
    pub fn open(root: PathBuf, durable: bool) -> io::Result<Self> {
        ignore_absence(fs::remove_dir_all(root.join(INCOMING)))?;
        fs::create_dir_all(root.join(INCOMING))?;
        Ok(Self { root, durable })
    }

    fn store(&self, key: &str, mut source: impl Read) -> io::Result<()> {
        let mut incoming = tempfile::NamedTempFile::new_in(self.root.join(INCOMING))?;
        io::copy(&mut source, incoming.as_file_mut())?;
        if self.durable {
            incoming.as_file().sync_data()?;
        }
        let path = self.root.join(key);
        let folder = path.parent().unwrap_or(&self.root);
        self.make(folder)?;
        incoming.persist(&path)?;
        self.sync_names_in(folder)
    }

    fn make(&self, folder: &Path) -> io::Result<()> {
        let Some(parent) = folder.parent().filter(|_| !folder.exists()) else { return Ok(()) };
        self.make(parent)?;
        match fs::create_dir(folder) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
            made => made.and_then(|()| self.sync_names_in(parent)),
        }
    }

    /// A new name is on the disk only once the folder that lists it is.
    fn sync_names_in(&self, folder: &Path) -> io::Result<()> {
        if self.durable { File::open(folder)?.sync_all() } else { Ok(()) }
    }

    /// Hot first: a blob moves from there to cold and never back, so this order cannot miss it.
    fn find(&self, key: &str) -> io::Result<File> {
        File::open(self.root.join(key)).or_else(|error| match error.kind() {
            io::ErrorKind::NotFound => File::open(self.root.join(COLD).join(key)),
            _ => Err(error),
        })
    }

    fn move_to_cold(&self, key: &str) -> io::Result<()> {
        let (hot, cold) = (self.root.join(key), self.root.join(COLD).join(key));
        let folder = cold.parent().unwrap_or(&self.root);
        self.make(folder)?;
        match fs::rename(&hot, &cold) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => {
                let mut copy = tempfile::NamedTempFile::new_in(folder)?;
                io::copy(&mut self.find(key)?, copy.as_file_mut())?;
                copy.as_file().sync_data()?;
                copy.persist(&cold)?;
                self.sync_names_in(folder)?;
                ignore_absence(fs::remove_file(hot))
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound && cold.exists() => Ok(()),
            moved => moved.and_then(|()| self.sync_names_in(folder)),
        }
    }

    fn remove(&self, prefix: &str) -> io::Result<()> {
        let (folder, start) = prefix.rsplit_once('/').unwrap_or(("", prefix));
        let folder = self.root.join(folder);
        for entry in fs::read_dir(&folder)? {
            let entry = entry?;
            if entry.file_name().to_string_lossy().starts_with(start) {
                let remove = if entry.file_type()?.is_dir() { fs::remove_dir_all } else { fs::remove_file };
                ignore_absence(remove(entry.path()))?;
            }
        }
        Ok(())
    }

    async fn blocking(&self, work: impl FnOnce(Self) -> io::Result<()> + Send + 'static) -> Result<(), Error> {
        let this = self.clone();
        Ok(tokio::task::spawn_blocking(move || work(this)).await.map_err(io::Error::other)??)
    }
}

fn ignore_absence(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

#[async_trait]
impl Blobs for DirectoryBlobs {
    async fn put(&self, key: &str, bytes: Bytes) -> Result<(), Error> {
        let key = key.to_owned();
        self.blocking(move |this| this.store(&key, bytes.reader())).await
    }

    async fn put_file(&self, key: &str, file: &Path) -> Result<(), Error> {
        let (key, file) = (key.to_owned(), file.to_owned());
        self.blocking(move |this| this.store(&key, File::open(file)?)).await
    }

    async fn get(&self, key: &str, range: Option<Range<u64>>) -> Result<ByteStream, Error> {
        let (this, key) = (self.clone(), key.to_owned());
        let opened = tokio::task::spawn_blocking(move || this.find(&key)).await.map_err(io::Error::other)?;
        let mut file = match opened {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Err(Error::NotFound),
            opened => tokio::fs::File::from_std(opened?),
        };
        let Range { start, end } = range.unwrap_or(0..u64::MAX);
        if start > 0 {
            file.seek(SeekFrom::Start(start)).await?;
        }
        Ok(ReaderStream::with_capacity(file.take(end.saturating_sub(start)), CHUNK_BYTES).boxed())
    }

    async fn copy(&self, from: &str, to: &str) -> Result<(), Error> {
        let (from, to) = (from.to_owned(), to.to_owned());
        self.blocking(move |this| this.store(&to, this.find(&from)?)).await
    }

    async fn archive(&self, key: &str) -> Result<(), Error> {
        let key = key.to_owned();
        self.blocking(move |this| this.move_to_cold(&key)).await
    }

    async fn delete_prefix(&self, prefix: &str) -> Result<(), Error> {
        let prefix = prefix.to_owned();
        let remove = move |this: Self| {
            ignore_absence(this.remove(&prefix))?;
            ignore_absence(this.remove(&format!("{COLD}/{prefix}")))
        };
        self.blocking(remove).await
    }
}
