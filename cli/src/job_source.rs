//! A job as its author has it: the file, and the local inputs beside it.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use divebell_functions::wire::Attachment;
use divebell_shared::job::{JobSpec, Source};
use divebell_shared::jobfile::{self, Parsed, Problem};

use crate::placeholders::Values;

/// In base64, and with the job, they must fit a request to a function.
const MAX_ATTACHED_BYTES: usize = 3 << 20;

pub(crate) struct JobSource {
    pub(crate) text: String,
    pub(crate) spec: JobSpec,
    pub(crate) warnings: Vec<String>,
    /// Where relative `local` inputs start.
    pub(crate) base: PathBuf,
}

/// As compilers write it, so that an editor can jump there.
fn located(origin: &str, problem: &Problem) -> String {
    let position = problem.position.map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default();
    format!("{origin}{position}: {}", Problem { position: None, ..problem.clone() })
}

pub(crate) fn refusal(problems: &[Problem], show: impl Fn(&Problem) -> String) -> anyhow::Error {
    anyhow!("{}", problems.iter().map(show).collect::<Vec<_>>().join("\nerror: "))
}

/// At most `limit` bytes and one more, from a file or, for `-`, from standard input. Also the folder that it is in.
pub(crate) fn read_input(file: &Path, limit: usize) -> Result<(Vec<u8>, PathBuf)> {
    let read = || {
        let (source, folder): (Box<dyn Read>, _) = match file.to_str() {
            Some("-") => (Box::new(io::stdin()), std::env::current_dir()?),
            _ => (
                Box::new(File::open(file)?),
                std::path::absolute(file)?.parent().map(Path::to_owned).unwrap_or_default(),
            ),
        };
        let mut bytes = Vec::new();
        source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        io::Result::Ok((bytes, folder))
    };
    read().with_context(|| format!("cannot read {}", file.display()))
}

impl JobSource {
    /// With no `values`, the file is taken as it is.
    pub(crate) fn read(file: &Path, values: Option<&Values>) -> Result<Self> {
        let (bytes, base) = read_input(file, jobfile::MAX_BYTES)?;
        let origin = file.display().to_string();
        let show = |problem: &Problem| located(&origin, problem);
        let text = jobfile::decode(&bytes).map_err(|problem| anyhow!(show(&problem)))?;
        let Some(values) = values else { return Self::parse(text, base, show) };
        let filled = jobfile::fill(&text, &values.by_name).map_err(|problems| refusal(&problems, show))?;
        let warnings = filled.parsed.warnings.iter().map(show).chain(values.unused(&filled.names)).collect();
        Ok(Self { text: filled.text, spec: filled.parsed.spec, warnings, base })
    }

    /// For a job that has no lines of its own to point at.
    pub(crate) fn from_json(job: &serde_json::Value, base: PathBuf) -> Result<Self> {
        Self::parse(job.to_string(), base, |problem| Problem { position: None, ..problem.clone() }.to_string())
    }

    fn parse(text: String, base: PathBuf, show: impl Fn(&Problem) -> String) -> Result<Self> {
        match jobfile::parse(text.as_bytes()) {
            Ok(Parsed { spec, warnings }) => {
                Ok(Self { text, spec, warnings: warnings.iter().map(show).collect(), base })
            }
            Err(problems) => Err(refusal(&problems, show)),
        }
    }

    /// Inputs on this machine. An absolute path is on the worker's.
    pub(crate) fn relative_inputs(&self) -> impl Iterator<Item = (&String, bool)> {
        self.spec.task.inputs.iter().filter_map(|input| match &input.source {
            Source::Local { path, read_write, .. } if Path::new(path).is_relative() => Some((path, *read_write)),
            _ => None,
        })
    }

    /// What a provider elsewhere needs of this machine's files. `packed` spares packing one of them again.
    pub(crate) fn attachments(
        &self,
        packed: &mut BTreeMap<String, Attachment>,
    ) -> Result<BTreeMap<String, Attachment>> {
        let (mut files, mut room) = (BTreeMap::new(), MAX_ATTACHED_BYTES);
        for (path, read_write) in self.relative_inputs() {
            if read_write {
                bail!("the input {path} is ReadWrite, and a provider elsewhere cannot write to this machine");
            }
            let attachment = match packed.get(path) {
                Some(attachment) => attachment.clone(),
                None => pack(&self.base.join(path)).with_context(|| format!("the input {path} cannot be sent"))?,
            };
            room = room.checked_sub(attachment.data.len()).ok_or_else(too_large)?;
            packed.entry(path.clone()).or_insert_with(|| attachment.clone());
            if files.insert(path.clone(), attachment).is_some() {
                bail!("the input {path} is used twice, and can be sent for one Target only");
            }
        }
        Ok(files)
    }
}

fn too_large() -> io::Error {
    io::Error::other("local inputs that go with a job are limited to 3 MiB in all; give larger ones by URL, S3 or IPFS")
}

#[derive(Default)]
struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_ATTACHED_BYTES { Err(too_large()) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The same files give the same bytes, so that a repeated submission is seen to be one.
fn pack(path: &Path) -> io::Result<Attachment> {
    if !fs::metadata(path)?.is_dir() {
        let mut data = Bounded::default();
        io::copy(&mut File::open(path)?, &mut data)?;
        return Ok(Attachment { data: data.0, archive: false });
    }
    let mut archive =
        tar::Builder::new(flate2::write::GzEncoder::new(Bounded::default(), flate2::Compression::default()));
    archive.mode(tar::HeaderMode::Deterministic);
    archive.append_dir(".", path)?;
    add_folder(&mut archive, path, Path::new(""))?;
    Ok(Attachment { data: archive.into_inner()?.finish()?.0, archive: true })
}

fn add_folder(archive: &mut tar::Builder<impl Write>, root: &Path, inner: &Path) -> io::Result<()> {
    let mut entries = fs::read_dir(root.join(inner))?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (name, kind) = (inner.join(entry.file_name()), entry.file_type()?);
        if !kind.is_dir() && !kind.is_file() {
            return Err(io::Error::other(format!("{} is a link or a special file", name.display())));
        }
        archive.append_path_with_name(entry.path(), &name)?;
        if kind.is_dir() {
            add_folder(archive, root, &name)?;
        }
    }
    Ok(())
}
