//! The sandbox that a container is created with.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use bollard::models::{
    ContainerCreateBody, DeviceRequest, HealthConfig, HostConfig, HostConfigLogConfig, MountBindOptions, MountType,
    ResourcesUlimits,
};

use super::docker::Image;
use super::{Network, Run};
use crate::Settings;
use crate::failure::Failure;
use crate::workspace::{Mount, make_writable_folder};

/// Owns nothing on a usual host.
const NOBODY: u32 = 65_534;
pub(super) const MAX_PROCESSES: u64 = 512;
/// The kernel allows this many more, so that a program which it refuses is still found to be over the limit.
const SPARE_PROCESSES: u64 = 64;
/// A filter that was refused a process might take that for a pass, so it is ended long before the kernel would refuse.
const SPARE_FILTER_PROCESSES: u64 = 3584;
const MAX_OPEN_FILES: i64 = 8192;

fn signed(number: u64) -> i64 {
    i64::try_from(number).unwrap_or(i64::MAX)
}

/// Never root. A worker that is not root lends its own ids, or it could not remove what the program leaves.
fn user() -> String {
    match (rustix::process::geteuid().as_raw(), rustix::process::getegid().as_raw()) {
        (0, _) => format!("{NOBODY}:{NOBODY}"),
        (user, group) => format!("{user}:{group}"),
    }
}

/// All but the command.
pub(super) fn define(
    image: &Image,
    working_directory: Option<&str>,
    network: Network<'_>,
    run: &Run<'_>,
    settings: &Settings,
) -> Result<ContainerCreateBody, Failure> {
    let limit = |name: &str, value| ResourcesUlimits { name: Some(name.into()), soft: Some(value), hard: Some(value) };
    let gpus = DeviceRequest {
        device_ids: Some(run.gpus.iter().map(u64::to_string).collect()),
        capabilities: Some(vec![vec!["gpu".into()]]),
        ..DeviceRequest::default()
    };
    let (network, dns) = match network {
        Network::None => ("none".to_owned(), None),
        Network::Open => ("bridge".to_owned(), None),
        Network::Fenced(egress) => {
            (egress.network.clone(), Some(egress.resolvers.iter().map(ToString::to_string).collect()))
        }
    };
    let spare_processes = if run.is_filter { SPARE_FILTER_PROCESSES } else { SPARE_PROCESSES };
    let mut ulimits = vec![limit("core", 0), limit("nofile", MAX_OPEN_FILES)];
    // This kills only the process that writes, and the rest of a filter could go on to pass the results.
    if !run.is_filter {
        // One byte over, so that a file which was stopped here is found to be over the disk limit.
        ulimits.push(limit("fsize", signed(run.disk_limit.saturating_add(1))));
    }
    let host_config = HostConfig {
        mounts: Some(mounts(image, run)?.into_iter().map(bind).collect()),
        network_mode: Some(network),
        dns,
        runtime: settings.docker_runtime.clone(),
        readonly_rootfs: Some(true),
        cap_drop: Some(vec!["ALL".into()]),
        security_opt: Some(vec!["no-new-privileges".into()]),
        nano_cpus: Some(signed(run.resources.millicores.saturating_mul(1_000_000))),
        memory: Some(signed(run.resources.memory_bytes)),
        memory_swap: Some(signed(run.resources.memory_bytes)),
        pids_limit: Some(signed(MAX_PROCESSES + spare_processes)),
        ulimits: Some(ulimits),
        device_requests: (!run.gpus.is_empty()).then(|| vec![gpus]),
        // Output reaches the worker by attaching. The engine must keep no copy, nor send one anywhere.
        log_config: Some(HostConfigLogConfig { typ: Some("none".into()), config: None }),
        ..HostConfig::default()
    };
    let mut env: BTreeMap<&str, &str> = run.env.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    if !image.sets_home {
        env.entry("HOME").or_insert("/tmp");
    }
    Ok(ContainerCreateBody {
        image: Some(image.id.clone()),
        user: Some(user()),
        env: Some(env.into_iter().map(|(name, value)| format!("{name}={value}")).collect()),
        working_dir: working_directory.map(str::to_owned),
        attach_stdout: Some(true),
        attach_stderr: Some(true),
        // The engine would run the image's own check beside the program, and keep what it prints.
        healthcheck: Some(HealthConfig { test: Some(vec!["NONE".into()]), ..HealthConfig::default() }),
        labels: Some(HashMap::from([("divebell".into(), "execution".into())])),
        host_config: Some(host_config),
        ..ContainerCreateBody::default()
    })
}

fn mounts(image: &Image, run: &Run<'_>) -> Result<Vec<Mount>, Failure> {
    let mut mounts: BTreeMap<String, Mount> =
        run.mounts.iter().map(|mount| (mount.guest.clone(), mount.clone())).collect();
    let targets = run.task.inputs.iter().map(|input| &input.target).filter(|_| run.task.input_root.is_none());
    for guest in targets.chain(&run.task.input_root) {
        mounts.entry(guest.clone()).or_insert_with(|| Mount {
            host: run.workspace.inside(guest),
            guest: guest.clone(),
            writable: false,
        });
    }
    // Left alone, each of the image's volumes would be disk space outside the job's limit.
    for (index, volume) in image.volumes.iter().enumerate() {
        if mounts.keys().all(|guest| Path::new(guest) != Path::new(volume)) {
            let host = run.workspace.writable().join(format!("volume-{index}"));
            make_writable_folder(&host)?;
            mounts.insert(volume.clone(), Mount { host, guest: volume.clone(), writable: true });
        }
    }
    Ok(mounts.into_values().collect())
}

fn bind(mount: Mount) -> bollard::models::Mount {
    bollard::models::Mount {
        typ: Some(MountType::BIND),
        source: Some(mount.host.to_string_lossy().into_owned()),
        target: Some(mount.guest),
        read_only: Some(!mount.writable),
        // Read-only does not reach the file systems mounted below, so they are left out.
        bind_options: Some(MountBindOptions { non_recursive: Some(true), ..MountBindOptions::default() }),
        ..bollard::models::Mount::default()
    }
}
