//! What a WASM program can reach: its folders, its streams, and a bounded amount of memory. It has no network.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use divebell_shared::store::LogStream;
use tokio::io::AsyncWrite;
use wasmtime::{Engine, Linker, ResourceLimiter, component};
use wasmtime_wasi::cli::{IsTerminal, StdoutStream};
use wasmtime_wasi::p1::WasiP1Ctx;
use wasmtime_wasi::p2::{OutputStream, Pollable, StreamError, StreamResult};
use wasmtime_wasi::{FsPerms, I32Exit, WasiCtxBuilder, WasiCtxView, WasiView};

use super::Run;
use super::logs::LogFile;
use crate::failure::Failure;
use crate::workspace::Mount;

const WRITE_BYTES: usize = 64 << 10;
const MAX_RANDOM_BYTES: u64 = 64 << 20;
const MAX_MEMORIES: usize = 32;
/// Its files are open in the worker's own process.
pub(super) const MAX_HANDLES: usize = 1024;

pub(super) struct Guest {
    /// It wraps the context of WASI 0.2, so modules and components meet the same folders and limits.
    wasi: WasiP1Ctx,
    pub(super) limits: Limits,
}

impl Guest {
    pub(super) fn new(run: &Run<'_>, arguments: &[String], most_instances: usize) -> Result<Self, Failure> {
        let mut wasi = WasiCtxBuilder::new();
        wasi.args(arguments).envs(&run.env.iter().collect::<Vec<_>>());
        wasi.stdout(Sink(run.logs.sink(LogStream::Stdout).clone()))
            .stderr(Sink(run.logs.sink(LogStream::Stderr).clone()));
        // A component may import the socket calls, as language runtimes do unasked. Each of them then fails.
        wasi.allow_tcp(false).allow_udp(false).allow_ip_name_lookup(false);
        // The worker holds random bytes before the program does.
        wasi.max_random_size(run.resources.memory_bytes.min(MAX_RANDOM_BYTES));
        let unopened = |_| Failure::platform("one of the program's folders could not be opened");
        let root = Mount { host: run.workspace.root(), guest: "/".into(), writable: false };
        for mount in [&root].into_iter().chain(&run.mounts) {
            // The program has a thread to itself. Only the worker's own folders could hold a pipe, on which it would hang.
            wasi.allow_blocking_current_thread(mount.host.starts_with(run.workspace.path()));
            let perms = if mount.writable { FsPerms::ReadWrite } else { FsPerms::ReadOnly };
            wasi.preopened_dir(&mount.host, &mount.guest, perms).map_err(unopened)?;
        }
        // A sleep that blocked could not be ended.
        let mut wasi = wasi.allow_blocking_current_thread(false).build_p1();
        wasi.ctx().table.set_max_capacity(MAX_HANDLES);
        let limits = Limits { limit: run.resources.memory_bytes, used: 0, was_refused: false, most_instances };
        Ok(Self { wasi, limits })
    }
}

impl WasiView for Guest {
    fn ctx(&mut self) -> WasiCtxView<'_> {
        self.wasi.ctx()
    }
}

/// A status counts modulo 256, as for any process, but a failure never becomes a success.
pub(super) fn exit_code(status: i64) -> u8 {
    let [lowest, ..] = status.to_le_bytes();
    if status != 0 && lowest == 0 { 1 } else { lowest }
}

pub(super) fn linker(engine: &Engine) -> wasmtime::Result<Linker<Guest>> {
    let mut linker = Linker::new(engine);
    wasmtime_wasi::p1::add_to_linker_async(&mut linker, |guest: &mut Guest| &mut guest.wasi)?;
    wasmtime_wasi::p0::add_to_linker_async(&mut linker, |guest: &mut Guest| &mut guest.wasi)?;
    // Wasmtime's own takes codes from 126 up for a crash.
    let exit = |status: i32| -> wasmtime::Result<()> { Err(I32Exit(exit_code(status.into()).into()).into()) };
    for version in ["wasi_snapshot_preview1", "wasi_unstable"] {
        linker.allow_shadowing(true).func_wrap(version, "proc_exit", exit)?;
    }
    Ok(linker)
}

pub(super) fn component_linker(engine: &Engine) -> wasmtime::Result<component::Linker<Guest>> {
    let mut linker = component::Linker::new(engine);
    wasmtime_wasi::p2::add_to_linker_async(&mut linker)?;
    Ok(linker)
}

/// One budget for all of a program's memories and tables, and the heap that holds its exceptions and other objects.
pub(super) struct Limits {
    limit: u64,
    used: u64,
    was_refused: bool,
    most_instances: usize,
}

impl Limits {
    pub(super) fn refused_at(&self) -> Option<u64> {
        self.was_refused.then_some(self.limit)
    }

    fn grow(&mut self, current: usize, desired: usize, maximum: Option<usize>, unit: usize) -> bool {
        if maximum.is_some_and(|maximum| desired > maximum) {
            return false;
        }
        let after = self.used.saturating_add(desired.saturating_sub(current).saturating_mul(unit) as u64);
        let fits = after <= self.limit;
        if fits {
            self.used = after
        } else {
            self.was_refused = true
        }
        fits
    }
}

impl ResourceLimiter for Limits {
    fn memory_growing(&mut self, current: usize, desired: usize, maximum: Option<usize>) -> wasmtime::Result<bool> {
        Ok(self.grow(current, desired, maximum, 1))
    }

    fn table_growing(&mut self, current: usize, desired: usize, maximum: Option<usize>) -> wasmtime::Result<bool> {
        Ok(self.grow(current, desired, maximum, size_of::<usize>()))
    }

    /// Each reserves gigabytes of address space, however little it holds.
    fn memories(&self) -> usize {
        MAX_MEMORIES
    }

    fn instances(&self) -> usize {
        self.most_instances
    }
}

#[derive(Clone)]
struct Sink(Arc<LogFile>);

impl IsTerminal for Sink {
    fn is_terminal(&self) -> bool {
        false
    }
}

impl StdoutStream for Sink {
    fn p2_stream(&self) -> Box<dyn OutputStream> {
        Box::new(self.clone())
    }

    fn async_stream(&self) -> Box<dyn AsyncWrite + Send + Sync> {
        Box::new(self.clone())
    }
}

#[wasmtime_wasi::async_trait]
impl Pollable for Sink {
    async fn ready(&mut self) {}
}

impl OutputStream for Sink {
    fn write(&mut self, bytes: Bytes) -> StreamResult<()> {
        self.0.append(&bytes).map_err(|error| StreamError::LastOperationFailed(error.into()))
    }

    fn flush(&mut self) -> StreamResult<()> {
        Ok(())
    }

    fn check_write(&mut self) -> StreamResult<usize> {
        Ok(WRITE_BYTES)
    }
}

impl AsyncWrite for Sink {
    fn poll_write(self: Pin<&mut Self>, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(self.0.append(bytes).map(|()| bytes.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
