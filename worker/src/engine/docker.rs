//! Talks to a container engine through Docker's API, which Podman serves too.

mod account;
mod copies;
mod ecr;
mod endpoint;
mod facts;
mod hints;
mod image;
mod layout;
mod logins;
mod reader;
mod run;
mod survey;
mod toolbox;
mod trial;

use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use bollard::Docker;
use bollard::errors::Error;
use bollard::models::{ContainerCreateBody, ContainerCreateResponse};
use bollard::query_parameters::{CreateContainerOptions, RemoveContainerOptions};
use divebell_shared::job::Cause;
use divebell_shared::text::{printable, with_causes};
use serde::Serialize;
use serde_json::Value;
use tokio::time::timeout;

use self::endpoint::Endpoint;
pub(super) use self::facts::Facts;
pub(crate) use self::layout::Container;
pub(super) use self::logins::LoginSource;
use self::logins::Logins;
use self::survey::Surveys;
use self::toolbox::Toolbox;
use super::Network;
use super::registry::Registries;
use crate::Settings;
use crate::failure::Failure;
use crate::workspace::CONTAINER_MARK;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const REMOVE_ROUNDS: u32 = 5;

/// An engine that has answered.
struct Connection {
    docker: Docker,
    facts: Facts,
}

pub(crate) struct DockerEngine {
    /// The error says what is wrong with the user's Docker settings.
    endpoint: Result<Endpoint, String>,
    /// Dropped when the engine stops answering, since it may come back as another version or with other limits.
    connection: Mutex<Option<Arc<Connection>>>,
    registries: Registries,
    logins: Logins,
    surveys: Surveys,
    toolbox: Toolbox,
    /// Such as gVisor's `runsc`. `None` is the engine's default.
    runtime: Option<String>,
    /// Whether the jobs are those of the machine's own user, and not a provider's.
    runs_own_jobs: bool,
}

/// What the engine said, if it got as far as saying something.
fn engine_said(error: &Error) -> Option<String> {
    match error {
        Error::DockerResponseServerError { message, .. } | Error::DockerStreamError { error: message } => {
            Some(printable(message, 600))
        }
        _ => None,
    }
}

fn has_status(error: &Error, status: u16) -> bool {
    matches!(error, Error::DockerResponseServerError { status_code, .. } if *status_code == status)
}

/// An answer as plain JSON. Podman's have values that Docker's types lack, such as the state `stopped`.
fn untyped(answer: Result<impl Serialize, Error>) -> Result<Value, Error> {
    match answer {
        Ok(typed) => Ok(serde_json::to_value(typed)?),
        Err(Error::JsonDataError { contents, .. }) => Ok(serde_json::from_str(&contents)?),
        Err(error) => Err(error),
    }
}

fn container_name(workspace: &Path) -> String {
    format!("divebell-{}", workspace.file_name().unwrap_or_default().to_string_lossy())
}

impl Connection {
    async fn create(&self, name: &str, definition: ContainerCreateBody) -> Result<ContainerCreateResponse, Error> {
        let options = CreateContainerOptions { name: Some(name.to_owned()), ..Default::default() };
        match self.docker.create_container(Some(options.clone()), definition.clone()).await {
            // The name is that of one workspace, so whatever has it was left by a step that was cut short.
            Err(error) if engine_said(&error).is_some_and(|message| message.contains("already in use")) => {
                self.remove(name).await;
                self.docker.create_container(Some(options), definition).await
            }
            created => created,
        }
    }

    /// Kills and removes a container. Whether it is surely gone.
    async fn remove(&self, name: &str) -> bool {
        let options = RemoveContainerOptions { force: true, v: true, link: false };
        for _ in 0..REMOVE_ROUNDS {
            // Podman would give a running container ten seconds to stop.
            if self.facts.is_podman {
                let _ = self.docker.kill_container(name, None).await;
            }
            match self.docker.remove_container(name, Some(options.clone())).await {
                Err(error) if !has_status(&error, 404) => tracing::warn!(%error, "a container could not be removed"),
                _ => return true,
            }
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
        false
    }
}

impl DockerEngine {
    pub(crate) fn new(settings: &Settings) -> Self {
        let runs_own_jobs = settings.allowed.trusted_base.is_some();
        Self {
            endpoint: Endpoint::find(&settings.vars, settings.is_embedded),
            connection: Mutex::default(),
            registries: settings.registries.clone(),
            logins: Logins::new(settings, runs_own_jobs),
            surveys: Surveys::new(settings.cache_dir.as_deref().filter(|_| runs_own_jobs)),
            toolbox: Toolbox::default(),
            runtime: settings.docker_runtime.clone(),
            runs_own_jobs,
        }
    }

