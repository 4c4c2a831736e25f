//! Runs a tiny container just as a job's is run, to see what the engine really does.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use divebell_shared::crypto::random_hex;
use divebell_shared::job::{Cause, Command, Engine, Resources, ResultPath, Task};
use divebell_shared::store::LogStream;
use divebell_shared::text::printable;

use super::facts::MEMORY;
use super::survey::Surveys;
use super::{Connection, DockerEngine};
use crate::Settings;
use crate::engine::registry::Registries;
use crate::engine::{Logs, Network, Run, Started};
use crate::failure::Failure;
use crate::work_dir::WorkDir;
use crate::workspace::{Workspace, make_folders};

const RESOURCES: Resources = Resources { millicores: 1000, memory_bytes: 32 << 20, disk_bytes: 1 << 20, gpus: 0 };
const TIME_LIMIT: Duration = Duration::from_secs(30);
const MAX_LOG_BYTES: u64 = 1 << 16;
/// Copies its input into a folder of results, prints its status, and then holds twice its limit of memory.
const SCRIPT: &str = r#"
read -r word </inputs/word && mkdir -m 700 /outputs/folder && echo "$word" >/outputs/folder/word || exit
while read -r name value; do echo "$name$value"; done </proc/self/status
(text=x; for _ in 1 2 3 4 5 6 7 8 9 10 11 12 13; do text=$text$text$text$text; done; echo unlimited)
exit 0"#;

fn task(image: &str, command: &Command) -> Task {
    Task {
        engine: Engine::Docker { image: image.to_owned(), command: command.clone(), working_directory: None },
        env: BTreeMap::new(),
        host_env: BTreeMap::new(),
        inputs: Vec::new(),
        input_root: Some("/inputs".into()),
        result_paths: vec![ResultPath { name: "outputs".into(), path: "/outputs".into() }],
        publisher: None,
        network: false,
        merge_streams: true,
        live_logs: false,
        parameters: None,
    }
}

impl DockerEngine {
    /// One that runs any image on any engine, since a trial is to report what a provider would refuse.
    pub(crate) fn for_trial(settings: &Settings) -> Self {
        let surveys = Surveys::new(None);
        Self { runs_own_jobs: true, registries: Registries::default(), surveys, ..Self::new(settings) }
    }

    /// Gives a sentence for each thing that the engine does not enforce.
    pub(crate) async fn trial(&self, work_dir: &WorkDir) -> Result<Vec<String>, Failure> {
        let connection = self.connection().await?;
        let mut limits = connection.facts.unenforced();
        let mut lacks = Vec::new();
        match self.toolbox.archive().await {
            Ok(archive) => {
                let image = self.import(&connection, archive, &format!("trial-{}", random_hex::<4>())).await?;
                let ran = self.try_image(&image, work_dir).await;
                remove_image(&connection, &image).await;
                let (printed, warnings) = ran?;
                let says = |wanted: &str| printed.lines().any(|line| line == wanted);
                if says("unlimited") && !limits.contains(&MEMORY) {
                    limits.insert(0, MEMORY);
                }
                if says("Seccomp:0") {
                    lacks.push("it applies no seccomp profile".to_owned());
                }
                if says("NoNewPrivs:0") {
                    lacks.push("it lets a program gain privileges".to_owned());
                }
                lacks.extend(warnings.into_iter().filter(|warning| limits.is_empty() || !warning.contains("limits")));
            }
            Err(why) => lacks.push(format!("no container was tried, since {why}; this is the engine's own word")),
        }
        if !limits.is_empty() {
            let limits = limits.join(", ");
            lacks.insert(0, format!("it does not enforce limits on {limits}, so it is not fit for a provider"));
        } else if !connection.facts.limits_swap {
            lacks.push("it does not limit swap".to_owned());
        }
        Ok(lacks)
    }

    /// Gives what the script printed, and the warnings that a job would get.
    async fn try_image(&self, image: &str, work_dir: &WorkDir) -> Result<(String, Vec<String>), Failure> {
        let command = Command::Shell(SCRIPT.into());
        let task = task(image, &command);
        let workspace = Workspace::create(work_dir.path().join(format!("trial-{}", random_hex::<4>())), &task).await?;
        let work = async {
            let (word, input) = (random_hex::<8>(), workspace.inside("/inputs/word"));
            make_folders(&workspace.inside("/inputs"))?;
            fs::write(&input, format!("{word}\n"))?;
            fs::set_permissions(&input, Permissions::from_mode(0o644))?;
            let container = self.prepare(image, None, &task, &workspace, &workspace.mounts()).await?;
            let logs = Logs::create(&workspace, true, MAX_LOG_BYTES)?;
            let run = Run {
                task: &task,
                env: BTreeMap::new(),
                mounts: Vec::new(),
                resources: RESOURCES,
                disk_limit: RESOURCES.disk_bytes,
                gpus: &[],
                logs: &logs,
                workspace: &workspace,
                started: Started::default(),
                is_filter: false,
            };
            let ending = async {
                tokio::time::sleep(TIME_LIMIT).await;
                Failure::new(Cause::TimedOut, format!("it did not end within {} s", TIME_LIMIT.as_secs()))
            };
            match self.run(&container, &command, Network::None, &run, ending).await {
                // Some kernels end all of a container's processes when one of them passes its memory.
                Err(failure) if failure.cause != Cause::OutOfMemory => return Err(failure),
                _ => {}
            }
            let printed = String::from_utf8_lossy(&logs.read(LogStream::Stdout, 0..MAX_LOG_BYTES)?).into_owned();
            let is_copied = |folder: std::path::PathBuf| {
                fs::read_to_string(folder.join("folder/word")).is_ok_and(|copy| copy.trim() == word)
            };
            if !workspace.results().any(|(_, folder)| is_copied(folder)) {
                return Err(Failure::platform(format!(
                    "it could not copy an input to its results ({}); the engine must see DIVEBELL_WORK_DIR under the same path",
                    printable(printed.lines().next().unwrap_or_default(), 200)
                )));
            }
            Ok((printed, logs.remarks.warnings()))
        };
        let result = work.await;
        workspace.remove().await;
        result
    }
}

async fn remove_image(connection: &Connection, image: &str) {
    let options = None::<bollard::query_parameters::RemoveImageOptions>;
    if let Err(error) = connection.docker.remove_image(image, options, None).await {
        tracing::warn!(%error, image, "the image of a trial could not be removed");
    }
}
