//! Modules that a WASM program imports by an input's name, with no `ImportModules`, as Bacalhau allows.

use std::collections::BTreeSet;
use std::path::Path;

use divebell_shared::job::{Input, Source};
use divebell_shared::policy::PARAMETERS_PATH;

use crate::attempt::Attempt;

/// As for `ImportModules`.
const MAX_IMPLIED: usize = 16;

/// The targets of the inputs that `imported` names, and that the `declared` modules do not stand for.
pub(super) fn modules<'a>(attempt: &'a Attempt<'_>, imported: &BTreeSet<&str>, declared: &[String]) -> Vec<&'a str> {
    let is_declared = |name: &str| {
        let names =
            |path: &Path| [Some(path.as_os_str()), path.file_name(), path.file_stem()].contains(&Some(name.as_ref()));
        declared.iter().map(Path::new).any(names)
    };
    let is_imported = |target: &str| {
        let is_wanted = |name: &str| imported.contains(name) && !name.starts_with("wasi_") && !is_declared(name);
        is_wanted(target) || target.strip_prefix('/').is_some_and(|name| !name.contains('/') && is_wanted(name))
    };
    let inputs = attempt.task.inputs.iter().filter(|input| is_imported(&input.target) && may_be_code(attempt, input));
    inputs.map(|input| input.target.as_str()).take(MAX_IMPLIED).collect()
}

/// A trusted digest pins the content of a dataset or of the parameters only where the task itself names them as code.
fn may_be_code(attempt: &Attempt<'_>, input: &Input) -> bool {
    let is_dataset =
        input.dataset.is_some() || matches!(input.source, Source::Vault(_) | Source::Asset(_) | Source::Peer(_));
    !is_dataset && input.target != PARAMETERS_PATH && attempt.stake_at(&input.target).is_none()
}
