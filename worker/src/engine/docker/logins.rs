//! Finds the login for a registry. It is looked up for each pull, so that a renewed one is used at once.

use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bollard::auth::DockerCredentials;
use divebell_shared::Secret;
use divebell_shared::settings::json_or_file;
use serde_json::Value;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::ecr::{self, Ecr};
use super::endpoint::{config_folder, read_json};
use crate::Settings;
use crate::engine::registry::{HUB, canonical_host};

const HELPER_TIMEOUT: Duration = Duration::from_secs(30);
const MAX_HELPER_BYTES: u64 = 1 << 20;
/// The user name with which a helper says that its secret is a token.
const TOKEN_USER: &str = "<token>";

/// `DIVEBELL_REGISTRY_LOGINS`: JSON, or the path of a file of it.
#[derive(Clone)]
pub(crate) struct LoginSource(Secret);

impl LoginSource {
    /// Reads it once, so that a worker does not start with logins that it cannot use.
    pub(crate) fn parse(value: &str) -> Result<Self, String> {
        let source = Self(Secret::new(value));
        source.read().map(|_| source)
    }

    /// In the form of a Docker `config.json`.
    fn read(&self) -> Result<Value, String> {
        let expected = r#"expected {"HOST": {"username": "…", "password": "…"}}, or a Docker config.json"#;
        let json: Value = serde_json::from_str(&json_or_file(self.0.expose())?).map_err(|_| expected)?;
        let entries = json.as_object().ok_or(expected)?;
        if ["auths", "credsStore", "credHelpers"].iter().any(|key| entries.contains_key(*key)) {
            return Ok(json);
        }
        if !entries.values().all(|entry| stored_login(entry).is_some()) {
            return Err(expected.into());
        }
        Ok(serde_json::json!({"auths": json}))
    }
}

fn password_login(user: &str, password: &str) -> DockerCredentials {
    DockerCredentials { username: Some(user.into()), password: Some(password.into()), ..DockerCredentials::default() }
}

fn token_login(token: &str) -> DockerCredentials {
    DockerCredentials { identitytoken: Some(token.into()), ..DockerCredentials::default() }
}

/// Reads `user:password` in base64.
pub(super) fn encoded_login(encoded: &str) -> Option<DockerCredentials> {
    let joined = String::from_utf8(STANDARD.decode(encoded).ok()?).ok()?;
    joined.split_once(':').map(|(user, password)| password_login(user, password))
}

fn stored_login(entry: &Value) -> Option<DockerCredentials> {
    if let Some(token) = entry["identitytoken"].as_str().filter(|token| !token.is_empty()) {
        return Some(token_login(token));
    }
    let apart = || Some(password_login(entry["username"].as_str()?, entry["password"].as_str()?));
    entry["auth"].as_str().and_then(encoded_login).or_else(apart)
}

/// The entry for `host`, however the file writes its name.
fn entry_for<'a>(entries: &'a Value, host: &str) -> Option<(&'a String, &'a Value)> {
    entries.as_object()?.iter().find(|(name, _)| canonical_host(name) == host)
}

async fn login_in(config: &Value, host: &str) -> Result<Option<DockerCredentials>, String> {
    let stored = entry_for(&config["auths"], host);
    let helper = entry_for(&config["credHelpers"], host).map_or(&config["credsStore"], |(_, helper)| helper);
    if let Some(helper) = helper.as_str().filter(|helper| !helper.is_empty()) {
        // A helper knows a registry by the name that `docker login` gave it.
        let usual = if host == HUB { format!("https://index.{HUB}/v1/") } else { host.to_owned() };
        let server = stored.map_or(&usual, |(name, _)| name);
        if let Some(login) = ask_helper(helper, server).await? {
            return Ok(Some(login));
        }
    }
    Ok(stored.and_then(|(_, entry)| stored_login(entry)))
}

