//! Divebell's front doors: one router for every HTTP API, and the consumers of its queues.
//!
//! A door parses its own wire format and proves who is asking. Admission and all that follows is the orchestrator's.

mod app;
mod arguments;
mod body;
mod bounds;
mod catalog;
mod chores;
mod console;
mod error;
mod follower;
mod gate;
mod intake;
mod jobs;
pub mod lambda;
mod node;
mod observe;
mod openapi;
mod provider;
mod request_ids;
mod router;
mod server;
mod settings;
mod transfer;
mod vaults;
pub mod wire;

pub use app::App;
pub use router::routes;
pub use server::serve;
