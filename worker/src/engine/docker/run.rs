//! Runs one container to its end, and finds out how it ended.

use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Duration;

use bollard::Docker;
use bollard::container::LogOutput;
use bollard::errors::Error;
use bollard::models::ContainerCreateBody;
use bollard::query_parameters::{AttachContainerOptions, EventsOptions, StatsOptions};
use divebell_shared::job::{Cause, Command};
use divebell_shared::store::LogStream;
use divebell_shared::text::printable;
use futures::StreamExt;
use tokio::sync::watch;
use tokio::time::timeout;

use super::hints::{self, KILLED};
use super::layout::Container;
use super::{Connection, DockerEngine, container_name, engine_said, facts, has_status, untyped};
use crate::engine::container::{self, MAX_PROCESSES};
use crate::engine::{Network, Run};
use crate::failure::Failure;
use crate::workspace::CONTAINER_MARK;

const WATCH_PROCESSES_EVERY: Duration = Duration::from_secs(1);
/// The engine can hear of a kill for lack of memory after it has heard of the container's exit.
const LATE_NOTICE: Duration = Duration::from_millis(500);
/// How much of the end of a program's output is searched for the cause of its failure.
const TAIL_BYTES: usize = 4096;
/// What Docker gives as the exit code of a container that it lost track of in a restart.
const LOST: i64 = 255;
const NO_INIT: &str = "warning: the container engine has no init to reap processes; install docker-init or catatonit";
/// What an engine that cannot find its init calls it.
const INIT_NAMES: [&str; 3] = ["docker-init", "catatonit", "container-init"];

/// What Docker's events have told of a container.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Notice {
    None,
    OutOfMemory,
    /// The engine or its operator ended it.
    Stopped,
    /// The events broke off, as they do when the engine restarts.
    CutOff,
}

async fn listen(connection: &Connection, id: &str, notice: &watch::Sender<Notice>) -> Infallible {
    // Podman has no event for lack of memory, and its containers outlive its service.
    if !connection.facts.is_podman {
        let kinds = vec!["oom".to_owned(), "kill".to_owned()];
        let filters = HashMap::from([("container".to_owned(), vec![id.to_owned()]), ("event".to_owned(), kinds)]);
        // From the first second on, so that the engine repeats what it has heard already.
        let options = EventsOptions { since: Some("1".into()), until: None, filters: Some(filters) };
        notice.send_replace(match connection.docker.events(Some(options)).next().await {
            Some(Ok(event)) if event.action.as_deref() == Some("oom") => Notice::OutOfMemory,
            Some(Ok(_)) => Notice::Stopped,
            _ => Notice::CutOff,
        });
    }
    std::future::pending().await
}

/// The kernel only refuses further processes. A program that is over its limit is ended, so that its status says why.
async fn watch_processes(docker: &Docker, id: &str) -> Failure {
    loop {
        tokio::time::sleep(WATCH_PROCESSES_EVERY).await;
        let stats = docker.stats(id, Some(StatsOptions { stream: false, one_shot: true })).next().await;
        let count = stats.and_then(|stats| untyped(stats).ok()?["pids_stats"]["current"].as_u64());
        // One of them is the engine's init.
        if count.is_some_and(|count| count > MAX_PROCESSES + 1) {
            return Failure::new(
                Cause::OverLimit,
                format!("the program passed its limit of {MAX_PROCESSES} processes and threads"),
            );
        }
    }
}

/// The engine's init is what starts the program, so a failure to start is one line of output from it.
fn start_failure(code: i64, printed: &str) -> Option<Failure> {
    let line = printed.strip_suffix('\n').filter(|line| code != 0 && !line.contains('\n'))?;
    let (_, why) = match line.strip_prefix("[FATAL tini (") {
        Some(rest) => rest.split_once(")] ")?,
        None => line.strip_prefix("ERROR (catatonit:")?.split_once("): ")?,
    };
    // In the words that an engine uses when it has no init.
    let why = why.replace("No such file or directory", "no such file or directory (executable file not found)");
    let why = why.replace("Permission denied", "permission denied");
    Some(Failure::algorithm(format!("the container could not be started: {}", printable(&why, 300))))
}

