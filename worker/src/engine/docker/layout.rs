//! Gives a container the folders that a program expects to write to. The image itself stays read-only, so each is a
//! folder of the workspace, where the disk limit is measured, with a copy of what the image has at that place.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};

use divebell_shared::job::{Task, format_bytes};

use super::account::Account;
use super::copies::{Access, Allowance, unpack};
use super::image::Image;
use super::reader::{Kind, Reader, inner_path};
use super::survey::{OTHER_SCRATCH_PATH, Survey};
use super::{Connection, DockerEngine};
use crate::collect;
use crate::failure::{Failure, blocking};
use crate::workspace::{Mount, SCRATCH_PATH, Workspace, make_folders, make_writable_folder};

/// The working directory of a program for which none is named.
const WORK_PATH: &str = "/divebell-work";
/// Every engine mounts these itself.
const ENGINE_FOLDERS: [&str; 3] = ["dev", "proc", "sys"];
/// For `/tmp` and the image's volumes together, which cannot be left as they are.
const NEEDED_COPY_BYTES: u64 = 4 << 30;
const NEEDED_COPY_ENTRIES: u64 = 100_000;
/// For each other folder. A larger one stays read-only, since to copy it would slow every job.
const OTHER_COPY_BYTES: u64 = 256 << 20;
const OTHER_COPY_ENTRIES: u64 = 20_000;

/// A container that is ready to be created.
pub(crate) struct Container {
    pub(crate) image: Image,
    pub(crate) account: Account,
    /// Whether `account` is the one that the image names.
    pub(crate) is_own_account: bool,
    pub(super) has_shell: bool,
    pub(crate) mounts: Vec<Mount>,
    pub(crate) working_directory: Option<String>,
    pub(crate) home: String,
    /// Whether a folder stayed read-only for its size.
    pub(super) has_large_folder: bool,
}

/// The form in which mounts are compared. `None` for `/`, and for a path that climbs.
fn normal(path: &str) -> Option<String> {
    let inner = inner_path(Path::new(path))?;
    inner.to_str().filter(|inner| !inner.is_empty()).map(|inner| format!("/{inner}"))
}

fn top_name(path: &str) -> &str {
    path.trim_start_matches('/').split('/').next().unwrap_or_default()
}

/// The same, for a folder that a mount may take the place of.
fn replaceable(path: &str) -> Option<String> {
    normal(path).filter(|path| !ENGINE_FOLDERS.contains(&top_name(path)))
}

/// The mounts of one container, by their paths in it.
struct Layout<'a> {
    workspace: &'a Workspace,
    mounts: BTreeMap<String, Mount>,
    /// The folders on this machine that stand for one of the image's.
    stand_ins: BTreeSet<PathBuf>,
    access: Access,
    has_large_folder: bool,
}

impl<'a> Layout<'a> {
    fn of_task(task: &Task, workspace: &'a Workspace, given: &[Mount], access: Access) -> Self {
        let mut mounts: BTreeMap<_, _> = given.iter().map(|mount| (mount.guest.clone(), mount.clone())).collect();
        let targets = task.inputs.iter().map(|input| &input.target).filter(|_| task.input_root.is_none());
        for guest in targets.chain(&task.input_root) {
            let input = || Mount { host: workspace.inside(guest), guest: guest.clone(), writable: false };
            mounts.entry(guest.clone()).or_insert_with(input);
        }
        Self { workspace, mounts, stand_ins: BTreeSet::from([workspace.scratch()]), access, has_large_folder: false }
    }

    /// The innermost mount that `path` is in.
    fn holder(&self, path: &str) -> Option<&Mount> {
        Path::new(path).ancestors().find_map(|above| self.mounts.get(above.to_str()?))
    }

    /// A new, empty folder at `guest`.
    fn add(&mut self, guest: &str) -> io::Result<Mount> {
        let host = self.workspace.writable().join(format!("image-{}", self.stand_ins.len()));
        make_writable_folder(&host)?;
        // So that the program may change its mode, as some do to their home.
        if let Access::Owner(user, group) = self.access {
            std::os::unix::fs::chown(&host, Some(user), Some(group))?;
        }
        let mount = Mount { host: host.clone(), guest: guest.to_owned(), writable: true };
        self.stand_ins.insert(host);
        self.mounts.insert(guest.to_owned(), mount.clone());
        Ok(mount)
    }

