//! A job as its author has it: the file, and the local inputs beside it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use divebell_functions::wire::JobRequest;
use divebell_shared::job::{JobSpec, Source};
use divebell_shared::jobfile::{self, Parsed, Problem};

use crate::placeholders::Values;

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
    format!("{origin}{position}: {}", unlocated(problem))
}

pub(crate) fn unlocated(problem: &Problem) -> String {
    Problem { position: None, ..problem.clone() }.to_string()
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
        Self::parse(job.to_string(), base, unlocated)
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

    /// A request that has the job, and none of its inputs.
    pub(crate) fn request(&self) -> JobRequest {
        let mut request = JobRequest::default();
        request.job = self.text.as_str().into();
        request
    }
}