/// No error repeats what the helper printed, which may be a password.
async fn ask_helper(name: &str, server: &str) -> Result<Option<DockerCredentials>, String> {
    let program = format!("docker-credential-{name}");
    let ask = async {
        let mut command = tokio::process::Command::new(&program);
        command.arg("get").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).kill_on_drop(true);
        let mut child = command.spawn()?;
        if let Some(mut input) = child.stdin.take() {
            // A helper with one login may answer without reading the question.
            let _ = input.write_all(server.as_bytes()).await;
        }
        let mut answer = Vec::new();
        if let Some(output) = child.stdout.take() {
            output.take(MAX_HELPER_BYTES).read_to_end(&mut answer).await?;
        }
        std::io::Result::Ok((child.wait().await?, answer))
    };
    let asked = tokio::time::timeout(HELPER_TIMEOUT, ask).await.map_err(|_| format!("{program} did not answer"))?;
    let (status, answer) = asked.map_err(|error| format!("{program} could not be run: {}", error.kind()))?;
    if !status.success() {
        let has_none = String::from_utf8_lossy(&answer).contains("credentials not found");
        return if has_none { Ok(None) } else { Err(format!("{program} failed")) };
    }
    let answer: Value = serde_json::from_slice(&answer).unwrap_or_default();
    match (answer["Username"].as_str(), answer["Secret"].as_str()) {
        (_, Some("")) => Ok(None),
        (Some(TOKEN_USER), Some(token)) => Ok(Some(token_login(token))),
        (Some(user), Some(password)) => Ok(Some(password_login(user, password))),
        _ => Err(format!("{program} answered with no login")),
    }
}

pub(super) struct Logins {
    named: Option<LoginSource>,
    /// Where `docker login` and `podman login` write. A provider has none, or it would lend them to every job.
    own_files: Vec<PathBuf>,
    ecr: Ecr,
}

impl Logins {
    pub(super) fn new(settings: &Settings, runs_own_jobs: bool) -> Self {
        let vars = &settings.vars;
        let docker = config_folder(vars).map(|folder| folder.join("config.json"));
        let podman = vars.text("XDG_RUNTIME_DIR").map(|folder| Path::new(folder).join("containers/auth.json"));
        let own_files = if runs_own_jobs { docker.into_iter().chain(podman).collect() } else { Vec::new() };
        Self { named: settings.registries.logins.clone(), own_files, ecr: Ecr::default() }
    }

    /// A login goes to its own host alone. With `may_use_role`, ECR is asked for one as a last resort.
    pub(super) async fn find(&self, host: &str, may_use_role: bool) -> Result<Option<DockerCredentials>, String> {
        let mut login = self.in_files(host).await?;
        if login.is_none()
            && may_use_role
            && let Some(region) = ecr::region_of(host)
        {
            login = Some(self.ecr.login(region).await?);
        }
        Ok(login.map(|login| DockerCredentials { serveraddress: Some(host.to_owned()), ..login }))
    }

    async fn in_files(&self, host: &str) -> Result<Option<DockerCredentials>, String> {
        if let Some(source) = &self.named {
            // The cause would name a path of the worker's to whoever sent the job.
            let config = source.read().map_err(|_| "DIVEBELL_REGISTRY_LOGINS can no longer be read")?;
            if let Some(login) = login_in(&config, host).await? {
                return Ok(Some(login));
            }
        }
        for path in &self.own_files {
            if let Some(login) = login_in(&read_json(path)?.unwrap_or_default(), host).await? {
                return Ok(Some(login));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_login_is_found_for_its_own_host_alone() {
        let source =
            r#"{"auths": {"https://images.test/v1/": {"auth": "dTpwOnE="}, "t.test": {"identitytoken": "t"}}}"#;
        let config = LoginSource::parse(source).unwrap().read().unwrap();
        assert_eq!(login_in(&config, "images.test").await.unwrap().unwrap().password.unwrap(), "p:q");
        assert_eq!(login_in(&config, "t.test").await.unwrap().unwrap().identitytoken.unwrap(), "t");
        for other in ["images.test.other.test", "images.test:5000", HUB] {
            assert!(login_in(&config, other).await.unwrap().is_none(), "{other}");
        }
    }
}