    async fn fill(&self, reader: &Reader<'_>, mount: &Mount, room: Allowance) -> Result<Option<Allowance>, Failure> {
        let Some(source) = reader.resolve(&mount.guest, Kind::Folder).await? else { return Ok(Some(room)) };
        let (host, access) = (mount.host.clone(), self.access);
        reader.archive(format!("{source}/."), move |archive| unpack(archive, &host, access, room)).await
    }

    async fn copy(&mut self, reader: &Reader<'_>, needed: &[Mount], others: &BTreeSet<String>) -> Result<(), Failure> {
        let too_large = || {
            Failure::algorithm(format!(
                "the image's volumes and /tmp hold more than the limit of {}, or of {} files; keep large files elsewhere in it",
                format_bytes(NEEDED_COPY_BYTES),
                NEEDED_COPY_ENTRIES
            ))
        };
        let mut room = Allowance { bytes: NEEDED_COPY_BYTES, entries: NEEDED_COPY_ENTRIES };
        for mount in needed {
            room = self.fill(reader, mount, room).await?.ok_or_else(too_large)?;
        }
        for guest in others {
            self.open_up(reader, guest).await?;
        }
        Ok(())
    }

    /// Makes one of the image's folders writable, unless the job has mounted something of its own there.
    async fn open_up(&mut self, reader: &Reader<'_>, guest: &str) -> Result<(), Failure> {
        if let Some(holder) = self.holder(guest) {
            if self.stand_ins.contains(&holder.host)
                && let Ok(inner) = Path::new(guest).strip_prefix(&holder.guest)
            {
                self.access.make_folders(&holder.host, inner)?;
            }
            return Ok(());
        }
        // A link could lead to a folder that has mounts below it, which a mount on the link would hide.
        if !matches!(reader.kind(guest).await?, None | Some(Kind::Folder)) {
            return Ok(());
        }
        let mount = self.add(guest)?;
        let room = Allowance { bytes: OTHER_COPY_BYTES, entries: OTHER_COPY_ENTRIES };
        if self.fill(reader, &mount, room).await?.is_none() {
            self.has_large_folder = true;
            self.mounts.remove(guest);
            blocking(move || fs::remove_dir_all(mount.host)).await?;
        }
        Ok(())
    }

    /// Adds a writable twin of `/`, in which each relative path leads where it does from `/`. The job's folders are
    /// mounted in it again, since `find` and `cp` do not follow a link that they are given. The image's are links.
    fn add_work_folder(&mut self, in_image: &BTreeSet<String>) -> io::Result<bool> {
        let own_name = top_name(WORK_PATH);
        if in_image.contains(own_name) || self.mounts.keys().any(|guest| top_name(guest) == own_name) {
            return Ok(false);
        }
        let mut linked: BTreeSet<&str> = in_image.iter().map(String::as_str).chain(ENGINE_FOLDERS).collect();
        linked.retain(|name| !self.mounts.contains_key(&format!("/{name}")));
        let repeated: Vec<Mount> =
            self.mounts.values().filter(|mount| !linked.contains(top_name(&mount.guest))).cloned().collect();
        let work = self.add(WORK_PATH)?.host;
        for name in linked {
            symlink(format!("/{name}"), work.join(name))?;
        }
        // In the order of their paths, so that each comes after those that it is in.
        for mount in repeated {
            let guest = format!("{WORK_PATH}{}", mount.guest);
            // The engine would make a missing mount point as its own user.
            if self.holder(&guest).is_some_and(|holder| holder.host == work) {
                let point = work.join(mount.guest.trim_start_matches('/'));
                if mount.host.is_dir() {
                    make_folders(&point)?;
                } else {
                    make_folders(point.parent().unwrap_or(&work))?;
                    File::create(point)?;
                }
            }
            self.mounts.insert(guest.clone(), Mount { guest, ..mount });
        }
        Ok(true)
    }
}

