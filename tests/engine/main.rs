//! The engine's suites that need no service.

#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used, reason = "a test fails by panicking")]

mod admission;
mod broker;
#[path = "../contracts/mod.rs"]
mod contracts;
mod cost;
mod implementations;
mod lifecycle;
mod nothing_lost;
mod recovery;
mod rig;
mod simulation;
mod uploads;
