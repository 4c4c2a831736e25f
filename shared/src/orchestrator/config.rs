//! The operator's settings for the broker, the scheduler and admission.

use std::time::Duration;

use crate::environment::{self, Environment};
use crate::settings::{Error, Vars, json_or_file};
use crate::{policy, scheduler, vault};

#[derive(Clone, Debug)]
pub struct BrokerConfig {
    /// How long an evaluation may be in flight before it is delivered again.
    pub visibility: Duration,
    /// Deliveries before an evaluation is a dead letter.
    pub max_receives: u32,
    /// The wait after a first nack.
    pub initial_delay: Duration,
    /// The wait after the second; each further nack adds as much again.
    pub subsequent_delay: Duration,
    /// How long an evaluation may be overdue before the sweeper sends it again.
    pub resend_after: Duration,
}

impl Default for BrokerConfig {
    fn default() -> Self {
        Self {
            visibility: Duration::from_secs(60),
            max_receives: 10,
            initial_delay: Duration::from_secs(5),
            subsequent_delay: Duration::from_secs(30),
            resend_after: Duration::from_secs(30),
        }
    }
}

impl BrokerConfig {
    pub fn nack_delay(&self, deliveries: u32) -> Duration {
        match deliveries {
            0 | 1 => self.initial_delay,
            _ => self.subsequent_delay.saturating_mul(deliveries - 1),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Config {
    pub broker: BrokerConfig,
    pub scheduler: scheduler::Config,
    /// How long a silent worker keeps an execution, and its place in the register.
    pub lease: Duration,
    /// Never empty. The first is the default.
    pub environments: Vec<Environment>,
    /// For a job that names no queue timeout.
    pub queue_timeout_seconds: u64,
    /// The longest run that a job file may ask for, and what it gets if it names none.
    pub max_run_seconds: u64,
    /// Unfinished jobs per submitter. Paid jobs do not count.
    pub quota: u32,
    pub empty_trust: policy::EmptyTrust,
    /// Applies to every private dataset, on top of its owner's own.
    pub output_floor: policy::OutputPolicy,
    pub vault_limits: vault::Limits,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            broker: BrokerConfig::default(),
            scheduler: scheduler::Config::default(),
            lease: Duration::from_secs(60),
            environments: vec![Environment::default()],
            queue_timeout_seconds: 86_400,
            max_run_seconds: 86_400,
            quota: 10_000,
            empty_trust: policy::EmptyTrust::AllowsNone,
            output_floor: policy::OutputPolicy::default(),
            vault_limits: vault::Limits::default(),
        }
    }
}

impl Config {
    pub fn from_vars(vars: &Vars) -> Result<Self, Error> {
        const YEAR: u64 = 366 * 86_400;
        let default = Self::default();
        let legacy_trust = vars.flag("DIVEBELL_EMPTY_TRUST_LISTS_ALLOW_ALL")?.unwrap_or_default();
        Ok(Self {
            scheduler: scheduler::Config {
                max_attempts: vars.number("DIVEBELL_MAX_ATTEMPTS", 1..=100)?.unwrap_or(default.scheduler.max_attempts),
                ..default.scheduler
            },
            lease: vars.number("DIVEBELL_LEASE_SECONDS", 3..=3600)?.map_or(default.lease, Duration::from_secs),
            environments: vars.read("DIVEBELL_ENVIRONMENTS", environment::parse_list)?.unwrap_or(default.environments),
            queue_timeout_seconds: vars
                .number("DIVEBELL_QUEUE_TIMEOUT_SECONDS", 1..=YEAR)?
                .unwrap_or(default.queue_timeout_seconds),
            max_run_seconds: vars.number("DIVEBELL_MAX_RUN_SECONDS", 1..=YEAR)?.unwrap_or(default.max_run_seconds),
            quota: vars.number("DIVEBELL_JOB_QUOTA", 1..=100_000_000)?.unwrap_or(default.quota),
            empty_trust: if legacy_trust { policy::EmptyTrust::AllowsAll } else { policy::EmptyTrust::AllowsNone },
            output_floor: vars
                .read("DIVEBELL_OUTPUT_POLICY", |value| policy::OutputPolicy::from_json(&json_or_file(value)?.into()))?
                .unwrap_or_default(),
            vault_limits: vault::Limits::from_vars(vars)?,
            broker: default.broker,
        })
    }

    pub fn environment(&self, id: &str) -> Option<&Environment> {
        self.environments.iter().find(|environment| environment.id == id)
    }

    pub fn environment_or_default(&self, id: Option<&str>) -> Option<&Environment> {
        id.map_or(self.environments.first(), |id| self.environment(id))
    }

    pub fn pools(&self) -> std::collections::BTreeSet<String> {
        self.environments.iter().map(|environment| environment.pool.clone()).collect()
    }
}
