//! What kind of engine this is, and what it can enforce.

use bollard::Docker;
use bollard::errors::Error;
use serde_json::Value;

use super::untyped;

pub(super) const MEMORY: &str = "memory";
const CPU: &str = "CPU";
const PROCESSES: &str = "processes";

#[derive(Debug, Default)]
pub(crate) struct Facts {
    pub(crate) is_podman: bool,
    /// Its containers' root is the user who runs it, and their other users are that user's subordinate ids.
    pub(super) is_rootless: bool,
    pub(crate) has_selinux: bool,
    /// As images name it, such as `amd64`.
    pub(super) architecture: String,
    pub(crate) limits_memory: bool,
    pub(super) limits_swap: bool,
    pub(crate) limits_cpu: bool,
    pub(crate) limits_processes: bool,
}

/// Podman 4 says that it is rootless only in a field that Docker's types drop. The client's one call that gives an
/// answer as plain text is `ping`, so that is sent to `/info`.
async fn whole_info(docker: &Docker) -> Result<Value, Error> {
    let redirected = docker.clone().with_request_modifier(|mut request| {
        if let Ok(uri) = request.uri().to_string().replace("/_ping", "/info").parse() {
            *request.uri_mut() = uri;
        }
        request
    });
    Ok(serde_json::from_str(&redirected.ping().await?)?)
}

impl Facts {
    pub(super) async fn ask(docker: &Docker) -> Result<Self, Error> {
        let (version, info) = tokio::join!(docker.version(), whole_info(docker));
        Ok(Self::read(&untyped(version)?, &info?))
    }

    fn read(version: &Value, info: &Value) -> Self {
        let mut components = version["Components"].as_array().into_iter().flatten();
        let is_podman = components.any(|part| part["Name"].as_str().is_some_and(|name| name.starts_with("Podman")));
        let has_option = |name: &str| {
            let mut options = info["SecurityOptions"].as_array().into_iter().flatten().filter_map(Value::as_str);
            options.any(|option| option.split([',', '=']).nth(1) == Some(name))
        };
        let is_rootless = has_option("rootless") || info["Rootless"] == true;
        let has_cgroups = info["CgroupDriver"] != "none" && !(is_rootless && info["CgroupVersion"] == "1");
        // Podman's flags do not tell what it can do. Where it has cgroups, it starts no container that it cannot limit.
        let limits = |flag: &str| has_cgroups && (is_podman || info[flag] != false);
        Self {
            is_podman,
            is_rootless,
            has_selinux: has_option("selinux"),
            architecture: version["Arch"].as_str().unwrap_or_default().to_owned(),
            limits_memory: limits("MemoryLimit"),
            limits_swap: limits("SwapLimit"),
            limits_cpu: limits("CpuCfsQuota"),
            limits_processes: limits("PidsLimit"),
        }
    }

    /// The limits of a job that the engine says it cannot enforce.
    pub(super) fn unenforced(&self) -> Vec<&'static str> {
        let limits = [(MEMORY, self.limits_memory), (CPU, self.limits_cpu), (PROCESSES, self.limits_processes)];
        limits.into_iter().filter(|(_, is_enforced)| !is_enforced).map(|(name, _)| name).collect()
    }
}

/// The limits that an engine dropped from a container, by the warnings that it gave for it.
pub(super) fn discarded(warnings: &[String]) -> Vec<&'static str> {
    let is_discarded = |word: &str| {
        let mut warnings = warnings.iter().map(|warning| warning.to_lowercase());
        warnings.any(|warning| warning.contains("discarded") && warning.contains(word))
    };
    let limits = [(MEMORY, "memory limit"), (CPU, "cpu"), (PROCESSES, "pids")];
    limits.into_iter().filter(|(_, word)| is_discarded(word)).map(|(name, _)| name).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn rootless_podman_has_limits_with_cgroups_2_alone_whatever_its_flags_say() {
        let version = json!({"Components": [{"Name": "Podman Engine"}]});
        let on = |cgroups: &str, flag: bool| {
            let info = json!({"Rootless": true, "CgroupVersion": cgroups, "MemoryLimit": flag, "CpuCfsQuota": flag});
            Facts::read(&version, &info).unenforced()
        };
        assert_eq!(on("1", true), [MEMORY, CPU, PROCESSES]);
        assert!(on("2", false).is_empty());
    }

    #[test]
    fn a_warning_about_swap_is_no_dropped_limit() {
        let swap = "Your kernel does not support swap limit capabilities. Memory limited without swap.";
        let pids = "Your kernel does not support PIDs limit capabilities. PIDs limit discarded.";
        assert_eq!(discarded(&[swap.into(), pids.into()]), [PROCESSES]);
    }
}
