//! Says why a program may have failed here when it runs elsewhere. What it printed picks the hints, and none of that is
//! in them.

use super::Facts;
use super::layout::Container;
use crate::engine::Run;
use crate::engine::container::{MAX_OPEN_FILES, MAX_PROCESSES};

/// How the engine reports an end by SIGILL and by SIGKILL.
const ILLEGAL_INSTRUCTION: i64 = 132;
pub(super) const KILLED: i64 = 137;

const NOT_ALLOWED: &[&str] =
    &["permission denied", "operation not permitted", "are you root", "must be root", "as root", "superuser"];
const NO_NETWORK: &[&str] = &[
    "network is unreachable",
    "network unreachable",
    "failure in name resolution",
    "temporary failure resolving",
    "name or service not known",
    "resolve host",
    "bad address '",
    "eai_again",
    "unknownhostexception",
    "dial udp",
];
const NO_PROCESS: &[&str] =
    &["can't fork", "cannot fork", "fork: ", "can't start new thread", "pthread_create", "create native thread"];
const NO_GPU: &[&str] = &["no nvidia driver", "no cuda gpus", "no cuda-capable device", "libcuda.so"];

/// `printed` is the end of the program's output, or the engine's error if it has no exit code.
pub(super) fn explain(
    container: &Container,
    facts: &Facts,
    run: &Run<'_>,
    code: Option<i64>,
    printed: &str,
) -> Vec<String> {
    let printed = printed.to_lowercase();
    let says = |any: &[&str]| any.iter().any(|words| printed.contains(words));
    let (built_for, machine) = (container.image.architecture.as_str(), facts.architecture.as_str());
    let is_foreign = ![machine, ""].contains(&built_for) && (built_for, machine) != ("386", "amd64");
    let mut hints = Vec::new();
    if is_foreign {
        hints.push(format!(
            "the image is for the {built_for} architecture and this machine is {machine}: build it with --platform linux/{machine}"
        ));
    } else if says(&["exec format error"]) {
        hints.push(format!("a program is not built for this machine's architecture, {machine}, or lacks its #! line"));
    } else if code == Some(ILLEGAL_INSTRUCTION) {
        hints.push("it used an instruction that this machine's processor lacks: build it for a plainer one".into());
    }
    if says(&["read-only file system"]) {
        let advice = if container.has_large_folder {
            ", and so is a home or working directory that is too large to copy: write to a result path or /tmp"
        } else {
            ": write to a result path, /tmp, its home or its working directory"
        };
        hints.push(format!("the image and the inputs are read-only{advice}"));
    }
    if says(NOT_ALLOWED) {
        let user = container.account.user;
        hints.push(if container.is_own_account {
            format!("it ran as the image's user {user} with no privileges: let that user read its files and inputs")
        } else {
            format!(
                "it ran as user {user} in place of root or the image's user: let any user read its files and inputs, and keep them out of /root"
            )
        });
        if facts.has_selinux {
            hints.push("under SELinux a local input needs the label container_file_t".into());
        }
    }
    if !run.task.network && says(NO_NETWORK) {
        hints.push("the job has no network: put what it fetches in the image or an input, or ask for a Network".into());
    }
    if says(NO_PROCESS) {
        hints.push(format!("a job may have {MAX_PROCESSES} processes and threads: start fewer at once"));
    }
    if says(&["too many open files"]) {
        hints.push(format!("a process may have {MAX_OPEN_FILES} files open: close some"));
    }
    if says(&["no space left on device"]) {
        hints.push("the worker's disk or /dev/shm is full: ask for more Disk or Memory".into());
    }
    if run.gpus.is_empty() && says(NO_GPU) {
        hints.push("the job has no GPU: ask for one in its Resources".into());
    }
    if code == Some(KILLED) && facts.is_podman && facts.limits_memory {
        hints.push("Podman does not always say why a program was killed: if it was, try a higher Memory".into());
    }
    hints
}
