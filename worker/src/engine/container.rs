//! The sandbox that a container is created with.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use bollard::models::{
    ContainerCreateBody, DeviceRequest, HealthConfig, HostConfig, HostConfigLogConfig, MountBindOptions, MountType,
    ResourcesUlimits,
};

use super::docker::{Container, Facts};
use super::{Network, Run};
use crate::workspace::Mount;

pub(super) const MAX_PROCESSES: u64 = 512;
/// The kernel allows this many more, so that a program which it refuses is still found to be over the limit.
const SPARE_PROCESSES: u64 = 64;
/// A filter that was refused a process might take that for a pass, so it is ended long before the kernel would refuse.
const SPARE_FILTER_PROCESSES: u64 = 3584;
pub(super) const MAX_OPEN_FILES: i64 = 8192;

fn signed(number: u64) -> i64 {
    i64::try_from(number).unwrap_or(i64::MAX)
}

/// What holds for every container that a worker makes.
fn confined() -> HostConfig {
    HostConfig {
        network_mode: Some("none".into()),
        readonly_rootfs: Some(true),
        cap_drop: Some(vec!["ALL".into()]),
        security_opt: Some(vec!["no-new-privileges".into()]),
        // Output reaches the worker by attaching. The engine must keep no copy, nor send one anywhere.
        log_config: Some(HostConfigLogConfig { typ: Some("none".into()), config: None }),
        ..HostConfig::default()
    }
}

fn body(image: &str, user: String, host_config: HostConfig) -> ContainerCreateBody {
    ContainerCreateBody {
        image: Some(image.to_owned()),
        user: Some(user),
        attach_stdout: Some(true),
        attach_stderr: Some(true),
        // The engine would run the image's own check beside the program, and keep what it prints.
        healthcheck: Some(HealthConfig { test: Some(vec!["NONE".into()]), ..HealthConfig::default() }),
        // A program that ended in good order when its engine shut down would seem to have finished.
        stop_signal: Some("SIGKILL".into()),
        labels: Some(HashMap::from([("divebell".into(), "execution".into())])),
        host_config: Some(host_config),
        ..ContainerCreateBody::default()
    }
}

/// A program's container, all but its command.
pub(super) fn define(
    container: &Container,
    facts: &Facts,
    network: Network<'_>,
    run: &Run<'_>,
    runtime: Option<String>,
) -> ContainerCreateBody {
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
    // Podman's own default can be above what the machine allows, and then no container starts.
    if facts.is_podman
        && let Some(most) = rustix::process::getrlimit(rustix::process::Resource::Nproc).maximum
    {
        ulimits.push(limit("nproc", signed(most)));
    }
    let label = |mount: &Mount| labelled(mount, run.workspace.path()).filter(|_| facts.has_selinux);
    let plain = container.mounts.iter().filter(|mount| label(mount).is_none());
    let memory = signed(run.resources.memory_bytes);
    let account = &container.account;
    let host_config = HostConfig {
        mounts: Some(plain.cloned().map(bind).collect()),
        binds: Some(container.mounts.iter().filter_map(label).collect()),
        network_mode: Some(network),
        dns,
        runtime,
        group_add: Some(account.other_groups.iter().map(u32::to_string).collect()),
        // It reaps the processes that the program leaves behind, which would otherwise count towards their limit.
        init: Some(true),
        // An engine may refuse a limit that it cannot enforce. Only the machine's own user gets here with such a one.
        nano_cpus: facts.limits_cpu.then_some(signed(run.resources.millicores.saturating_mul(1_000_000))),
        memory: facts.limits_memory.then_some(memory),
        memory_swap: facts.limits_memory.then_some(memory),
        pids_limit: facts.limits_processes.then_some(signed(MAX_PROCESSES + spare_processes)),
        // What is in it counts as the job's memory.
        shm_size: Some(memory),
        ulimits: Some(ulimits),
        device_requests: (!run.gpus.is_empty()).then(|| vec![gpus]),
        ..confined()
    };
    let mut env: BTreeMap<&str, &str> = run.env.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    env.entry("HOME").or_insert(&container.home);
    ContainerCreateBody {
        env: Some(env.into_iter().map(|(name, value)| format!("{name}={value}")).collect()),
        working_dir: container.working_directory.clone(),
        ..body(&container.image.id, format!("{}:{}", account.user, account.group), host_config)
    }
}

/// A container that only shows an image's files. Its command is one that no image can make runnable.
pub(super) fn define_idle(image: &str, mounts: Vec<Mount>, runtime: Option<String>) -> ContainerCreateBody {
    let host_config = HostConfig { mounts: Some(mounts.into_iter().map(bind).collect()), runtime, ..confined() };
    ContainerCreateBody {
        entrypoint: Some(vec!["/dev/null".into()]),
        working_dir: Some("/".into()),
        ..body(image, "65534:65534".into(), host_config)
    }
}

/// A container of the worker's own tools, which may read and take over whatever is in `files`. No job has a say in its
/// image or its script.
pub(super) fn define_tool(image: &str, files: Mount, script: &str) -> ContainerCreateBody {
    let host_config = HostConfig {
        mounts: Some(vec![bind(files)]),
        cap_add: Some(vec!["CHOWN".into(), "DAC_OVERRIDE".into()]),
        // Under SELinux the files have the label of the program's container.
        security_opt: Some(vec!["no-new-privileges".into(), "label=disable".into()]),
        ..confined()
    };
    ContainerCreateBody {
        entrypoint: Some(vec!["/bin/sh".into(), "-c".into(), script.into()]),
        ..body(image, "0:0".into(), host_config)
    }
}

/// A mount in the older form, the only one that has the engine label it for SELinux. That form cannot hold a colon.
/// What lies outside the workspace is the operator's, and keeps its labels.
fn labelled(mount: &Mount, workspace: &Path) -> Option<String> {
    let host = mount.host.to_str().filter(|_| mount.host.starts_with(workspace))?;
    let access = if mount.writable { "rw" } else { "ro" };
    (!host.contains(':') && !mount.guest.contains(':')).then(|| format!("{host}:{}:{access},Z", mount.guest))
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
