//! `divebell doctor`: tries each part of a provider's set-up with the settings that `serve` would have.

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use divebell_functions::App;
use divebell_shared::aws::Aws;
use divebell_shared::chain::Chains;
use divebell_shared::crypto::{Address, Key, SealingKey, random_hex};
use divebell_shared::orchestrator::{Config, Orchestrator};
use divebell_shared::origin::{LazyClient, read_limited};
use divebell_shared::queue::QueueName;
use divebell_shared::settings::{Vars, parse};
use divebell_shared::text::printable;
use divebell_shared::web::under;
use divebell_worker::Settings;
use serde::Serialize;

use crate::embedded::Storage;
use crate::settings;
use crate::{Options, output};

const TIMEOUT: Duration = Duration::from_secs(20);
/// The engine imports an image, and starts several containers.
const ENGINE_TIMEOUT: Duration = Duration::from_secs(90);
const READ_ELSEWHERE: [&str; 6] = [
    "DIVEBELL_ENDPOINT",
    "DIVEBELL_KEY_FILE",
    "DIVEBELL_LOG_FORMAT",
    "DIVEBELL_METRICS_LISTEN",
    "DIVEBELL_PROVIDER_ADDRESS",
    crate::ENV_FILE_READ,
];

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Ok,
    /// It works, without something that may be wanted.
    Note,
    Fail,
}

#[derive(Serialize)]
struct Finding {
    check: &'static str,
    verdict: Verdict,
    detail: String,
}

type Found = Result<(Verdict, String)>;

async fn examine(check: &'static str, advice: &str, work: impl Future<Output = Found>) -> Finding {
    examine_within(TIMEOUT, check, advice, work).await
}

async fn examine_within(
    limit: Duration,
    check: &'static str,
    advice: &str,
    work: impl Future<Output = Found>,
) -> Finding {
    let found = tokio::time::timeout(limit, work).await;
    let found = found.unwrap_or_else(|_| Err(anyhow!("no answer within {} s", limit.as_secs())));
    let (verdict, detail) =
        found.unwrap_or_else(|error| (Verdict::Fail, format!("{}. {advice}", printable(&format!("{error:#}"), 400))));
    Finding { check, verdict, detail }
}

pub(super) async fn run(options: &Options) -> Result<ExitCode> {
    let (vars, aws) = settings::load().await?;
    let (vars, on_aws) = (&vars, aws.is_some());
    let mut findings = vec![
        examine(
            "key",
            "Set PROVIDER_PRIVATE_KEY, or DIVEBELL_SECRET_ID to the secret that holds it",
            key(vars, on_aws),
        )
        .await,
        examine("settings", "docs/settings.md lists what each takes", all_settings(vars)).await,
        examine("chain", "Check NETWORK_URL, and ADDRESS_FILE for a chain that Ocean does not list", chains(vars))
            .await,
        examine("catalog", "Set AQUARIUS_URL to the root of an Aquarius that is running", catalog(vars)).await,
    ];
    match aws {
        Some(aws) => findings.extend(services(vars, &aws).await),
        None => findings.push(Finding {
            check: "storage",
            verdict: Verdict::Ok,
            detail: "embedded; DIVEBELL_TABLE is not set".into(),
        }),
    }
    findings.push(
        examine_within(ENGINE_TIMEOUT, "engine", "Mend the worker's settings or its engine", engine(vars, on_aws))
            .await,
    );
    findings.extend(misspelt(vars));

    if options.json {
        output::json(&findings)?;
    } else {
        for Finding { check, verdict, detail } in &findings {
            let mark = match verdict {
                Verdict::Ok => "ok",
                Verdict::Note => "note",
                Verdict::Fail => "FAIL",
            };
            output::line(format!("{mark:5} {check:9} {detail}"))?;
        }
    }
    Ok(if findings.iter().any(|finding| finding.verdict == Verdict::Fail) {
        ExitCode::FAILURE
    } else {
        ExitCode::SUCCESS
    })
}

/// Last, once the other checks have read every setting.
fn misspelt(vars: &Vars) -> Option<Finding> {
    let unknown: Vec<&str> = vars.unread().into_iter().filter(|name| !READ_ELSEWHERE.contains(name)).collect();
    let detail = format!("no part reads {}; docs/settings.md has the names", printable(&unknown.join(", "), 400));
    (!unknown.is_empty()).then_some(Finding { check: "names", verdict: Verdict::Note, detail })
}

async fn key(vars: &Vars, on_aws: bool) -> Found {
    match vars.root_key()? {
        Some(key) => Ok((Verdict::Ok, format!("the provider is {}", key.address()))),
        None if !on_aws => {
            Ok((Verdict::Note, "none is set, so `serve` keeps one of its own in its data directory".into()))
        }
        None if vars.sealing_key().is_ok() => {
            Ok((Verdict::Note, "only DIVEBELL_SEALING_KEY is set: enough for a worker".into()))
        }
        None => bail!("no key is set"),
    }
}

/// A stand-in key lets the other settings be read where there is none.
fn with_some_key(vars: &Vars) -> Vars {
    let mut vars = vars.clone();
    vars.set_default("PROVIDER_PRIVATE_KEY", Key::random().to_secret().expose());
    vars
}

async fn all_settings(vars: &Vars) -> Found {
    let folder = tempfile::tempdir()?;
    let sealing = SealingKey::derived_from(&Key::random());
    let orchestrator = Storage::throwaway(folder.path())?.orchestrator(sealing, Config::from_vars(vars)?);
    let notices = App::new(&with_some_key(vars), orchestrator)?.notices();
    Ok(if notices.is_empty() { (Verdict::Ok, "all can be read".into()) } else { (Verdict::Note, notices.join("; ")) })
}

