//! The network of a job that is allowed one: public addresses, and nothing of this host, other jobs or private ranges.
//! A job does not start unless the fence is seen to hold, and is ended if it stops holding.

use std::collections::{BTreeSet, HashMap};
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use bollard::Docker;
use bollard::models::NetworkCreateRequest;
use divebell_shared::crypto::sha256_hex;
use divebell_shared::origin::Guard;
use divebell_shared::settings::{Error, Vars};
use ipnet::{IpNet, Ipv4Net};
use tokio::sync::Mutex;

use super::firewall::{self, Table};
use crate::failure::Failure;

const WATCH_FENCE_EVERY: Duration = Duration::from_secs(1);
/// Rules are written as `iptables` lists them, so that they can be compared.
const REJECT: &str = "-j REJECT --reject-with icmp-port-unreachable";

#[derive(Clone)]
pub(crate) struct Egress {
    /// Non-public ranges that jobs may reach all the same, such as a package mirror's.
    allowed: BTreeSet<Ipv4Net>,
    /// The host's own resolver is most often on a private address.
    pub(super) resolvers: Vec<IpAddr>,
    /// These three are named after `allowed`, so that workers on one host share a fence only if they agree on it.
    pub(super) network: String,
    bridge: String,
    chain: String,
    /// Jobs that start together would each add the same rules.
    building: Arc<Mutex<()>>,
}

fn unfenced(cause: impl std::fmt::Display) -> Failure {
    let needs = "the worker needs iptables, NET_ADMIN and the Docker host's network";
    Failure::platform(format!("the job's network could not be fenced, so it was not run: {cause} ({needs})"))
}

impl Egress {
    pub(crate) fn from_vars(vars: &Vars) -> Result<Self, Error> {
        let public = || vec![IpAddr::from([1, 1, 1, 1]), IpAddr::from([9, 9, 9, 9])];
        let allowed: Vec<Ipv4Net> = vars.list("DIVEBELL_JOB_NETWORKS")?.unwrap_or_default();
        let allowed: BTreeSet<Ipv4Net> = allowed.iter().map(Ipv4Net::trunc).collect();
        let (network, bridge) = if allowed.is_empty() {
            ("divebell-egress".to_owned(), "divebell0".to_owned())
        } else {
            let ranges: Vec<String> = allowed.iter().map(ToString::to_string).collect();
            let hash = sha256_hex(ranges.join(","));
            // An interface's name has at most 15 bytes.
            (format!("divebell-egress-{hash:.7}"), format!("divebell{hash:.7}"))
        };
        Ok(Self {
            allowed,
            resolvers: vars.list("DIVEBELL_JOB_DNS")?.unwrap_or_else(public),
            chain: network.to_uppercase(),
            network,
            bridge,
            building: Arc::default(),
        })
    }

    /// The rules of the fence's own chain.
    fn rules(&self) -> Vec<String> {
        let (credentials, others): (Vec<_>, Vec<_>) =
            Guard::non_public_v4().partition(|range| Guard::serves_credentials(range.addr()));
        let reject = |range: IpNet| format!("-d {} {REJECT}", range.trunc());
        let allow = |range: &Ipv4Net| match range.prefix_len() {
            0 => "-j RETURN".to_owned(),
            _ => format!("-d {range} -j RETURN"),
        };
        let mut rules = vec![format!("-o divebell+ {REJECT}"), format!("-o docker+ {REJECT}")];
        rules.extend(credentials.into_iter().map(reject));
        rules.extend(self.allowed.iter().map(allow));
        rules.extend(others.into_iter().map(reject));
        rules
    }

    /// The lines for `iptables-restore` that would make the fence hold. There are none if it does.
    fn repairs(&self, table: &Table) -> Vec<String> {
        let Self { bridge, chain, .. } = self;
        let mut lines = Vec::new();
        let rules = self.rules();
        if table.rules(chain) != rules {
            lines.push(format!(":{chain} - [0:0]"));
            lines.extend(rules.iter().map(|rule| format!("-A {chain} {rule}")));
        }
        let jump = format!("-i {bridge} -j {chain}");
        if !table.always_reaches("FORWARD", bridge, &jump) {
            // Docker keeps its jump to DOCKER-USER above its own rules, but nobody else's rule has to stay below it.
            lines.extend(["DOCKER-USER", "FORWARD"].map(|from| format!("-I {from} {jump}")));
        }
        let reject = format!("-i {bridge} {REJECT}");
        if !table.always_reaches("INPUT", bridge, &reject) {
            lines.push(format!("-I INPUT {reject}"));
        }
        lines
    }

