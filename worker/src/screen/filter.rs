//! Runs a data owner's filter image, in the same sandbox as an algorithm. All that comes of it is pass or block.

use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use divebell_shared::job::{Cause, Command, Engine, Resources, Task};
use divebell_shared::policy::Filter;

use crate::attempt::Attempt;
use crate::collect::{self, Found};
use crate::engine::{Logs, Program, Run, Started};
use crate::failure::{Failure, blocking};
use crate::workspace::{Workspace, make_folders};

/// Exactly the files that would be released are here, read-only.
const RESULTS: &str = "/results";
const TIME_LIMIT: Duration = Duration::from_secs(600);
/// Its own, since the consumer chooses the job's and could starve the filter.
const RESOURCES: Resources = Resources { millicores: 1000, memory_bytes: 1 << 30, disk_bytes: 1 << 30, gpus: 0 };

/// Before the program runs, since a job on private data gets no other attempt after that.
pub(crate) async fn pull_filters(attempt: &Attempt<'_>) -> Result<(), Failure> {
    let Some(oversight) = &attempt.job.oversight else { return Ok(()) };
    for filter in &oversight.policy().filters {
        match attempt.context.docker.image(&filter.image).await {
            Ok(_) => {}
            // Withholding is for good, and another attempt may yet get the image.
            Err(failure) if failure.retryable => {
                return Err(Failure::platform(format!("the data owner's filter could not be run: {failure}")));
            }
            Err(failure) => return Err(no_verdict(&failure)),
        }
    }
    Ok(())
}

/// A filter that gives no verdict passes nothing.
fn no_verdict(failure: &Failure) -> Failure {
    Failure::withheld(&format!("the data owner's filter failed: {failure}"))
}

pub(super) async fn run(attempt: &Attempt<'_>, index: usize, filter: &Filter, files: &[Found]) -> Result<(), Failure> {
    let command = Command::Exec { entrypoint: filter.command.clone(), parameters: Vec::new() };
    let task = Task {
        engine: Engine::Docker { image: filter.image.clone(), command, working_directory: None },
        env: BTreeMap::new(),
        host_env: BTreeMap::new(),
        inputs: Vec::new(),
        input_root: Some(RESULTS.into()),
        result_paths: Vec::new(),
        publisher: None,
        network: false,
        merge_streams: true,
        live_logs: false,
        parameters: None,
    };
    let path = attempt.context.work_dir.path().join(format!("{}-filter{index}", attempt.full_id()));
    let workspace = Workspace::create(path, &task).await?;
    let exit = exit_code(attempt, &task, &workspace, files).await;
    workspace.remove().await;
    match exit {
        Ok(0) => Ok(()),
        Ok(_) => Err(Failure::withheld("the data owner's filter blocked them")),
        Err(failure) if matches!(failure.cause, Cause::Platform | Cause::WorkerLost | Cause::WorkerDrained) => {
            Err(failure)
        }
        Err(failure) => Err(no_verdict(&failure.in_fixed_words())),
    }
}

async fn exit_code(attempt: &Attempt<'_>, task: &Task, workspace: &Workspace, files: &[Found]) -> Result<i64, Failure> {
    let (root, files) = (workspace.inside(RESULTS), files.to_vec());
    blocking(move || {
        make_folders(&root)?;
        files.iter().try_for_each(|found| {
            let link = root.join(&found.file.path);
            make_folders(link.parent().unwrap_or(&root))?;
            fs::set_permissions(&found.at, Permissions::from_mode(0o644))?;
            fs::hard_link(&found.at, link)
        })
    })
    .await?;
    let (context, mounts) = (attempt.context, workspace.mounts());
    let as_filter = attempt.for_filter(task, workspace);
    let program = attempt.finishing("pulling the filter", Program::prepare(&as_filter, &task.engine, &mounts)).await?;
    let (logs, disk_limit) = (Logs::create(workspace, true, 0)?, RESOURCES.disk_bytes);
    let run = Run {
        task,
        env: BTreeMap::new(),
        mounts,
        resources: RESOURCES,
        gpus: &[],
        logs: &logs,
        workspace,
        disk_limit,
        started: Started::default(),
        is_filter: true,
    };
    let ending = async {
        tokio::select! {
            failure = attempt.keeper.abandoned() => failure,
            failure = collect::watch_disk(&context.docker, workspace, disk_limit, disk_limit) => failure,
            () = tokio::time::sleep(TIME_LIMIT) => Failure::new(Cause::TimedOut, "it passed its time limit of 600 s"),
        }
    };
    let code = program.run(context, run, ending).await?;
    // It may have passed the limit since the last look.
    collect::measure_disk(workspace, disk_limit).await?;
    Ok(code)
}
