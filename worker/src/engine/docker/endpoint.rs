//! Where the engine listens, found as the `docker` command finds it.

use std::io;
use std::path::{Path, PathBuf};

use bollard::{API_DEFAULT_VERSION, Docker};
use divebell_shared::crypto::sha256_hex;
use divebell_shared::settings::Vars;
use divebell_shared::text::with_causes;
use serde_json::Value;

const DEFAULT_HOST: &str = "unix:///var/run/docker.sock";
/// For the start of an answer. A stream may go on for longer.
const REQUEST_SECONDS: u64 = 120;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Endpoint {
    pub(super) host: String,
    /// The folder of `ca.pem`, `cert.pem` and `key.pem`. `None` is plain HTTP.
    certificates: Option<PathBuf>,
}

/// The folder of the user's Docker settings.
pub(super) fn config_folder(vars: &Vars) -> Option<PathBuf> {
    vars.text("DOCKER_CONFIG").map(PathBuf::from).or_else(|| Some(Path::new(vars.text("HOME")?).join(".docker")))
}

/// `None` if there is no such file. An error quotes nothing of it, since it may hold passwords.
pub(super) fn read_json(path: &Path) -> Result<Option<Value>, String> {
    match std::fs::read(path) {
        Ok(bytes) if bytes.trim_ascii().is_empty() => Ok(None),
        Ok(bytes) => serde_json::from_slice(&bytes).map(Some).map_err(|_| format!("{} is not JSON", path.display())),
        // After `su` or `sudo`, HOME can be another user's. The `docker` command goes on without the file too.
        Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::PermissionDenied) => Ok(None),
        Err(error) => Err(format!("{} cannot be read: {}", path.display(), error.kind())),
    }
}

impl Endpoint {
    /// `DOCKER_HOST` comes first, then, with `uses_context`, the context that the user has chosen.
    pub(super) fn find(vars: &Vars, uses_context: bool) -> Result<Self, String> {
        let folder = config_folder(vars);
        let Some(host) = vars.text("DOCKER_HOST") else {
            let chosen = folder.filter(|_| uses_context).map(|folder| Self::of_context(vars, &folder)).transpose()?;
            return Ok(chosen.flatten().unwrap_or_else(|| Self { host: DEFAULT_HOST.into(), certificates: None }));
        };
        let is_asked_for = vars.text("DOCKER_TLS_VERIFY").or(vars.text("DOCKER_TLS")).is_some();
        if host.starts_with("unix://") || !(is_asked_for || host.starts_with("https://")) {
            return Ok(Self { host: host.to_owned(), certificates: None });
        }
        let certificates = vars.text("DOCKER_CERT_PATH").map(PathBuf::from).or(folder);
        let certificates = certificates.ok_or("TLS needs DOCKER_CERT_PATH, the folder of its certificates")?;
        Ok(Self { host: host.to_owned(), certificates: Some(certificates) })
    }

    fn of_context(vars: &Vars, folder: &Path) -> Result<Option<Self>, String> {
        let config = read_json(&folder.join("config.json"))?.unwrap_or_default();
        let name = vars.text("DOCKER_CONTEXT").or(config["currentContext"].as_str());
        let Some(name) = name.filter(|name| !["", "default"].contains(name)) else { return Ok(None) };
        let key = sha256_hex(name);
        let context = read_json(&folder.join("contexts/meta").join(&key).join("meta.json"))?.unwrap_or_default();
        let host = context["Endpoints"]["docker"]["Host"].as_str();
        let host = host.ok_or_else(|| format!("there is no Docker context {name}; see `docker context ls`"))?;
        let certificates = folder.join("contexts/tls").join(&key).join("docker");
        let uses_tls = certificates.is_dir() && !host.starts_with("unix://");
        Ok(Some(Self { host: host.to_owned(), certificates: uses_tls.then_some(certificates) }))
    }

    pub(super) fn client(&self) -> Result<Docker, String> {
        let host = self.host.as_str();
        let client = match (host.split_once("://").map(|(scheme, _)| scheme), &self.certificates) {
            (Some("unix"), _) => Docker::connect_with_unix(host, REQUEST_SECONDS, API_DEFAULT_VERSION),
            (Some("tcp" | "http"), None) => Docker::connect_with_http(host, REQUEST_SECONDS, API_DEFAULT_VERSION),
            (Some("tcp" | "https"), Some(folder)) => {
                let [key, certificate, authority] = ["key.pem", "cert.pem", "ca.pem"].map(|name| folder.join(name));
                if !authority.is_file() {
                    return Err(format!("TLS needs {}; DOCKER_CERT_PATH names its folder", authority.display()));
                }
                Docker::connect_with_ssl(host, &key, &certificate, &authority, REQUEST_SECONDS, API_DEFAULT_VERSION)
            }
            _ => return Err("its address must start with unix:// or tcp://".into()),
        };
        client.map_err(|error| with_causes(&error))
    }
}
