//! Which registries jobs may pull from, and the operator's logins for them.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use bollard::auth::DockerCredentials;
use divebell_shared::Secret;
use divebell_shared::settings::{Error, Vars, json_or_file};
use serde_json::Value;

const HUB: &str = "docker.io";

#[derive(Clone, Default)]
pub(crate) struct Registries {
    /// Hosts, or repositories' prefixes. `None` allows any.
    allowed: Option<Vec<String>>,
    /// A user name and a password for each host.
    logins: BTreeMap<String, (String, Secret)>,
}

/// A reference's host and path, spelt in full and without tag or digest.
pub(crate) fn repository(reference: &str) -> String {
    let name = reference.split('@').next().unwrap_or_default();
    let name = name.rsplit_once(':').filter(|(_, tag)| !tag.contains('/')).map_or(name, |(name, _)| name);
    let is_host = |first: &str| first.contains(['.', ':']) || first == "localhost" || first != first.to_lowercase();
    let (host, path) = name.split_once('/').filter(|(first, _)| is_host(first)).unwrap_or((HUB, name));
    match canonical_host(host) {
        host if host == HUB && !path.contains('/') => format!("{HUB}/library/{path}"),
        host => format!("{host}/{path}"),
    }
}

/// Docker's own files write a host as a URL, and the hub under an older name.
fn canonical_host(host: &str) -> String {
    let host =
        host.split_once("://").map_or(host, |(_, rest)| rest).split('/').next().unwrap_or_default().to_lowercase();
    if host == format!("index.{HUB}") { HUB.to_owned() } else { host }
}

/// The `auths` of a Docker `config.json`, with or without that wrapping.
fn logins(text: &str) -> Result<BTreeMap<String, (String, Secret)>, String> {
    let expected =
        r#"expected {"HOST": {"username": "…", "password": "…"}}, or a Docker config.json with its passwords in it"#;
    let json: Value = serde_json::from_str(text).map_err(|_| expected)?;
    let login = |(host, entry): (&String, &Value)| {
        let joined = entry["auth"].as_str().and_then(|text| String::from_utf8(STANDARD.decode(text).ok()?).ok());
        let apart = || entry["username"].as_str().zip(entry["password"].as_str());
        let (user, password) = joined.as_deref().and_then(|text| text.split_once(':')).or_else(apart)?;
        Some((canonical_host(host), (user.to_owned(), Secret::new(password))))
    };
    let entries = json.get("auths").unwrap_or(&json).as_object().ok_or(expected)?;
    Ok(entries.iter().map(login).collect::<Option<_>>().ok_or(expected)?)
}

impl Registries {
    pub(crate) fn from_vars(vars: &Vars) -> Result<Self, Error> {
        Ok(Self {
            allowed: vars.list("DIVEBELL_ALLOWED_REGISTRIES")?,
            logins: vars.read("DIVEBELL_REGISTRY_LOGINS", |value| logins(&json_or_file(value)?))?.unwrap_or_default(),
        })
    }

    pub(super) fn is_restricted(&self) -> bool {
        self.allowed.is_some()
    }

    pub(super) fn allows(&self, reference: &str) -> bool {
        let repository = repository(reference) + "/";
        let covers =
            |entry: &String| repository.starts_with(&format!("{}/", entry.trim_end_matches('/').to_lowercase()));
        self.allowed.as_ref().is_none_or(|allowed| allowed.iter().any(covers))
    }

    /// A login goes to its own host alone.
    pub(super) fn login(&self, reference: &str) -> Option<DockerCredentials> {
        let host = canonical_host(&repository(reference));
        let (user, password) = self.logins.get(&host)?;
        let (username, password) = (Some(user.clone()), Some(password.expose().to_owned()));
        Some(DockerCredentials { username, password, serveraddress: Some(host), ..DockerCredentials::default() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn registries(name: &str, value: &str) -> Registries {
        Registries::from_vars(&[(name, value)].into_iter().collect()).unwrap()
    }

    #[test]
    fn an_entry_covers_whole_parts_of_a_name() {
        let list = registries("DIVEBELL_ALLOWED_REGISTRIES", "images.test:5000/team, docker.io/library");
        for reference in ["images.test:5000/team/a:1", "images.test:5000/team@sha256:ab", "python:3", "python"] {
            assert!(list.allows(reference), "{reference}");
        }
        for reference in ["images.test:5000/teams/a", "images.test:50001/team/a", "images.test/team/a", "user/python"] {
            assert!(!list.allows(reference), "{reference}");
        }
    }

    #[test]
    fn a_login_is_sent_to_its_own_host_alone() {
        let list =
            registries("DIVEBELL_REGISTRY_LOGINS", r#"{"auths": {"https://images.test/v1/": {"auth": "dTpwOnE="}}}"#);
        assert_eq!(list.login("images.test/a:1").unwrap().password.unwrap(), "p:q");
        assert!(
            ["images.test.other.test/a", "other.test/images.test/a", "a"]
                .iter()
                .all(|other| list.login(other).is_none())
        );
    }
}