fn lacks_init(failure: &Failure) -> bool {
    failure.cause == Cause::AlgorithmUnavailable && INIT_NAMES.iter().any(|name| failure.reason.contains(name))
}

/// How a container ended.
struct Exit {
    code: i64,
    /// The end of its output.
    printed: String,
}

impl DockerEngine {
    pub(crate) async fn run(
        &self,
        container: &Container,
        command: &Command,
        network: Network<'_>,
        run: &Run<'_>,
        ending: impl Future<Output = Failure>,
    ) -> Result<i64, Failure> {
        let connection = self.connection().await?;
        let facts = &connection.facts;
        if let Some(notice) = &container.image.notice {
            run.logs.remarks.warn(notice.clone());
        }
        let (entrypoint, arguments) = match command {
            Command::Exec { entrypoint, parameters } => (entrypoint.clone(), parameters.clone()),
            Command::Shell(line) if container.has_shell => (vec!["sh".into(), "-c".into(), line.clone()], Vec::new()),
            Command::Shell(line) => (line.split_whitespace().map(str::to_owned).collect(), Vec::new()),
        };
        let given = |words: Vec<String>| (!words.is_empty()).then_some(words);
        let mut definition = ContainerCreateBody {
            entrypoint: given(entrypoint),
            cmd: given(arguments),
            ..container::define(container, facts, network, run, self.runtime.clone())
        };
        let mut ending = std::pin::pin!(ending);
        let mut exit = self.run_once(&connection, definition.clone(), run, ending.as_mut()).await;
        // Such a failure is the engine's own answer, so nothing has run yet.
        if exit.as_ref().is_err_and(lacks_init) {
            run.logs.remarks.warn(NO_INIT.into());
            definition.host_config.get_or_insert_default().init = Some(false);
            exit = self.run_once(&connection, definition, run, ending).await;
        }

        let explain = |code, printed: &str| hints::explain(container, facts, run, code, printed);
        let (failure, hints) = match exit {
            Ok(Exit { code: 0, .. }) => return Ok(0),
            Ok(Exit { code, printed }) => {
                let hints = explain(Some(code), &printed);
                let Some(failure) = start_failure(code, &printed) else {
                    run.logs.remarks.hint(hints);
                    return Ok(code);
                };
                (failure, hints)
            }
            Err(failure) if failure.cause == Cause::AlgorithmUnavailable => {
                let hints = explain(None, &failure.reason);
                (failure, hints)
            }
            Err(failure) => return Err(failure),
        };
        Err(Failure::algorithm([vec![failure.reason], hints].concat().join("; ")))
    }

    async fn run_once(
        &self,
        connection: &Connection,
        definition: ContainerCreateBody,
        run: &Run<'_>,
        ending: impl Future<Output = Failure>,
    ) -> Result<Exit, Failure> {
        let workspace = run.workspace.path();
        std::fs::write(workspace.join(CONTAINER_MARK), "")?;
        let result = async {
            // Not raced against `ending`: a container that appeared after its removal would stay.
            let created = connection.create(&container_name(workspace), definition).await;
            let created = created.map_err(|error| self.not_started(&error))?;
            let unenforced = [connection.facts.unenforced(), facts::discarded(&created.warnings)].concat();
            if let Some(warning) = self.accept_unenforced(&unenforced)? {
                run.logs.remarks.warn(warning);
            }
            let (sender, notice) = watch::channel(Notice::None);
            // With no cgroup of its own, a container is told the count of the whole session that it is in.
            let is_counted = connection.facts.limits_processes;
            tokio::select! {
                exit = self.follow(connection, &created.id, run, notice) => exit,
                failure = ending => Err(failure),
                failure = watch_processes(&connection.docker, &created.id), if is_counted => Err(failure),
                never = listen(connection, &created.id, &sender) => match never {},
            }
        };
        let result = result.await;
        // If it may still be running, what it wrote cannot be trusted to hold still.
        self.remove_container(workspace).await?;
        result
    }

