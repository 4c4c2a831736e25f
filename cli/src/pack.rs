//! Makes one run of bytes of a file or a folder, to be sent to a provider.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use divebell_shared::job::{Uploaded, is_safe_relative_path};
use divebell_shared::orchestrator::{MAX_UPLOAD_BYTES, UploadRefusal};
use sha2::{Digest, Sha256};
use tempfile::SpooledTempFile;

/// More than this goes to a file that has no name.
const IN_MEMORY_BYTES: usize = 4 << 20;

/// A copy, so that what is sent is what was hashed.
pub(crate) struct Packed {
    pub(crate) name: Uploaded,
    pub(crate) size: u64,
    pub(crate) content: SpooledTempFile,
}

struct Spool {
    content: SpooledTempFile,
    hasher: Sha256,
    size: u64,
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.size + bytes.len() as u64 > MAX_UPLOAD_BYTES {
            return Err(io::Error::other(UploadRefusal::TooLarge));
        }
        self.content.write_all(bytes)?;
        self.hasher.update(bytes);
        self.size += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.content.flush()
    }
}

/// The same files give the same bytes, so that a repeated submission is seen to be one.
pub(crate) fn pack(path: &Path) -> io::Result<Packed> {
    let mut spool = Spool { content: SpooledTempFile::new(IN_MEMORY_BYTES), hasher: Sha256::new(), size: 0 };
    let is_folder = fs::metadata(path)?.is_dir();
    if is_folder {
        let mut archive = tar::Builder::new(flate2::write::GzEncoder::new(&mut spool, flate2::Compression::default()));
        archive.mode(tar::HeaderMode::Deterministic);
        archive.append_dir(".", path)?;
        add_folder(&mut archive, path, Path::new(""))?;
        archive.into_inner()?.finish()?;
    } else {
        io::copy(&mut File::open(path)?, &mut spool)?;
    }
    let name = Uploaded::new(hex::encode(spool.hasher.finalize()), is_folder);
    Ok(Packed { name, size: spool.size, content: spool.content })
}

fn add_folder(archive: &mut tar::Builder<impl Write>, root: &Path, inner: &Path) -> io::Result<()> {
    let mut entries = fs::read_dir(root.join(inner))?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (name, kind) = (inner.join(entry.file_name()), entry.file_type()?);
        // The worker would refuse it, and may not say which it was.
        if !name.to_str().is_some_and(is_safe_relative_path) {
            let rule = "a path must be UTF-8 of at most 1,024 bytes, with no backslash or control character";
            return Err(io::Error::other(format!("{name:?} must be renamed: {rule}")));
        }
        if !kind.is_dir() && !kind.is_file() {
            return Err(io::Error::other(format!(
                "{} is a link or a special file; put a copy in its place",
                name.display()
            )));
        }
        archive.append_path_with_name(entry.path(), &name)?;
        if kind.is_dir() {
            add_folder(archive, root, &name)?;
        }
    }
    Ok(())
}