    fn keep(&self, connection: Option<Arc<Connection>>) {
        *self.connection.lock().unwrap_or_else(PoisonError::into_inner) = connection;
    }

    fn unreachable(&self, cause: &str) -> Failure {
        self.keep(None);
        let place = self.endpoint.as_ref().map(|endpoint| format!(" at {}", endpoint.host)).unwrap_or_default();
        Failure::platform(format!("no Docker engine answers{place} ({})", printable(cause, 300)))
    }

    fn trouble(&self, error: &Error) -> Failure {
        match engine_said(error) {
            Some(message) => Failure::platform(format!("the Docker engine failed: {message}")),
            None => self.unreachable(&with_causes(error)),
        }
    }

    async fn promptly<T>(&self, request: impl Future<Output = Result<T, Error>>) -> Result<T, Failure> {
        let answer = timeout(CONNECT_TIMEOUT, request).await.map_err(|_| self.unreachable("it timed out"))?;
        answer.map_err(|error| self.trouble(&error))
    }

    async fn connection(&self) -> Result<Arc<Connection>, Failure> {
        let kept = self.connection.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some(connection) = kept {
            return Ok(connection);
        }
        let endpoint = self.endpoint.as_ref().map_err(|cause| self.unreachable(cause))?;
        let docker = endpoint.client().map_err(|cause| self.unreachable(&cause))?;
        let docker = self.promptly(docker.negotiate_version()).await?;
        let facts = self.promptly(Facts::ask(&docker)).await?;
        let connection = Arc::new(Connection { docker, facts });
        self.keep(Some(connection.clone()));
        Ok(connection)
    }

    /// Whether the engine answers now, and is fit for this worker's jobs. It costs one small request.
    pub(crate) async fn check(&self) -> Result<(), Failure> {
        let connection = self.connection().await?;
        self.promptly(connection.docker.ping()).await?;
        self.accept_unenforced(&connection.facts.unenforced()).map(drop)
    }

    /// Where the engine keeps images and containers.
    pub(crate) async fn data_folder(&self) -> Result<Option<String>, Failure> {
        let connection = self.connection().await?;
        let info = self.promptly(async { untyped(connection.docker.info().await) }).await?;
        Ok(info["DockerRootDir"].as_str().map(str::to_owned))
    }

    /// A provider refuses an engine that drops these limits. The machine's own user gets the warning that is returned.
    fn accept_unenforced(&self, limits: &[&str]) -> Result<Option<String>, Failure> {
        if limits.is_empty() {
            return Ok(None);
        }
        let fault = format!("the container engine does not enforce limits on {}", limits.join(", "));
        if self.runs_own_jobs {
            return Ok(Some(format!("warning: {fault}")));
        }
        // The operator may mend it with a restart that no request of ours notices.
        self.keep(None);
        Err(Failure::platform(format!(
            "{fault}, so a provider cannot use it. It needs cgroups: version 2 with delegation, if it is rootless"
        )))
    }

    /// Whether a container's user is a stranger to the files that only the worker's user may read.
    pub(crate) async fn runs_strangers(&self) -> bool {
        rustix::process::geteuid().is_root() || self.connection().await.is_ok_and(|found| found.facts.is_rootless)
    }

    pub(super) async fn network<'a>(&self, is_wanted: bool, settings: &'a Settings) -> Result<Network<'a>, Failure> {
        if !is_wanted {
            return Ok(Network::None);
        }
        // The machine's own user needs no fence, and may have no right to build one.
        if self.runs_own_jobs {
            return Ok(Network::Open);
        }
        let connection = self.connection().await?;
        // The fence is rules in this machine's firewall, on a bridge that only Docker as root makes as we ask.
        if connection.facts.is_rootless || connection.facts.is_podman {
            return Err(Failure::algorithm(
                "this worker's engine cannot fence a job's network, which takes Docker as root; run it with no network",
            ));
        }
        settings.egress.fence(&connection.docker).await?;
        Ok(Network::Fenced(&settings.egress))
    }

    /// Kills and removes the workspace's container, and takes over the files that it left. If that fails the
    /// workspace keeps its mark, so that it is tried again.
    pub(crate) async fn remove_container(&self, workspace: &Path) -> Result<(), Failure> {
        let stays = || Failure::new(Cause::WorkerLost, "the container could not be removed").retryable_if(true);
        let connection = self.connection().await.map_err(|_| stays())?;
        if !connection.remove(&container_name(workspace)).await {
            return Err(stays());
        }
        self.take_over_files(&connection, workspace).await?;
        Ok(fs::remove_file(workspace.join(CONTAINER_MARK))?)
    }
}