    pub(super) fn not_started(&self, error: &Error) -> Failure {
        let Some(message) = engine_said(error) else { return self.trouble(error) };
        // Only the end of the message counts, since the rest may repeat a path that the job chose.
        let cause = message.trim_end_matches(": unknown");
        let is_ours = ["no space left on device", "input/output error", "disk quota exceeded"]
            .iter()
            .any(|words| cause.ends_with(words));
        // The image or the container has been removed under us.
        if is_ours || (has_status(error, 404) && message.to_lowercase().starts_with("no such")) {
            return self.trouble(error);
        }
        let advice = if message.contains("bind source path does not exist") {
            "; the engine must see DIVEBELL_WORK_DIR and local inputs under the same paths as the worker"
        } else if message.contains("could not select device driver") {
            "; the worker's engine needs NVIDIA's container toolkit for a GPU"
        } else {
            ""
        };
        Failure::algorithm(format!("the container could not be started: {message}{advice}"))
    }

    async fn follow(
        &self,
        connection: &Connection,
        id: &str,
        run: &Run<'_>,
        mut notice: watch::Receiver<Notice>,
    ) -> Result<Exit, Failure> {
        let docker = &connection.docker;
        let options = AttachContainerOptions { stream: true, stdout: true, stderr: true, ..Default::default() };
        let attached = docker.attach_container(id, Some(options)).await;
        // Podman sets a container up on attaching, but says what went wrong with that only at a start.
        if let Err(error) = &attached
            && !(connection.facts.is_podman && has_status(error, 409))
        {
            return Err(self.trouble(error));
        }
        run.started.mark();
        docker.start_container(id, None).await.map_err(|error| self.not_started(&error))?;
        let mut output = attached.map_err(|error| self.trouble(&error))?.output;
        let mut tail = Vec::new();
        while let Some(piece) = output.next().await {
            let piece = piece.map_err(|error| self.trouble(&error))?;
            let stream = if matches!(piece, LogOutput::StdErr { .. }) { LogStream::Stderr } else { LogStream::Stdout };
            run.logs.sink(stream).append(piece.as_ref())?;
            tail.extend_from_slice(piece.as_ref());
            tail.drain(..tail.len().saturating_sub(TAIL_BYTES));
        }
        let code = self.exit_code(docker, id).await?;
        let exit = Exit { code, printed: String::from_utf8_lossy(&tail).into_owned() };
        // A program may outlive the loss of one of its processes. A filter's verdict may not.
        if code == 0 && !run.is_filter {
            return Ok(exit);
        }
        let about = untyped(docker.inspect_container(id, None).await).map_err(|error| self.trouble(&error))?;
        if about["State"]["OOMKilled"] == true {
            return Err(Failure::out_of_memory(run.resources.memory_bytes));
        }
        let is_in_doubt = [0, KILLED, LOST].contains(&code);
        if is_in_doubt && code != LOST && !connection.facts.is_podman {
            let _ = timeout(LATE_NOTICE, notice.wait_for(|notice| *notice != Notice::None)).await;
        }
        let notice = *notice.borrow();
        match notice {
            Notice::OutOfMemory => Err(Failure::out_of_memory(run.resources.memory_bytes)),
            Notice::Stopped => Err(Failure::platform("the Docker engine stopped the container")),
            Notice::CutOff if is_in_doubt => Err(self.unreachable("it closed the connection")),
            Notice::CutOff | Notice::None => Ok(exit),
        }
    }

    pub(super) async fn exit_code(&self, docker: &Docker, id: &str) -> Result<i64, Failure> {
        match docker.wait_container(id, None).next().await {
            Some(Ok(exit)) => Ok(exit.status_code),
            Some(Err(Error::DockerContainerWaitError { code, .. })) => Ok(code),
            Some(Err(error)) => Err(self.trouble(&error)),
            None => Err(self.unreachable("it closed the connection")),
        }
    }
}
