//! Inputs from the worker's own disk. They are mounted where they lie, unless the engine could not read them there.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use divebell_shared::job::{CreateAs, EngineKind, Input};

use super::{Budget, Fault, save};
use crate::Context;
use crate::attempt::Attempt;
use crate::failure::blocking;
use crate::workspace::{Mount, make_folders};

/// All of it runs on another thread, since any call on a stalled mount may never return.
pub(super) async fn provide(
    attempt: &Attempt<'_>,
    input: &Input,
    path: &str,
    writable: bool,
    create_as: Option<CreateAs>,
    budget: &Budget,
) -> Result<Option<Mount>, Fault> {
    let engine = attempt.task.engine.kind();
    let runs_strangers = engine == EngineKind::Docker && attempt.context.docker.runs_strangers().await;
    let wanted = Wanted {
        path: path.to_owned(),
        writable,
        create_as,
        engine,
        runs_strangers,
        guest: input.target.clone(),
        target: attempt.workspace.inside(&input.target),
    };
    let (context, budget) = (attempt.context.clone(), budget.clone());
    blocking(move || mount_or_copy(&context, wanted, &budget)).await
}

struct Wanted {
    path: String,
    writable: bool,
    create_as: Option<CreateAs>,
    engine: EngineKind,
    /// Whether a container's user cannot read what is the worker's alone.
    runs_strangers: bool,
    /// Where the program sees it, and where that is in the workspace.
    guest: String,
    target: PathBuf,
}

fn mount_or_copy(context: &Context, wanted: Wanted, budget: &Budget) -> Result<Option<Mount>, Fault> {
    let Wanted { path, writable, create_as, engine, runs_strangers, guest, target } = wanted;
    let host = locate(context, &path, writable)?;
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Fault::permanent(format!("{path} does not exist")),
        kind => Fault::permanent(format!("{path} cannot be opened ({kind})")),
    };
    match create_as.filter(|_| fs::symlink_metadata(&host).is_err()) {
        Some(CreateAs::Directory) => crate::workspace::make_writable_folder(&host).map_err(unreadable)?,
        Some(CreateAs::File) => create_writable_file(&host).map_err(unreadable)?,
        None => {}
    }
    let about = fs::symlink_metadata(&host).map_err(unreadable)?;
    if !about.is_dir() && !about.is_file() {
        return Err(Fault::permanent(format!("{path} is neither a file nor a folder")));
    }
    // WASI mounts only folders, and a container's user is a stranger to what is root's alone.
    let needs_copy = match engine {
        EngineKind::Wasm => about.is_file(),
        EngineKind::Docker => runs_strangers && about.mode() & 0o004 == 0 && !writable,
    };
    // If the mount held this up, the workspace may be gone, and must not be made again.
    budget.spend(0)?;
    if !needs_copy {
        if about.is_dir() {
            save::folder(&target, budget)?
        } else {
            drop(save::create(&target, budget)?)
        }
        return Ok(Some(Mount { host, guest, writable }));
    }
    if writable {
        return Err(Fault::permanent("a WASM program can write to a local folder, but not to a single local file"));
    }
    // A second name takes no room for the bytes, and the program gets it read-only.
    if engine == EngineKind::Wasm {
        budget.spend_on_path(&target)?;
        make_folders(target.parent().unwrap_or(&target))?;
        if fs::hard_link(&host, &target).is_ok() {
            return Ok(None);
        }
    }
    copy(&host, &target, budget).map(|()| None)
}

fn create_writable_file(path: &Path) -> io::Result<()> {
    make_folders(path.parent().unwrap_or(path))?;
    File::create_new(path)?.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666))
}

/// The path with its links resolved, if the operator allows it. A refusal does not tell whether the path exists.
fn locate(context: &Context, path: &str, writable: bool) -> Result<PathBuf, Fault> {
    let allowed = &context.settings.allowed;
    let absolute = match &allowed.trusted_base {
        Some(base) => base.join(path),
        None if Path::new(path).is_absolute() => path.into(),
        None => return Err(Fault::permanent(format!("{path} is a relative path, which means nothing on a worker"))),
    };
    let real = resolve(&absolute).filter(|real| allowed.path(real, writable, context.work_dir.base()));
    real.ok_or_else(|| match allowed.trusted_base {
        Some(_) => Fault::permanent(format!("{path} does not exist")),
        None => Fault::permanent(format!(
            "{path} is not in the worker's DIVEBELL_ALLOWED_PATHS{}",
            if writable { " with :rw" } else { "" }
        )),
    })
}

/// Resolves the part that exists, and adds the rest.
fn resolve(path: &Path) -> Option<PathBuf> {
    let (existing, real) = path.ancestors().find_map(|ancestor| Some((ancestor, ancestor.canonicalize().ok()?)))?;
    let rest = path.strip_prefix(existing).ok()?;
    rest.components()
        .all(|part| matches!(part, Component::Normal(_)))
        .then(|| real.components().chain(rest.components()).collect())
}

/// Links are left out: they could lead anywhere, and would here be followed with the worker's rights.
fn copy(from: &Path, to: &Path, budget: &Budget) -> Result<(), Fault> {
    let unreadable = |error: io::Error| Fault::permanent(format!("part of it cannot be read ({})", error.kind()));
    let kind = fs::symlink_metadata(from).map_err(unreadable)?.file_type();
    if kind.is_file() {
        save::reader(File::open(from).map_err(unreadable)?, to, budget)?;
    } else if kind.is_dir() {
        save::folder(to, budget)?;
        for entry in fs::read_dir(from).map_err(unreadable)? {
            let name = entry.map_err(unreadable)?.file_name();
            copy(&from.join(&name), &to.join(&name), budget)?;
        }
    }
    Ok(())
}
