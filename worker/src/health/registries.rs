//! The registries that this worker could not reach. Anyone may name a dead one, so that keeps no other job from it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use divebell_shared::job::{Outage, Work};
use divebell_shared::text::printable;
use tokio::time::Instant;

use crate::engine::host_of;
use crate::failure::Failure;

/// Longer than the longest wait between two tries of a job, which are what shows that the registry is back.
const FORGET_AFTER: Duration = Duration::from_secs(360);
const MAX_IMAGES: usize = 16;
const MAX_HOST_CHARS: usize = 100;
/// How engines say that a registry is away or overloaded. A name that does not exist is not among them: that is a typo.
const SIGNS_OF_ABSENCE: &[&str] = &[
    "connection refused",
    "connection reset",
    "no route to host",
    "network is unreachable",
    "i/o timeout",
    "handshake timeout",
    "timeout exceeded",
    "deadline exceeded",
    "stopped answering",
    "eof",
    "server misbehaving",
    "temporary failure",
    "toomanyrequests",
    "too many requests",
    "status: 5",
    "status code 5",
    "internal server error",
    "bad gateway",
    "service unavailable",
    "gateway time",
];

/// When the pull of each image last failed.
#[derive(Default)]
pub(super) struct FailedPulls(Mutex<BTreeMap<String, Instant>>);

fn outage(host: &str) -> Outage {
    Outage::new(Work::Pulls, format!("the registry {} does not answer", printable(host, MAX_HOST_CHARS)))
}

fn is_away(image: &str, failure: &Failure) -> bool {
    let Some((_, said)) = failure.reason.split_once(&format!("{image} could not be pulled")) else { return false };
    let said = said.to_lowercase();
    failure.retryable && SIGNS_OF_ABSENCE.iter().any(|sign| said.contains(sign))
}

impl FailedPulls {
    fn recent(&self) -> MutexGuard<'_, BTreeMap<String, Instant>> {
        let mut pulls = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        pulls.retain(|_, at| at.elapsed() < FORGET_AFTER);
        pulls
    }

    pub(super) fn outages(&self) -> Vec<Outage> {
        let hosts: BTreeSet<String> = self.recent().keys().map(|image| host_of(image)).collect();
        hosts.iter().map(|host| outage(host)).collect()
    }

    pub(super) fn has(&self, image: &str) -> bool {
        self.recent().contains_key(image)
    }

    /// The outage, if `failure` is that the image's registry is away.
    pub(super) fn note_failure(&self, image: &str, failure: &Failure) -> Option<Outage> {
        if !is_away(image, failure) {
            return None;
        }
        let mut pulls = self.recent();
        if pulls.len() < MAX_IMAGES || pulls.contains_key(image) {
            pulls.insert(image.to_owned(), Instant::now());
        }
        Some(outage(&host_of(image)))
    }

    pub(super) fn note_answer(&self, image: &str) {
        let host = host_of(image);
        self.recent().retain(|other, _| host_of(other) != host);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_registry_that_is_away_is_an_outage() {
        let (pulls, image) = (FailedPulls::default(), "images.test:5000/team/a:1");
        let failure =
            |said| Failure::algorithm(format!("the image {image} could not be pulled: {said}")).retryable_if(true);
        for said in ["dial tcp: lookup images.test: no such host", "no matching manifest for linux/amd64"] {
            assert_eq!(pulls.note_failure(image, &failure(said)), None, "{said}");
        }
        assert_eq!(pulls.outages(), []);
        for said in ["connect: connection refused", "received unexpected HTTP status: 503 Service Unavailable"] {
            assert!(pulls.note_failure(image, &failure(said)).is_some(), "{said}");
        }
        assert_eq!(pulls.outages(), [outage("images.test:5000")]);
        pulls.note_answer("images.test:5000/other");
        assert_eq!(pulls.outages(), []);
    }
}
