//! Turns the way a program ended into its exit code, or into a reason that quotes nothing that it chose as it ran.

use divebell_shared::job::Cause;
use wasmtime::component::ResourceTableError;
use wasmtime::{ThrownException, Trap};
use wasmtime_wasi::I32Exit;

use super::first_line;
use crate::engine::wasi::{Limits, MAX_HANDLES};
use crate::failure::Failure;

pub(super) enum Stopped {
    /// The modules do not fit together. The message can depend on data, if an imported module has run by then.
    Loading(wasmtime::Error),
    Running(wasmtime::Error),
}

impl Stopped {
    pub(super) fn loading(message: impl Into<String>) -> Self {
        Self::Loading(wasmtime::Error::msg(message.into()))
    }

    pub(super) fn no_entry(name: &str) -> Self {
        Self::loading(format!("it exports no function {name} that takes no arguments"))
    }
}

pub(super) fn conclude(result: Result<i64, Stopped>, limits: &Limits) -> Result<i64, Failure> {
    let exit = result.or_else(|stopped| match stopped {
        Stopped::Loading(error) => {
            Err(Failure::algorithm(format!("the module cannot be started: {}", first_line(&error))))
        }
        Stopped::Running(error) => {
            error.downcast_ref::<I32Exit>().map(|exit| i64::from(exit.0)).ok_or_else(|| explain(&error))
        }
    });
    // A program that is refused memory aborts or exits in its own way, so the refusal is what tells.
    match limits.refused_at() {
        Some(limit) if exit != Ok(0) => Err(Failure::out_of_memory(limit)),
        _ => exit,
    }
}

fn explain(error: &wasmtime::Error) -> Failure {
    let crashed = |how: &str| Failure::new(Cause::Crashed, format!("the program crashed ({how})"));
    if let Some(trap) = error.downcast_ref::<Trap>() {
        return crashed(&trap.to_string());
    }
    if error.is::<ThrownException>() {
        return crashed("it threw an exception that nothing caught");
    }
    if let Some(ResourceTableError::Full) = error.downcast_ref() {
        return Failure::new(Cause::OverLimit, format!("the program passed its limit of {MAX_HANDLES} open files"));
    }
    // Wasmtime has no type for these.
    let message = first_line(error);
    if message.starts_with("resource limit exceeded") || message.contains("handle limit exceeded") {
        let reason = "the program has more instances, memories or handles than its Memory and the sandbox allow";
        return Failure::new(Cause::OverLimit, reason);
    }
    // Other errors may quote values that the program chose.
    crashed("it made an invalid WASI call")
}
