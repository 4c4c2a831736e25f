//! Divebell's model and its rules, and the clients for store, queues, blobs, chains and origins.
//!
//! The rules ([`job`], [`jobfile`], [`scheduler`], [`policy`], [`ocean`], [`crypto`]) do no I/O, and take the time as an
//! argument. The clients depend on them, and the [`orchestrator`] joins the two.

pub mod aws;
mod base64_bytes;
pub mod blobs;
pub mod chain;
mod clock;
pub mod crypto;
pub mod environment;
pub mod ipfs;
pub mod job;
pub mod jobfile;
pub mod json;
pub mod ocean;
pub mod orchestrator;
pub mod origin;
pub mod policy;
pub mod queue;
pub mod receipt;
pub mod scheduler;
mod schema;
mod secret;
pub mod settings;
pub mod store;
pub mod telemetry;
pub mod text;
pub mod vault;
pub mod web;

pub use clock::{Clock, Timestamp};
pub use secret::Secret;

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(8996);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}