impl DockerEngine {
    /// The image's own user, unless that would give it more of this machine's files than the job was given, or fewer.
    async fn account(&self, connection: &Connection, survey: &Survey, local: &[&Mount]) -> (Account, bool) {
        let worker = Account::of_worker();
        let is_stranger = worker.user == 0 || connection.facts.is_rootless;
        let may_honour = if is_stranger {
            // With an id of its choice, a stranger's program could write as any of this machine's users.
            self.runs_own_jobs || !local.iter().any(|mount| mount.writable)
        } else {
            let is_open = |mount: &&Mount| fs::metadata(&mount.host).is_ok_and(|about| about.mode() & 0o004 != 0);
            local.iter().all(|mount| is_open(mount) && !mount.writable)
        };
        let fits = |account: &Account| !connection.facts.is_rootless || account.fits_rootless();
        if let Some(account) = survey.account.clone().filter(|account| may_honour && fits(account))
            && (is_stranger || self.toolbox.is_available().await)
        {
            return (account, true);
        }
        // A worker that is not root lends its own ids where it can, so that what the program leaves is its own.
        (if is_stranger { Account::nobody() } else { worker }, false)
    }

    /// `given` is the workspace's own mounts, and the inputs that lie elsewhere on this machine.
    pub(crate) async fn prepare(
        &self,
        reference: &str,
        working_directory: Option<&str>,
        task: &Task,
        workspace: &Workspace,
        given: &[Mount],
    ) -> Result<Container, Failure> {
        let image = self.image(reference).await?;
        let connection = self.connection().await?;
        let survey = self.survey(&connection, &image, workspace).await?;
        let local: Vec<&Mount> = given.iter().filter(|mount| !mount.host.starts_with(workspace.path())).collect();
        let (account, is_own_account) = self.account(&connection, &survey, &local).await;
        let worker = Account::of_worker();
        let can_own = !connection.facts.is_rootless && (worker.user == 0 || worker == account);
        let access = if can_own { Access::Owner(account.user, account.group) } else { Access::Anybody };
        let mut layout = Layout::of_task(task, workspace, given, access);

        let has_files = |path: &str| survey.scratch.get(path).copied();
        let scratch = layout.mounts.values().find(|mount| mount.host == workspace.scratch());
        let mut needed = Vec::from_iter(scratch.filter(|_| has_files(SCRATCH_PATH) == Some(true)).cloned());
        // Left alone, each of the image's volumes would be disk space outside the job's limit.
        for volume in &image.volumes {
            let volume = normal(volume).unwrap_or_else(|| volume.clone());
            if !layout.mounts.contains_key(&volume) {
                needed.push(layout.add(&volume)?);
            }
        }
        // Root's home is closed to whoever takes its place.
        let home = image.variable("HOME").or(survey.account.as_ref().and_then(|account| account.home.as_deref()));
        let home = home.filter(|home| home.starts_with('/')).and_then(replaceable).filter(|home| home != "/root");
        let named = working_directory.or(image.working_directory.as_deref().filter(|path| normal(path).is_some()));
        // In the order of their paths, so that a folder inside another becomes a part of its copy.
        let mut others: BTreeSet<String> = home.iter().cloned().chain(named.and_then(replaceable)).collect();
        if has_files(OTHER_SCRATCH_PATH) == Some(true) {
            others.insert(OTHER_SCRATCH_PATH.to_owned());
        } else if has_files(OTHER_SCRATCH_PATH).is_some() && layout.holder(OTHER_SCRATCH_PATH).is_none() {
            layout.add(OTHER_SCRATCH_PATH)?;
        }
        if !needed.is_empty() || !others.is_empty() {
            let reader = self.open_reader(&connection, &image, workspace, Vec::new()).await?;
            let copied = layout.copy(&reader, &needed, &others).await;
            reader.close(copied).await?;
        }
        let mut working_directory = named.map(str::to_owned);
        if let (None, Some(names)) = (named, &survey.top_names)
            && layout.add_work_folder(names)?
        {
            working_directory = Some(WORK_PATH.to_owned());
        }
        collect::note_given(workspace).await?;
        Ok(Container {
            image,
            account,
            is_own_account,
            has_shell: survey.has_shell,
            mounts: layout.mounts.into_values().collect(),
            working_directory,
            home: home.unwrap_or_else(|| SCRATCH_PATH.to_owned()),
            has_large_folder: layout.has_large_folder,
        })
    }
}
