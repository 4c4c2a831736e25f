//! Gets the image that a job names: the one that its registry has now, where that can be asked.

use std::time::Duration;

use bollard::query_parameters::CreateImageOptions;
use divebell_shared::text::printable;
use futures::StreamExt;
use serde_json::Value;
use tokio::time::timeout;

use super::{Connection, DockerEngine, ecr, engine_said, has_status, untyped};
use crate::engine::registry::{host_of, repository};
use crate::failure::Failure;

/// For a pull that reports no progress.
const PULL_IDLE_TIMEOUT: Duration = Duration::from_secs(120);
/// For a registry's first answer, when there is a copy to run instead.
const CHECK_TIMEOUT: Duration = Duration::from_secs(10);
const MAX_IMAGE_VOLUMES: usize = 64;
/// The host that Podman gives the images that were built on its machine.
const NO_REGISTRY: &str = "localhost";

/// Words of a pull's error that mean trouble at the registry or on the worker, which may pass.
const OUTAGE_WORDS: &[&str] = &[
    "toomanyrequests",
    "too many requests",
    "status: 5",
    "status code 5",
    "http 5",
    "internal server error",
    "bad gateway",
    "service unavailable",
    "timeout",
    "timed out",
    "deadline exceeded",
    "connection refused",
    "connection reset",
    "no route to host",
    "network is unreachable",
    "server misbehaving",
    "temporary failure",
    ": eof",
    "unexpected eof",
    "no space left",
];
/// Words that mean that the job names what it cannot have.
const REFUSAL_WORDS: &[&str] = &[
    "not found",
    "unknown",
    "denied",
    "unauthorized",
    "forbidden",
    "authentication required",
    "no basic auth",
    "invalid",
    "no such host",
];
/// Words that mean that the registry has the image for other machines alone.
const PLATFORM_WORDS: &[&str] = &["no matching manifest", "no match for platform", "no image found in"];

pub(crate) struct Image {
    /// Not the reference, which another pull could move meanwhile.
    pub(crate) id: String,
    /// Its repository and digest or, if it came from no registry, its id.
    pub(crate) pinned: String,
    pub(super) architecture: String,
    /// Its `USER`.
    pub(super) user: String,
    pub(super) working_directory: Option<String>,
    pub(super) volumes: Vec<String>,
    env: Vec<String>,
    /// Says that its tag could not be checked.
    pub(super) notice: Option<String>,
}

impl Image {
    pub(super) fn variable(&self, name: &str) -> Option<&str> {
        self.env.iter().find_map(|variable| variable.strip_prefix(name)?.strip_prefix('='))
    }
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

/// The name in `list` that is in the same repository as `reference`.
fn named<'a>(list: &'a Value, reference: &str) -> Option<&'a str> {
    texts(list).find(|name| repository(name) == repository(reference))
}

/// Whose fault a failed pull is. The engine gives only words, and they repeat the name that the job chose.
fn pull_failure(reference: &str, message: &str) -> Failure {
    let mut words = message.to_lowercase();
    let name = reference.to_lowercase();
    // With the marks around them, so that a short part of the name takes nothing out of the engine's own words.
    for part in name.split(['/', ':', '@']) {
        for (before, after) in [("/", ""), ("", "/"), (":", ""), ("for ", "")] {
            words = words.replace(&format!("{before}{part}{after}"), &format!("{before}{after}"));
        }
    }
    let says = |any: &[&str]| any.iter().any(|word| words.contains(word));
    let reason = format!("the image {reference} could not be pulled: {message}");
    if says(PLATFORM_WORDS) {
        return Failure::algorithm(format!("{reason}; use an image that is built for this machine's processor"));
    }
    if says(OUTAGE_WORDS) {
        return Failure::platform(reason);
    }
    Failure::algorithm(reason).retryable_if(!says(REFUSAL_WORDS))
}

impl DockerEngine {
    pub(crate) async fn image(&self, reference: &str) -> Result<Image, Failure> {
        let unlisted =
            || Failure::algorithm(format!("the image {reference} is not from one of DIVEBELL_ALLOWED_REGISTRIES"));
        if !self.registries.allows(reference) {
            return Err(unlisted());
        }
        let connection = self.connection().await?;
        self.accept_unenforced(&connection.facts.unenforced())?;
        let (found, notice) = self.current(&connection, reference).await?;
        let pinned = named(&found["RepoDigests"], reference);
        // The engine takes the start of any image's id for a name.
        if self.registries.is_restricted() && pinned.is_none() && named(&found["RepoTags"], reference).is_none() {
            return Err(unlisted());
        }
        let config = &found["Config"];
        let volumes: Vec<String> =
            config["Volumes"].as_object().into_iter().flat_map(|map| map.keys()).cloned().collect();
        if volumes.len() > MAX_IMAGE_VOLUMES {
            return Err(Failure::algorithm(format!(
                "the image declares more than the limit of {MAX_IMAGE_VOLUMES} volumes"
            )));
        }
        let id = found["Id"].as_str().unwrap_or(reference);
        Ok(Image {
            id: id.to_owned(),
            pinned: if reference.contains('@') { reference } else { pinned.unwrap_or(id) }.to_owned(),
            architecture: printable(found["Architecture"].as_str().unwrap_or_default(), 20),
            user: config["User"].as_str().unwrap_or_default().to_owned(),
            working_directory: config["WorkingDir"].as_str().map(str::to_owned),
            volumes,
            env: texts(&config["Env"]).map(str::to_owned).collect(),
            notice,
        })
    }