    async fn holds(&self) -> Result<bool, String> {
        Ok(self.repairs(&Table::read().await?).is_empty())
    }

    /// For every job anew, since a restart of the engine or a change to the firewall may have undone it.
    pub(super) async fn fence(&self, docker: &Docker) -> Result<(), Failure> {
        let _alone = self.building.lock().await;
        self.ensure_network(docker).await?;
        // Rules made in another network namespace than the engine's would fence nothing.
        let interfaces = tokio::fs::read_to_string("/proc/self/net/dev").await.map_err(unfenced)?;
        if !interfaces.lines().any(|line| line.trim_start().starts_with(&format!("{}:", self.bridge))) {
            return Err(unfenced("the engine's bridge is not in the worker's network"));
        }
        let repairs = self.repairs(&Table::read().await.map_err(unfenced)?);
        if repairs.is_empty() {
            return Ok(());
        }
        firewall::apply(&repairs).await.map_err(unfenced)?;
        if self.holds().await.map_err(unfenced)? {
            Ok(())
        } else {
            Err(unfenced("the firewall did not keep its rules"))
        }
    }

    /// Fails unless the fence still holds.
    pub(super) async fn confirm(&self) -> Result<(), Failure> {
        if self.holds().await == Ok(true) {
            return Ok(());
        }
        // Docker moves its own rules for a moment whenever it makes a network.
        tokio::time::sleep(WATCH_FENCE_EVERY).await;
        match self.holds().await {
            Ok(true) => Ok(()),
            Ok(false) => Err(Failure::platform("the firewall that fences the job's network was changed while it ran")),
            Err(cause) => {
                Err(Failure::platform(format!("the fence of the job's network could not be checked: {cause}")))
            }
        }
    }

    /// Resolves once the fence no longer holds.
    pub(super) async fn watch(&self) -> Failure {
        loop {
            tokio::time::sleep(WATCH_FENCE_EVERY).await;
            if let Err(failure) = self.confirm().await {
                return failure;
            }
        }
    }

    async fn ensure_network(&self, docker: &Docker) -> Result<(), Failure> {
        let name = &self.network;
        let options = [("name", self.bridge.as_str()), ("enable_icc", "false")];
        let options: HashMap<_, _> =
            options.map(|(name, value)| (format!("com.docker.network.bridge.{name}"), value.to_owned())).into();
        let mut created = Ok(());
        if docker.inspect_network(name, None).await.is_err() {
            let request = NetworkCreateRequest {
                name: name.clone(),
                options: Some(options.clone()),
                enable_ipv6: Some(false),
                ..Default::default()
            };
            // Another worker may be making it at this moment, so what counts is whether it is there afterwards.
            created = docker.create_network(request).await.map(drop);
        }
        let network =
            docker.inspect_network(name, None).await.map_err(|error| unfenced(created.err().unwrap_or(error)))?;
        let found = network.options.unwrap_or_default();
        if network.enable_ipv6 == Some(true) || options.iter().any(|(name, value)| found.get(name) != Some(value)) {
            return Err(unfenced(format!("a Docker network named {name} exists with other options; remove it")));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allowing(ranges: &str) -> Egress {
        Egress::from_vars(&[("DIVEBELL_JOB_NETWORKS", ranges)].into_iter().collect()).unwrap()
    }

    #[test]
    fn no_allowed_range_opens_the_addresses_that_serve_credentials() {
        let rules = allowing("0.0.0.0/0").rules();
        let at = |start: &str| rules.iter().position(|rule| rule.starts_with(start)).unwrap();
        assert!(at("-d 169.254.0.0/16 -j REJECT") < at("-j RETURN"));
        assert!(at("-j RETURN") < at("-d 10.0.0.0/8 -j REJECT"));
    }

    #[test]
    fn workers_share_a_fence_only_if_they_allow_the_same_ranges() {
        let names = |ranges| {
            let Egress { network, bridge, chain, .. } = allowing(ranges);
            [network, bridge, chain]
        };
        assert_eq!(names("10.1.0.0/16,10.2.0.0/16"), names("10.2.0.9/16,10.1.0.0/16"));
        assert!(names("10.1.0.0/16").iter().zip(names("10.1.0.0/17")).all(|(one, other)| *one != other));
    }
}