async fn chains(vars: &Vars) -> Found {
    let chains = Chains::from_vars(&with_some_key(vars))?;
    let bridges = vars.per_chain("DIVEBELL_BRIDGE", parse::<Address>)?;
    let mut served = Vec::new();
    for chain in chains.all().await? {
        if let Some(fault) = chain.set_up_fault().await.with_context(|| format!("chain {}", chain.id))? {
            bail!("chain {}: {fault}", chain.id);
        }
        if let Some(&bridge) = bridges.get(Some(chain.id)) {
            let is_operator = chain.is_bridge_operator(bridge).await?;
            let provider = chain.key.address();
            ensure!(is_operator, "chain {}: {provider} is not the operator of the bridge at {bridge}", chain.id);
        }
        served.push(chain.id.to_string());
    }
    if served.is_empty() {
        return Ok((Verdict::Note, "NETWORK_URL is not set, so Ocean assets and the bridge are off".into()));
    }
    Ok((Verdict::Ok, format!("the node answers and has Ocean's factory, for {}", served.join(", "))))
}

async fn catalog(vars: &Vars) -> Found {
    let Some(url) = vars.url("AQUARIUS_URL")? else {
        return Ok((Verdict::Ok, "built in; AQUARIUS_URL is not set".into()));
    };
    let client = LazyClient::new();
    let request = client
        .trusted()
        .map_err(|cause| anyhow!(cause))?
        .get(under(&url, &format!("api/aquarius/assets/ddo/did:op:{:064}", 0)));
    let status = request.send().await.map_err(reqwest::Error::without_url)?.status();
    ensure!(status == 404, "Aquarius answered HTTP {status} for an unknown DID");
    Ok((Verdict::Ok, "Aquarius answers".into()))
}

async fn services(vars: &Vars, aws: &Aws) -> Vec<Finding> {
    let orchestrator = match aws.orchestrator(&with_some_key(vars)) {
        Ok(orchestrator) => orchestrator,
        Err(error) => return vec![Finding { check: "storage", verdict: Verdict::Fail, detail: error.to_string() }],
    };
    let from_stack = |name| format!("Take {name} from the stack's outputs, and check the region and your permissions");
    vec![
        examine("table", &from_stack("DIVEBELL_TABLE"), table(&orchestrator)).await,
        examine("queues", &from_stack("DIVEBELL_QUEUE_URL_PREFIX"), queues(&orchestrator)).await,
        examine("bucket", &from_stack("DIVEBELL_BUCKET"), bucket(&orchestrator)).await,
        examine("workers", "Mend the table first", workers(&orchestrator)).await,
    ]
}

async fn table(orchestrator: &Orchestrator) -> Found {
    orchestrator.store.check_layout().await?;
    match orchestrator.store.dead_letters(None, 1).await?.items.first() {
        Some(_) => Ok((Verdict::Note, "there are dead letters; see `divebell queue stats`".into())),
        None => Ok((Verdict::Ok, "it can be read, and has both indexes".into())),
    }
}

async fn queues(orchestrator: &Orchestrator) -> Found {
    let names = QueueName::all(&orchestrator.config.pools());
    let depths = futures::future::try_join_all(names.iter().map(|name| orchestrator.queue.depth(name))).await?;
    Ok((
        Verdict::Ok,
        format!(
            "all {} exist, with {} messages ready",
            names.len(),
            depths.iter().map(|depth| depth.ready).sum::<u64>()
        ),
    ))
}

async fn bucket(orchestrator: &Orchestrator) -> Found {
    let (blobs, key) = (&orchestrator.blobs, format!("jobs/doctor-{}", random_hex::<8>()));
    blobs.put(&key, key.clone().into()).await?;
    let read = read_limited(blobs.get(&key, None).await?, key.len()).await;
    blobs.delete_prefix(&key).await?;
    ensure!(read.is_ok_and(|bytes| bytes == key.as_bytes()), "an object did not read back as it was written");
    Ok((Verdict::Ok, "an object can be written, read and deleted".into()))
}

async fn workers(orchestrator: &Orchestrator) -> Found {
    let mut nodes = orchestrator.store.nodes().await?;
    nodes.retain(|node| node.takes_work(orchestrator.clock.now()));
    let mut idle = orchestrator.config.pools();
    idle.retain(|pool| nodes.iter().all(|node| !node.pools.contains(pool)));
    Ok(match idle.first() {
        Some(pool) => (
            Verdict::Note,
            format!("pool {pool} has none; its jobs wait until the fleet scales up or you start `divebell worker`"),
        ),
        None => (Verdict::Ok, format!("{} alive", nodes.len())),
    })
}

async fn engine(vars: &Vars, on_aws: bool) -> Found {
    let mut settings = Settings::from_vars(vars)?;
    if !on_aws {
        settings = settings.embedded(Default::default());
    }
    let trial = settings.try_container().await.transpose();
    let lacks = trial.map_err(|cause| anyhow!("a tiny container failed: {cause}"))?;
    if let Some(lacks) = lacks.filter(|lacks| !lacks.is_empty()) {
        return Ok((Verdict::Note, format!("the container engine answers, but {}", lacks.join("; "))));
    }
    Ok(match settings.check_engines().await {
        Ok(engines) => (Verdict::Ok, format!("this machine can run {engines} jobs")),
        Err(error) => (Verdict::Note, format!("this machine cannot run containers: {error}")),
    })
}
