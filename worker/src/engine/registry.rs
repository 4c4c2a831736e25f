//! Which registries jobs may pull from.

use divebell_shared::settings::{Error, Vars};

use super::docker::LoginSource;

pub(super) const HUB: &str = "docker.io";

#[derive(Clone, Default)]
pub(crate) struct Registries {
    /// Hosts, or repositories' prefixes. `None` allows any.
    allowed: Option<Vec<String>>,
    pub(super) logins: Option<LoginSource>,
}

/// A reference's host and path, spelt in full and without tag or digest.
pub(super) fn repository(reference: &str) -> String {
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
pub(super) fn canonical_host(host: &str) -> String {
    let host =
        host.split_once("://").map_or(host, |(_, rest)| rest).split('/').next().unwrap_or_default().to_lowercase();
    if host == format!("index.{HUB}") { HUB.to_owned() } else { host }
}

pub(crate) fn host_of(reference: &str) -> String {
    canonical_host(&repository(reference))
}

impl Registries {
    pub(crate) fn from_vars(vars: &Vars) -> Result<Self, Error> {
        Ok(Self {
            allowed: vars.list("DIVEBELL_ALLOWED_REGISTRIES")?,
            logins: vars.read("DIVEBELL_REGISTRY_LOGINS", LoginSource::parse)?,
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
    fn a_host_is_the_first_part_of_a_name_if_it_looks_like_one() {
        assert_eq!(host_of("images.test:5000/a:1"), "images.test:5000");
        assert_eq!(host_of("other.test/images.test/a"), "other.test");
        assert_eq!(host_of("user/a"), HUB);
    }
}
