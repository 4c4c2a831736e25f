//! What a job may reach with the worker's own rights: local paths, buckets and variables.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use divebell_shared::job::S3Location;
use divebell_shared::origin::Guard;
use divebell_shared::settings::{Error, Vars};
use url::{Host, Url};

use crate::endpoints::{self, Endpoint};

/// Whoever had one of these would have all of the worker's rights, so no pattern reaches them.
const CREDENTIALS: [&str; 8] = [
    "PRIVATE_KEY",
    "DIVEBELL_SEALING_KEY",
    "AWS_SECRET_ACCESS_KEY",
    "AWS_SESSION_TOKEN",
    "AWS_CONTAINER_",
    "DIVEBELL_REGISTRY_LOGINS",
    "DIVEBELL_S3_ENDPOINTS",
    "DIVEBELL_FETCH_PROXY",
];

/// A path or a `bucket/prefix`, and whether `:rw` followed it.
struct Grant {
    place: String,
    writable: bool,
}

pub(crate) struct AllowList {
    paths: Vec<Grant>,
    buckets: Vec<Grant>,
    pub(crate) endpoints: BTreeMap<String, Endpoint>,
    variables: Vec<String>,
    /// It holds every job's results, so no list can open it.
    own_bucket: Option<String>,
    /// Likewise: the data directory, the user's key.
    pub(crate) private: Vec<PathBuf>,
    pub(crate) trusted_base: Option<PathBuf>,
}

impl Grant {
    fn parse(entry: &str) -> Self {
        match entry.strip_suffix(":rw") {
            Some(place) => Self { place: place.to_owned(), writable: true },
            None => Self { place: entry.trim_end_matches(":ro").to_owned(), writable: false },
        }
    }

    fn has_object(&self, bucket: &str, key: &str, write: bool) -> bool {
        let place = self.place.strip_prefix("s3://").unwrap_or(&self.place);
        let (granted_bucket, prefix) = place.split_once('/').unwrap_or((place, ""));
        granted_bucket == bucket && key.starts_with(prefix) && (self.writable || !write)
    }
}

fn grants(vars: &Vars, name: &'static str) -> Result<Vec<Grant>, Error> {
    Ok(vars.list::<String>(name)?.iter().flatten().map(|entry| Grant::parse(entry)).collect())
}

fn serves_credentials(endpoint: &str) -> bool {
    match Url::parse(endpoint).as_ref().map(Url::host) {
        Ok(Some(Host::Ipv4(address))) => Guard::serves_credentials(address.into()),
        Ok(Some(Host::Ipv6(address))) => Guard::serves_credentials(address.to_canonical()),
        _ => false,
    }
}

impl AllowList {
    pub(crate) fn from_vars(vars: &Vars) -> Result<Self, Error> {
        let paths = grants(vars, "DIVEBELL_ALLOWED_PATHS")?;
        if paths.iter().any(|grant| Path::new(&grant.place).is_relative()) {
            return Err(Error::new("DIVEBELL_ALLOWED_PATHS", "every path must be absolute"));
        }
        Ok(Self {
            paths,
            buckets: grants(vars, "DIVEBELL_ALLOWED_BUCKETS")?,
            endpoints: endpoints::from_vars(vars)?,
            variables: vars.list("DIVEBELL_ALLOWED_ENV")?.unwrap_or_default(),
            own_bucket: vars.text("DIVEBELL_BUCKET").map(str::to_owned),
            private: Vec::new(),
            trusted_base: None,
        })
    }

    /// `real` has no links in it. `work_dir` holds other jobs' inputs.
    pub(crate) fn path(&self, real: &Path, write: bool, work_dir: &Path) -> bool {
        let resolved = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let overlaps = |private: &Path| real.starts_with(resolved(private)) || resolved(private).starts_with(real);
        let is_private = overlaps(work_dir) || self.private.iter().any(|private| overlaps(private));
        let is_granted =
            |grant: &Grant| real.starts_with(resolved(Path::new(&grant.place))) && (grant.writable || !write);
        self.trusted_base.is_some() || (!is_private && self.paths.iter().any(is_granted))
    }

