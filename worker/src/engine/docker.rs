//! Talks to the Docker engine: gets an image, and runs one container to its end.

use std::collections::HashMap;
use std::path::Path;
use std::time::Duration;

use bollard::Docker;
use bollard::container::LogOutput;
use bollard::errors::Error;
use bollard::models::ContainerCreateBody;
use bollard::query_parameters::{
    AttachContainerOptions, CreateContainerOptions, CreateImageOptions, EventsOptions, RemoveContainerOptions,
    StatsOptions,
};
use divebell_shared::job::{Cause, Command};
use divebell_shared::store::LogStream;
use divebell_shared::text::{printable, with_causes};
use futures::StreamExt;
use tokio::sync::OnceCell;
use tokio::time::timeout;

use super::container::MAX_PROCESSES;
use super::registry::{Registries, repository};
use super::{Network, Run};
use crate::Settings;
use crate::failure::Failure;
use crate::workspace::CONTAINER_MARK;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// For a pull that reports no progress.
const PULL_IDLE_TIMEOUT: Duration = Duration::from_secs(120);
const WATCH_PROCESSES_EVERY: Duration = Duration::from_secs(1);
/// The engine can hear of a kill for lack of memory after it has heard of the container's exit.
const LATE_NOTICE: Duration = Duration::from_millis(500);
const REMOVE_ROUNDS: u32 = 5;
const MAX_IMAGE_VOLUMES: usize = 64;
/// How an end by SIGKILL is reported.
const KILLED: i64 = 137;

pub(crate) struct Image {
    /// Not the reference, which another pull could move meanwhile.
    pub(super) id: String,
    /// Its repository and digest or, if it came from no registry, its id.
    pub(super) pinned: String,
    pub(super) volumes: Vec<String>,
    pub(super) sets_home: bool,
}

pub(crate) struct DockerEngine {
    host: String,
    client: OnceCell<Docker>,
    registries: Registries,
}

/// What the engine said, if it got as far as saying something.
fn engine_said(error: &Error) -> Option<String> {
    match error {
        Error::DockerResponseServerError { message, .. } | Error::DockerStreamError { error: message } => {
            Some(printable(message, 400))
        }
        _ => None,
    }
}

fn has_status(error: &Error, status: u16) -> bool {
    matches!(error, Error::DockerResponseServerError { status_code, .. } if *status_code == status)
}

fn container_name(workspace: &Path) -> String {
    format!("divebell-{}", workspace.file_name().unwrap_or_default().to_string_lossy())
}

/// The kernel only refuses further processes. A program that is over its limit is ended, so that its status says why.
async fn watch_processes(docker: &Docker, name: &str) -> Failure {
    loop {
        tokio::time::sleep(WATCH_PROCESSES_EVERY).await;
        let stats = docker.stats(name, Some(StatsOptions { stream: false, one_shot: true })).next().await;
        if stats.and_then(|stats| stats.ok()?.pids_stats?.current).is_some_and(|count| count > MAX_PROCESSES) {
            return Failure::new(
                Cause::OverLimit,
                format!("the program passed its limit of {MAX_PROCESSES} processes and threads"),
            );
        }
    }
}