    /// The engine's description of the image, and a notice if that may be an old one.
    async fn current(&self, connection: &Connection, reference: &str) -> Result<(Value, Option<String>), Failure> {
        match self.inspect(connection, reference).await? {
            None => self.pull(connection, reference, PULL_IDLE_TIMEOUT).await?,
            Some(copy) => {
                // A digest cannot move, and an image that was built here has no registry to ask.
                let is_from_registry =
                    named(&copy["RepoDigests"], reference).is_some() && host_of(reference) != NO_REGISTRY;
                if reference.contains('@') || !is_from_registry {
                    return Ok((copy, None));
                }
                if let Err(failure) = self.pull(connection, reference, CHECK_TIMEOUT).await {
                    tracing::info!(%failure, "an image's tag could not be checked, so the engine's copy runs");
                    let why = if failure.retryable { "its registry is away" } else { "its registry did not offer it" };
                    let notice = format!(
                        "warning: the tag of {reference} could not be checked, as {why}, so a copy ran that may be old"
                    );
                    return Ok((copy, Some(notice)));
                }
            }
        }
        let pulled = self.inspect(connection, reference).await?;
        Ok((pulled.ok_or_else(|| Failure::platform(format!("the image {reference} was gone after its pull")))?, None))
    }

    /// `None` if the engine does not have it.
    pub(super) async fn inspect(&self, connection: &Connection, reference: &str) -> Result<Option<Value>, Failure> {
        match untyped(connection.docker.inspect_image(reference).await) {
            Ok(found) => Ok(Some(found)),
            Err(error) if has_status(&error, 404) || has_status(&error, 400) => Ok(None),
            // Podman takes a name that is not well formed for a failure of its own.
            Err(error) if engine_said(&error).is_some_and(|message| message.contains("reference")) => Ok(None),
            Err(error) => Err(self.trouble(&error)),
        }
    }

    async fn pull(&self, connection: &Connection, reference: &str, first_wait: Duration) -> Result<(), Failure> {
        let host = host_of(reference);
        // A role may reach every image of its account, so a provider lends it only for what its operator lists.
        let may_use_role = self.runs_own_jobs || self.registries.is_restricted();
        let found = self.logins.find(&host, may_use_role).await;
        let login = found.clone().unwrap_or_default();
        // A public image needs no login, so one that could not be had matters only if the pull fails.
        let Err(failure) = self.download(connection, reference, login, first_wait).await else { return Ok(()) };
        let reason = match found {
            Err(cause) if !self.runs_own_jobs => return Err(Failure::platform(format!("{failure}; {cause}"))),
            Err(cause) => format!("{failure}; {cause}"),
            Ok(None) if ecr::region_of(&host).is_some() => {
                format!("{failure}; a worker uses its AWS role only for what DIVEBELL_ALLOWED_REGISTRIES lists")
            }
            Ok(_) => return Err(failure),
        };
        Err(Failure { reason, ..failure })
    }

    async fn download(
        &self,
        connection: &Connection,
        reference: &str,
        login: Option<bollard::auth::DockerCredentials>,
        mut wait: Duration,
    ) -> Result<(), Failure> {
        // With neither tag nor digest the engine would pull every tag.
        let has_tag = reference.rsplit('/').next().is_some_and(|name| name.contains(':'));
        let from_image = Some(if has_tag { reference.to_owned() } else { format!("{reference}:latest") });
        let options = CreateImageOptions { from_image, ..Default::default() };
        let mut progress = connection.docker.create_image(Some(options), None, login);
        loop {
            match timeout(wait, progress.next()).await {
                Ok(None) => return Ok(()),
                Ok(Some(Ok(_))) => wait = PULL_IDLE_TIMEOUT,
                Ok(Some(Err(error))) => {
                    let message = engine_said(&error).ok_or_else(|| self.trouble(&error))?;
                    return Err(pull_failure(reference, &message));
                }
                Err(_) => {
                    return Err(pull_failure(reference, "the registry stopped answering, and the pull timed out"));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use divebell_shared::job::Cause;

    use super::*;

    #[test]
    fn an_outage_is_ours_and_a_refusal_is_the_jobs_whatever_the_image_is_called() {
        for name in ["images.test/a:1", "images.test/unknown/invalid:denied", "images.test/timeout:toomanyrequests"] {
            for message in [
                "received unexpected HTTP status: 503 Service Unavailable",
                "error parsing HTTP 429 response body: invalid character 'T': \"Too Many Requests\"",
                "toomanyrequests: You have reached your pull rate limit",
                "Get \"https://images.test/v2/\": dial tcp 127.0.0.1:443: connect: connection refused",
            ] {
                assert_eq!(pull_failure(name, message).cause, Cause::Platform, "{name}: {message}");
            }
            for message in [
                format!("manifest for {name} not found: manifest unknown"),
                format!("pull access denied for {name}, repository does not exist"),
                "no matching manifest for linux/amd64 in the manifest list entries".into(),
            ] {
                let failure = pull_failure(name, &message);
                assert_eq!((failure.cause, failure.retryable), (Cause::AlgorithmUnavailable, false), "{message}");
            }
        }
    }
}
