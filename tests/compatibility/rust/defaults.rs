//! The released defaults that a running provider does not show.

use std::time::Duration;

use divebell_shared::orchestrator::Config;
use divebell_shared::policy::{EmptyTrust, OutputPolicy};
use divebell_shared::settings::Vars;

fn unset() -> Config {
    Config::from_vars(&Vars::default()).unwrap()
}

#[test]
fn jobs_and_vaults_keep_their_defaults() {
    let config = unset();
    assert_eq!(config.scheduler.max_attempts, 3);
    assert_eq!(config.lease, Duration::from_secs(60));
    assert_eq!(config.quota, 10_000);
    assert!(matches!(config.empty_trust, EmptyTrust::AllowsNone));
    assert_eq!(config.output_floor, OutputPolicy::default());
    assert_eq!(config.vault_limits.vaults, 100);
    assert_eq!(config.vault_limits.bytes, 100_000_000_000);
}

#[test]
fn the_one_environment_keeps_its_defaults() {
    let [environment] = unset().environments.try_into().unwrap();
    assert_eq!(environment.id, "default");
    assert_eq!(environment.pool, "default");
    assert_eq!(environment.cpu_number, 1);
    assert_eq!(environment.gpu_number, 0);
    assert_eq!(environment.ram_gib, 1);
    assert_eq!(environment.disk_gib, 5);
    assert_eq!(environment.max_jobs, 10);
    assert_eq!(environment.max_job_duration, 3600);
    assert_eq!(environment.storage_expiry, 0.0);
    assert!(!environment.allow_network);
    assert!(environment.free.is_none());
}