impl DockerEngine {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self { host: settings.docker_host.clone(), client: OnceCell::new(), registries: settings.registries.clone() }
    }

    fn unreachable(&self, cause: &str) -> Failure {
        Failure::platform(format!("no Docker engine answers at {} ({})", self.host, printable(cause, 200)))
    }

    fn trouble(&self, error: &Error) -> Failure {
        match engine_said(error) {
            Some(message) => Failure::platform(format!("the Docker engine failed: {message}")),
            None => self.unreachable(&with_causes(error)),
        }
    }

    async fn client(&self) -> Result<&Docker, Failure> {
        let connect = async { Docker::connect_with_host(&self.host)?.negotiate_version().await };
        let bounded = || async {
            let connected = timeout(CONNECT_TIMEOUT, connect).await.map_err(|_| self.unreachable("it timed out"))?;
            connected.map_err(|error| self.trouble(&error))
        };
        self.client.get_or_try_init(bounded).await
    }

    async fn promptly<T>(&self, request: impl Future<Output = Result<T, Error>>) -> Result<T, Failure> {
        let answer = timeout(CONNECT_TIMEOUT, request).await.map_err(|_| self.unreachable("it timed out"))?;
        answer.map_err(|error| self.trouble(&error))
    }

    /// Whether the engine answers now.
    pub(crate) async fn check(&self) -> Result<(), Failure> {
        self.promptly(self.client().await?.ping()).await.map(drop)
    }

    /// Where the engine keeps images and containers.
    pub(crate) async fn data_folder(&self) -> Result<Option<String>, Failure> {
        Ok(self.promptly(self.client().await?.info()).await?.docker_root_dir)
    }

    /// Pulls the image unless the engine has it.
    pub(crate) async fn image(&self, reference: &str) -> Result<Image, Failure> {
        let unlisted =
            || Failure::algorithm(format!("the image {reference} is not from one of DIVEBELL_ALLOWED_REGISTRIES"));
        if !self.registries.allows(reference) {
            return Err(unlisted());
        }
        let docker = self.client().await?;
        let mut found = docker.inspect_image(reference).await;
        if found.as_ref().is_err_and(|error| has_status(error, 404) || has_status(error, 400)) {
            self.pull(docker, reference).await?;
            found = docker.inspect_image(reference).await;
        }
        let found = found.map_err(|error| self.trouble(&error))?;
        let is_named = |name: &&String| repository(name) == repository(reference);
        let pinned = found.repo_digests.iter().flatten().find(is_named).cloned();
        // The engine takes the start of any image's id for a name.
        if self.registries.is_restricted()
            && pinned.is_none()
            && !found.repo_tags.iter().flatten().any(|tag| is_named(&tag))
        {
            return Err(unlisted());
        }
        let config = found.config.unwrap_or_default();
        let volumes = config.volumes.unwrap_or_default();
        if volumes.len() > MAX_IMAGE_VOLUMES {
            return Err(Failure::algorithm(format!(
                "the image declares more than the limit of {MAX_IMAGE_VOLUMES} volumes"
            )));
        }
        let sets_home =
            config.env.iter().flatten().any(|variable| variable.starts_with("HOME=") && variable != "HOME=/root");
        let id = found.id.unwrap_or_else(|| reference.to_owned());
        let pinned = if reference.contains('@') { reference.to_owned() } else { pinned.unwrap_or_else(|| id.clone()) };
        Ok(Image { id, pinned, volumes, sets_home })
    }

    async fn pull(&self, docker: &Docker, reference: &str) -> Result<(), Failure> {
        // With neither tag nor digest the engine would pull every tag.
        let has_tag = reference.rsplit('/').next().is_some_and(|name| name.contains(':'));
        let from_image = Some(if has_tag { reference.to_owned() } else { format!("{reference}:latest") });
        let mut progress = docker.create_image(
            Some(CreateImageOptions { from_image, ..Default::default() }),
            None,
            self.registries.login(reference),
        );
        let failed = |why: &str| Failure::algorithm(format!("the image {reference} could not be pulled: {why}"));
        loop {
            match timeout(PULL_IDLE_TIMEOUT, progress.next()).await {
                Ok(None) => return Ok(()),
                Ok(Some(Ok(_))) => {}
                Ok(Some(Err(error))) => {
                    let message = engine_said(&error).ok_or_else(|| self.trouble(&error))?;
                    let is_final = ["not found", "unknown", "denied", "unauthorized", "no basic auth", "invalid"]
                        .iter()
                        .any(|word| message.contains(word));
                    return Err(failed(&message).retryable_if(!is_final));
                }
                Err(_) => return Err(failed("the registry stopped answering").retryable_if(true)),
            }
        }
    }

    pub(super) async fn network<'a>(&self, is_wanted: bool, settings: &'a Settings) -> Result<Network<'a>, Failure> {
        match (is_wanted, &settings.allowed.trusted_base) {
            (false, _) => Ok(Network::None),
            // The machine's own user needs no fence, and may have no right to build one.
            (true, Some(_)) => Ok(Network::Open),
            (true, None) => {
                settings.egress.fence(self.client().await?).await?;
                Ok(Network::Fenced(&settings.egress))
            }
        }
    }

    pub(super) async fn run(
        &self,
        definition: ContainerCreateBody,
        command: &Command,
        run: &Run<'_>,
        ending: impl Future<Output = Failure>,
    ) -> Result<i64, Failure> {
        let mut ending = std::pin::pin!(ending);
        let with = |entrypoint: &[String], arguments: &[String]| {
            let given = |words: &[String]| (!words.is_empty()).then(|| words.to_vec());
            ContainerCreateBody { entrypoint: given(entrypoint), cmd: given(arguments), ..definition.clone() }
        };
        match command {
            Command::Exec { entrypoint, parameters } => self.run_once(with(entrypoint, parameters), run, ending).await,
            Command::Shell(line) => {
                match self.run_once(with(&["sh".into(), "-c".into(), line.clone()], &[]), run, ending.as_mut()).await {
                    Err(Failure { cause: Cause::AlgorithmUnavailable, reason, .. })
                        if reason.contains("executable file not found") =>
                    {
                        let words: Vec<String> = line.split_whitespace().map(str::to_owned).collect();
                        self.run_once(with(&words, &[]), run, ending).await
                    }
                    result => result,
                }
            }
        }
    }

    async fn run_once(
        &self,
        definition: ContainerCreateBody,
        run: &Run<'_>,
        ending: impl Future<Output = Failure>,
    ) -> Result<i64, Failure> {
        let (docker, workspace) = (self.client().await?, run.workspace.path());
        let name = container_name(workspace);
        std::fs::write(workspace.join(CONTAINER_MARK), "")?;
        // Not raced against `ending`: a container that appeared after its removal would stay.
        let created = docker
            .create_container(
                Some(CreateContainerOptions { name: Some(name.clone()), ..Default::default() }),
                definition,
            )
            .await;
        let result = match created {
            Ok(_) => tokio::select! {
                exit = self.follow(docker, &name, run) => exit,
                failure = ending => Err(failure),
                failure = watch_processes(docker, &name) => Err(failure),
            },
            Err(error) => Err(self.not_started(&error)),
        };
        if self.remove_container(workspace).await {
            return result;
        }
        // It may still be running, so what it wrote cannot be trusted to hold still.
        Err(Failure::new(Cause::WorkerLost, "the container could not be removed").retryable_if(true))
    }

    fn not_started(&self, error: &Error) -> Failure {
        engine_said(error).map_or_else(
            || self.trouble(error),
            |message| Failure::algorithm(format!("the container could not be started: {message}")),
        )
    }

    async fn follow(&self, docker: &Docker, name: &str, run: &Run<'_>) -> Result<i64, Failure> {
        let options = AttachContainerOptions { stream: true, stdout: true, stderr: true, ..Default::default() };
        let mut output =
            docker.attach_container(name, Some(options)).await.map_err(|error| self.trouble(&error))?.output;
        run.started.mark();
        docker.start_container(name, None).await.map_err(|error| self.not_started(&error))?;
        while let Some(piece) = output.next().await {
            match piece.map_err(|error| self.trouble(&error))? {
                LogOutput::StdErr { message } => run.logs.sink(LogStream::Stderr).append(&message)?,
                other => run.logs.sink(LogStream::Stdout).append(other.as_ref())?,
            }
        }
        let code = match docker.wait_container(name, None).next().await {
            Some(Ok(exit)) => exit.status_code,
            Some(Err(Error::DockerContainerWaitError { code, .. })) => code,
            Some(Err(error)) => return Err(self.trouble(&error)),
            None => return Err(self.unreachable("it closed the connection")),
        };
        // The engine sometimes misses the kernel's notice, and nothing else of ours kills a program that gets here.
        if code == KILLED {
            return Err(Failure::out_of_memory(run.resources.memory_bytes));
        }
        // A program may outlive the loss of one of its processes. A filter's verdict may not.
        if code != 0 || run.is_filter {
            let state = docker.inspect_container(name, None).await.map_err(|error| self.trouble(&error))?.state;
            let was_killed = state.and_then(|state| state.oom_killed) == Some(true);
            if was_killed || (code == 0 && self.hears_of_memory_kill(docker, name).await?) {
                return Err(Failure::out_of_memory(run.resources.memory_bytes));
            }
        }
        Ok(code)
    }

    async fn hears_of_memory_kill(&self, docker: &Docker, name: &str) -> Result<bool, Failure> {
        let filters = [("container", name), ("event", "oom")].map(|(key, value)| (key.into(), vec![value.into()]));
        // From the first second on, so that the engine repeats what it has heard already.
        let options = EventsOptions { since: Some("1".into()), until: None, filters: Some(HashMap::from(filters)) };
        match timeout(LATE_NOTICE, docker.events(Some(options)).next()).await {
            Ok(Some(Ok(_))) => Ok(true),
            Ok(Some(Err(error))) => Err(self.trouble(&error)),
            Ok(None) => Err(self.unreachable("it closed the connection")),
            Err(_) => Ok(false),
        }
    }

    /// Kills and removes the workspace's container. Whether it is surely gone.
    pub(crate) async fn remove_container(&self, workspace: &Path) -> bool {
        let Ok(docker) = self.client().await else { return false };
        let options = RemoveContainerOptions { force: true, v: true, link: false };
        for _ in 0..REMOVE_ROUNDS {
            match docker.remove_container(&container_name(workspace), Some(options.clone())).await {
                Err(error) if !has_status(&error, 404) => tracing::warn!(%error, "a container could not be removed"),
                _ => return std::fs::remove_file(workspace.join(CONTAINER_MARK)).is_ok(),
            }
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
        false
    }
}
