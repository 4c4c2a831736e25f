//! A program's stdout and stderr, kept in files outside its reach, up to a limit.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use divebell_shared::store::LogStream;

use super::remarks::Remarks;
use crate::workspace::Workspace;

pub(crate) struct LogFile {
    file: File,
    path: PathBuf,
    /// All that the program wrote, kept or not. A program has one writer at a time.
    offered: AtomicU64,
    limit: u64,
}

impl LogFile {
    fn create(workspace: &Workspace, stream: LogStream, limit: u64) -> io::Result<Arc<Self>> {
        let path = workspace.path().join(stream.name());
        let file = File::options().read(true).write(true).create_new(true).open(&path)?;
        Ok(Arc::new(Self { file, path, offered: AtomicU64::new(0), limit }))
    }

    /// Past the limit, bytes are dropped and the program goes on.
    pub(crate) fn append(&self, bytes: &[u8]) -> io::Result<()> {
        let at = self.offered.load(Ordering::Acquire);
        let room = usize::try_from(self.limit.saturating_sub(at)).unwrap_or(usize::MAX);
        self.file.write_all_at(bytes.get(..room).unwrap_or(bytes), at)?;
        self.offered.store(at.saturating_add(bytes.len() as u64), Ordering::Release);
        Ok(())
    }

    fn was_cut(&self) -> bool {
        self.offered.load(Ordering::Acquire) > self.limit
    }

    /// Ends the log with a line for each of `notes`. If it is full, they take the place of its last bytes.
    fn close_with(&self, notes: &[String]) -> io::Result<()> {
        if notes.is_empty() {
            return Ok(());
        }
        let lines: String = notes.iter().map(|note| format!("divebell: {note}\n")).collect();
        let length = self.offered.load(Ordering::Acquire).min(self.limit);
        let mut last = *b"\n";
        if length > 0 {
            self.file.read_exact_at(&mut last, length - 1)?;
        }
        let fits = length.saturating_add(lines.len() as u64) < self.limit;
        let text = if fits && last == *b"\n" { lines } else { format!("\n{lines}") };
        self.offered.store(length.min(self.limit.saturating_sub(text.len() as u64)), Ordering::Release);
        self.append(text.as_bytes())
    }
}

pub(crate) struct Logs {
    stdout: Arc<LogFile>,
    /// `None` if it is merged into stdout.
    stderr: Option<Arc<LogFile>>,
    pub(crate) remarks: Remarks,
}

impl Logs {
    pub(crate) fn create(workspace: &Workspace, merged: bool, limit: u64) -> io::Result<Self> {
        let create = |stream| LogFile::create(workspace, stream, limit);
        Ok(Self {
            stdout: create(LogStream::Stdout)?,
            stderr: (!merged).then(|| create(LogStream::Stderr)).transpose()?,
            remarks: Remarks::default(),
        })
    }

    pub(crate) fn sink(&self, stream: LogStream) -> &Arc<LogFile> {
        self.own_file(stream).unwrap_or(&self.stdout)
    }

    fn own_file(&self, stream: LogStream) -> Option<&Arc<LogFile>> {
        if stream == LogStream::Stdout { Some(&self.stdout) } else { self.stderr.as_ref() }
    }

    /// As much of `range` as has been written.
    pub(crate) fn read(&self, stream: LogStream, range: Range<u64>) -> io::Result<Vec<u8>> {
        let Some(log) = self.own_file(stream) else { return Ok(Vec::new()) };
        let end = range.end.min(log.limit).min(log.offered.load(Ordering::Acquire));
        let mut bytes = vec![0; usize::try_from(end.saturating_sub(range.start)).map_err(io::Error::other)?];
        log.file.read_exact_at(&mut bytes, range.start).map(|()| bytes)
    }

    /// Each one's name among the results, and where it is.
    pub(crate) fn files(&self) -> Vec<(String, PathBuf)> {
        LogStream::BOTH
            .into_iter()
            .filter_map(|stream| Some((stream.name().to_owned(), self.own_file(stream)?.path.clone())))
            .collect()
    }

    pub(crate) fn was_cut(&self) -> bool {
        LogStream::BOTH.into_iter().filter_map(|stream| self.own_file(stream)).any(|log| log.was_cut())
    }

    /// Once the program is dead, adds `notes` to its stderr, and `cut` to each log that was cut.
    pub(crate) fn close_with(&self, mut notes: Vec<String>, cut: &str) -> io::Result<()> {
        if self.stderr.is_some() && self.stdout.was_cut() {
            self.stdout.close_with(&[cut.to_owned()])?;
        }
        let stderr = self.sink(LogStream::Stderr);
        if stderr.was_cut() {
            notes.push(cut.to_owned());
        }
        stderr.close_with(&notes)
    }
}
