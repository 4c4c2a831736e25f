//! What a receipt says of an execution's program and inputs, taken from the very files that the program is given.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use divebell_shared::crypto::{random_hex, sha256_hex};
use divebell_shared::job::{Input, Role, Source, Task};
use divebell_shared::receipt::{Evidence, InputCommitment, commitment, digest_of, hash_file, visit_files};
use divebell_shared::text::printable;
use tokio::task::JoinHandle;

use crate::attempt::Attempt;
use crate::engine::Program;
use crate::workspace::Mount;

/// Evidence is part of the execution's item.
const MAX_PARAMETER_BYTES: usize = 2048;
const MAX_NAME_CHARS: usize = 100;
/// A folder that is mounted from the worker may be a whole disk, of which the program reads little.
const MAX_MOUNTED_BYTES: u64 = 1 << 30;
const MAX_MOUNTED_FILES: u64 = 10_000;

#[derive(Default)]
struct Group {
    paths: Vec<PathBuf>,
    /// Private inputs, which may lie inside these paths. With them in it, the digest would test a guess at them.
    left_out: Vec<PathBuf>,
    salt: Option<String>,
    is_mounted: bool,
    is_writable: bool,
    /// The hashes of files that were read to compile them. Taking those again would slow a large module's start.
    known: BTreeMap<PathBuf, String>,
}

impl Group {
    fn digest(&self) -> io::Result<Option<String>> {
        if self.is_writable || (self.is_mounted && !self.is_small()?) {
            return Ok(None);
        }
        let mut hashes = Vec::new();
        for path in &self.paths {
            visit_files(path, |file, _| {
                if !self.left_out.iter().any(|private| file.starts_with(private)) {
                    hashes.push(self.hash_of(file));
                }
                true
            })?;
        }
        Ok(Some(digest_of(hashes.into_iter().collect::<io::Result<_>>()?)))
    }

    fn hash_of(&self, file: &Path) -> io::Result<String> {
        match self.known.get(file) {
            Some(hash) => Ok(hash.clone()),
            None => hash_file(file).map(|(hash, _)| hash),
        }
    }

    fn is_small(&self) -> io::Result<bool> {
        let (mut files, mut bytes) = (0, 0_u64);
        for path in &self.paths {
            let fits = visit_files(path, |_, size| {
                files += 1;
                bytes = bytes.saturating_add(size);
                bytes <= MAX_MOUNTED_BYTES && files <= MAX_MOUNTED_FILES
            })?;
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn parameters(task: &Task) -> String {
    let text = task.described_parameters();
    if text.len() <= MAX_PARAMETER_BYTES { text } else { format!("sha256:{}", sha256_hex(text)) }
}

/// Hashes the inputs while the program runs, which cannot change them.
pub(crate) fn gather(
    attempt: &Attempt<'_>,
    program: &Program<'_>,
    mounts: &[Mount],
) -> JoinHandle<io::Result<Evidence>> {
    let locate = |input: &Input| attempt.workspace.locate(&input.target, mounts);
    let private: Vec<PathBuf> = attempt.private_inputs().map(locate).collect();
    let (mut code, mut data) = (Group::default(), BTreeMap::<String, Group>::new());
    for input in &attempt.task.inputs {
        let name = input.dataset.as_ref().unwrap_or(&input.target);
        let stake = attempt.stake_in(input);
        let is_code = input.role == Role::Algorithm && stake.is_none();
        let group = if is_code { &mut code } else { data.entry(name.clone()).or_default() };
        group.paths.push(locate(input));
        group.salt = stake.map(|stake| stake.salt.clone());
        group.is_mounted |= mounts.iter().any(|mount| mount.guest == input.target);
        group.is_writable |= matches!(input.source, Source::Local { read_write: true, .. });
    }
    let (image, modules) = program.identity();
    let place = |(path, hash): &(String, String)| (attempt.workspace.inside(path), hash.clone());
    let known: BTreeMap<PathBuf, String> = modules.iter().map(place).collect();
    for group in data.values_mut() {
        group.known.clone_from(&known);
    }
    let conceal = |(path, hash): (String, String)| match attempt.stake_at(&path) {
        Some(stake) => commitment(&stake.salt, &format!("module {hash}")),
        None => hash,
    };
    let modules: Vec<String> = modules.into_iter().map(conceal).collect();
    let (parameters, salt) = (parameters(attempt.task), random_hex::<16>());
    tokio::task::spawn_blocking(move || {
        let real_name = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
        let private: Vec<PathBuf> = private.iter().map(real_name).collect();
        for group in data.values_mut().chain([&mut code]).filter(|group| group.salt.is_none()) {
            // By their real names, which on some file systems differ from the targets in letter case.
            group.paths = group.paths.iter().map(real_name).collect();
            group.left_out.clone_from(&private);
        }
        let commit = |(name, group): (String, Group)| {
            // The worker's own folders may change under it, or hold what only the program's user may read.
            let digest = group.digest().or_else(|error| if group.is_mounted { Ok(None) } else { Err(error) })?;
            let commitment = digest.map(|digest| commitment(group.salt.as_ref().unwrap_or(&salt), &digest));
            Ok(InputCommitment { name: printable(&name, MAX_NAME_CHARS), commitment })
        };
        let inputs = data.into_iter().map(commit).collect::<io::Result<_>>()?;
        let algorithm =
            if code.paths.is_empty() { (!modules.is_empty()).then(|| digest_of(modules)) } else { code.digest()? };
        Ok(Evidence { algorithm, image, parameters, inputs, salt })
    })
}
