//! A worker's settings.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Duration;

use divebell_shared::environment::is_pool_name;
use divebell_shared::ipfs::IpfsNode;
use divebell_shared::job::{EngineKind, parse_bytes, parse_millicores};
use divebell_shared::origin::Origins;
use divebell_shared::settings::{Error, Vars};
use url::Url;

use crate::allow::AllowList;
use crate::engine::{DiskCache, Egress, Registries};

pub struct Settings {
    pub(crate) node_id: Option<String>,
    pub(crate) pools: BTreeSet<String>,
    pub(crate) engines: BTreeSet<EngineKind>,
    pub(crate) labels: BTreeMap<String, String>,
    pub(crate) millicores: Option<u64>,
    pub(crate) memory_bytes: Option<u64>,
    pub(crate) disk_bytes: Option<u64>,
    pub(crate) gpus: u64,
    pub(crate) work_dir: PathBuf,
    /// Such as gVisor's `runsc`. `None` is the engine's default.
    pub(crate) docker_runtime: Option<String>,
    pub(crate) registries: Registries,
    pub(crate) egress: Egress,
    pub(crate) drain: Duration,
    /// For each of: fetching the inputs, getting the image or module ready, and publishing.
    pub(crate) phase_timeout: Duration,
    /// For a job that names no disk.
    pub(crate) default_disk_bytes: u64,
    pub(crate) max_log_bytes: u64,
    /// `None` if none is named and the user has no home.
    pub(crate) cache_dir: Option<PathBuf>,
    pub(crate) wasm_cache: Option<DiskCache>,
    pub(crate) allowed: AllowList,
    pub(crate) origins: Origins,
    pub(crate) ipfs_gateway: Option<Url>,
    pub(crate) ipfs_api: Option<IpfsNode>,
    pub(crate) ecs_agent: Option<Url>,
    /// Docker is looked for when a job needs it, so that WASM jobs run without it.
    pub(crate) is_embedded: bool,
    /// The source of `env:` values and of the AWS settings.
    pub(crate) vars: Vars,
}

fn cache_dir(vars: &Vars) -> Result<Option<PathBuf>, Error> {
    let named = vars.read("DIVEBELL_CACHE_DIR", |text| std::path::absolute(text).map_err(|e| e.to_string()))?;
    let absolute = |name| vars.text(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let caches = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")));
    Ok(named.or_else(|| Some(caches?.join("divebell"))))
}

impl Settings {
    pub fn from_vars(vars: &Vars) -> Result<Self, Error> {
        let size = |name| {
            vars.read(name, |text| parse_bytes(text).filter(|n| *n > 0).ok_or("expected a size such as 8GiB".into()))
        };
        let seconds = |name, default| Ok(Duration::from_secs(vars.number(name, 0..=7 * 86_400)?.unwrap_or(default)));
        let cores =
            |text: &str| parse_millicores(text).filter(|n| *n > 0).ok_or("expected cores such as 4 or 1500m".into());
        let user = rustix::process::geteuid().as_raw();
        let cache_dir = cache_dir(vars)?;
        let wasm_cache = DiskCache::from_vars(vars, cache_dir.as_deref())?;
        let mut allowed = AllowList::from_vars(vars)?;
        // It holds others' programs, as machine code that the worker runs.
        allowed.private.extend(wasm_cache.as_ref().map(|cache| cache.folder().to_owned()));
        Ok(Self {
            node_id: vars.read("DIVEBELL_NODE_ID", |id| {
                if id.len() <= 100 { Ok(id.to_owned()) } else { Err("at most 100 bytes".into()) }
            })?,
            pools: each(vars, "DIVEBELL_POOLS", "default", "lower-case letters, digits and _", |name| {
                is_pool_name(name).then(|| name.to_owned())
            })?,
            engines: each(vars, "DIVEBELL_ENGINES", "docker,wasm", "docker or wasm", |name| {
                [EngineKind::Docker, EngineKind::Wasm]
                    .into_iter()
                    .find(|kind| kind.to_string().eq_ignore_ascii_case(name))
            })?,
            labels: each(vars, "DIVEBELL_LABELS", "", "key=value", |pair| {
                pair.split_once('=').map(|(key, value)| (key.trim().to_owned(), value.trim().to_owned()))
            })?,
            millicores: vars.read("DIVEBELL_CPU", cores)?,
            memory_bytes: size("DIVEBELL_MEMORY")?,
            disk_bytes: size("DIVEBELL_DISK")?,
            gpus: vars.number("DIVEBELL_GPUS", 0..=64)?.unwrap_or_default(),
            work_dir: vars
                .text("DIVEBELL_WORK_DIR")
                .map_or_else(|| std::env::temp_dir().join(format!("divebell-work-{user}")), PathBuf::from),
            docker_runtime: vars.text("DIVEBELL_DOCKER_RUNTIME").map(str::to_owned),
            registries: Registries::from_vars(vars)?,
            egress: Egress::from_vars(vars)?,
            drain: seconds("DIVEBELL_DRAIN_SECONDS", 100)?,
            phase_timeout: seconds("DIVEBELL_PHASE_TIMEOUT_SECONDS", 3600)?,
            default_disk_bytes: size("DIVEBELL_DEFAULT_JOB_DISK")?.unwrap_or(20 << 30),
            max_log_bytes: size("DIVEBELL_MAX_LOG_SIZE")?.unwrap_or(1_000_000_000),
            cache_dir,
            wasm_cache,
            allowed,
            origins: Origins::from_vars(vars)?,
            ipfs_gateway: vars.url("IPFS_GATEWAY")?,
            ipfs_api: IpfsNode::from_vars(vars)?,
            ecs_agent: vars.url("ECS_AGENT_URI")?,
            is_embedded: false,
            vars: vars.clone(),
        })
    }

    /// No job may read these, whatever the allow-list says.
    pub fn hiding(mut self, private: impl IntoIterator<Item = PathBuf>) -> Self {
        self.allowed.private.extend(private);
        self
    }

    /// For the one worker of an embedded system, which serves every pool.
    pub fn embedded(mut self, pools: BTreeSet<String>) -> Self {
        // One name, so that a restart on another host name does not leave a second node behind.
        self.node_id.get_or_insert_with(|| "local".into());
        Self { pools, is_embedded: true, ..self }
    }

    /// For jobs that the machine's own user runs: no allow-list applies, and relative paths start at `base`.
    pub fn trusting(mut self, base: PathBuf) -> Self {
        self.allowed.trusted_base = Some(base);
        Self { origins: self.origins.with_users_proxy(), ..self }
    }
}

fn each<T, C: FromIterator<T>>(
    vars: &Vars,
    name: &'static str,
    default: &str,
    expected: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<C, Error> {
    let entries: Vec<String> =
        vars.list(name)?.unwrap_or_else(|| default.split_terminator(',').map(str::to_owned).collect());
    entries
        .iter()
        .map(|entry| parse(entry).ok_or_else(|| Error::new(name, format!("expected {expected}, not {entry:?}"))))
        .collect()
}
