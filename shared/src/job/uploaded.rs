//! An input that was too large to go with its job, and so was uploaded before it.

use serde::{Deserialize, Serialize};

use super::{Input, Source, Task};

// `Source` is closed to new variants. So such an input is a `local` one with a hash, which no job file can give it,
// and with one of these as its path. A worker that knows nothing of uploads refuses them, as it does any relative path.
const FILE: &str = "an uploaded file";
const FOLDER: &str = "an uploaded folder";

/// Names an upload of the job's own sender.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Uploaded {
    /// In lower-case hex.
    pub sha256: String,
    /// A folder, as a gzipped tar.
    #[serde(default)]
    pub archive: bool,
}

impl Uploaded {
    pub fn new(sha256: String, archive: bool) -> Self {
        Self { sha256, archive }
    }
}

impl Input {
    /// The upload that it stands for, if it stands for one.
    pub fn uploaded(&self) -> Option<Uploaded> {
        let Source::Local { path, read_write: false, .. } = &self.source else { return None };
        let sha256 = self.sha256.clone()?;
        [FILE, FOLDER].contains(&path.as_str()).then(|| Uploaded::new(sha256, path == FOLDER))
    }

    /// Makes it stand for an upload.
    pub fn take_from(&mut self, upload: Uploaded) {
        let path = if upload.archive { FOLDER } else { FILE };
        self.source = Source::Local { path: path.into(), read_write: false, create_as: None };
        self.sha256 = Some(upload.sha256);
    }
}

impl Task {
    /// The hashes of its uploaded inputs.
    pub(crate) fn uploads(&self) -> std::collections::BTreeSet<String> {
        self.inputs.iter().filter_map(Input::uploaded).map(|upload| upload.sha256).collect()
    }
}