    /// `key` may be a prefix, in which case all that starts with it is allowed.
    pub(crate) fn check_object(&self, location: &S3Location, key: &str, write: bool) -> Result<(), String> {
        if location.endpoint().is_some_and(serves_credentials) {
            return Err("its Endpoint is a link-local or cloud metadata address".into());
        }
        if self.trusted_base.is_some() {
            return Ok(());
        }
        let endpoints_buckets = match location.endpoint().map(|url| self.endpoints.get(url)) {
            Some(None) => return Err("its Endpoint is not in the worker's DIVEBELL_S3_ENDPOINTS".into()),
            Some(Some(endpoint)) => endpoint.buckets.as_ref(),
            None => None,
        };
        let bucket = location.bucket_name();
        let has_object = |grant: &Grant| grant.has_object(bucket, key, write);
        let (is_granted, list) = match endpoints_buckets {
            Some(list) => (list.iter().any(|entry| has_object(&Grant::parse(entry))), "DIVEBELL_S3_ENDPOINTS"),
            None => (self.buckets.iter().any(has_object), "DIVEBELL_ALLOWED_BUCKETS"),
        };
        // An endpoint may be another way to our own store, so that bucket's name is closed at all of them.
        if is_granted && self.own_bucket.as_deref() != Some(bucket) {
            return Ok(());
        }
        Err(if write {
            format!("the bucket and key are not in the worker's {list} with :rw")
        } else {
            format!("its bucket and key are not in the worker's {list}")
        })
    }

    pub(crate) fn variable(&self, name: &str) -> bool {
        let matches =
            |pattern: &String| pattern.strip_suffix('*').map_or(pattern == name, |start| name.starts_with(start));
        let is_credential = CREDENTIALS.iter().any(|part| name.contains(part));
        self.trusted_base.is_some() || (!is_credential && self.variables.iter().any(matches))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list() -> AllowList {
        let vars = [
            ("DIVEBELL_ALLOWED_PATHS", "/no/data,/no/scratch:rw"),
            ("DIVEBELL_ALLOWED_BUCKETS", "in/open/,out:rw,ours"),
            ("DIVEBELL_BUCKET", "ours"),
            ("DIVEBELL_S3_ENDPOINTS", r#"{"https://A.test/": {"buckets": ["theirs", "ours"]}, "b.test": {}}"#),
        ];
        AllowList::from_vars(&vars.into_iter().collect()).unwrap()
    }

    #[test]
    fn paths_match_by_whole_components_and_never_reach_the_work_directory() {
        let allows = |path, write| list().path(Path::new(path), write, Path::new("/no/scratch/work"));
        assert!(allows("/no/data/a", false) && allows("/no/scratch/a", true));
        assert!(!allows("/no/database", false) && !allows("/no/data/a", true));
        assert!(!allows("/no/scratch", false) && !allows("/no/scratch/work/0", false));
    }

    fn allows(list: &AllowList, bucket: &str, key: &str, write: bool) -> bool {
        list.check_object(&S3Location { bucket: bucket.into(), key: key.into(), region: None }, key, write).is_ok()
    }

    #[test]
    fn buckets_match_by_prefix_and_never_our_own() {
        let allows = |bucket, key, write| allows(&list(), bucket, key, write);
        assert!(allows("in", "open/a", false) && allows("out", "x", true));
        assert!(!allows("in", "", false) && !allows("in", "open/a", true) && !allows("ours", "jobs/", false));
    }

    #[test]
    fn an_endpoint_must_be_listed_and_may_have_its_own_buckets() {
        let allows = |bucket, write| allows(&list(), bucket, "open/a", write);
        assert!(allows("https://a.test/theirs", false) && allows("https://b.test/out", true));
        assert!(!allows("https://a.test/theirs", true) && !allows("https://a.test/in", false));
        assert!(!allows("https://a.test/ours", false) && !allows("https://c.test/in", false));
        assert!(!allows("theirs", false));
    }

    #[test]
    fn a_users_own_job_may_name_any_endpoint_but_one_that_serves_credentials() {
        let list = AllowList { trusted_base: Some("/".into()), ..list() };
        assert!(allows(&list, "https://c.test/any", "a", true));
        assert!(!allows(&list, "http://169.254.169.254/any", "a", false));
    }
}
