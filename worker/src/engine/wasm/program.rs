//! Runs a compiled program on a thread of its own, at its share of a core, until it ends or must be ended.

use divebell_shared::job::Cause;
use tokio_util::sync::CancellationToken;
use wasmtime::{Store, UpdateDeadline};

use super::code::Code;
use super::ending::{self, Stopped};
use super::{Loaded, component, module};
use crate::engine::throttle::{self, Throttle};
use crate::engine::wasi::Guest;
use crate::engine::{Run, Started};
use crate::failure::{Failure, blocking};

/// Far more than toolchains put into one component.
const MAX_INSTANCES: usize = 1000;

pub(crate) struct Program {
    pub(in crate::engine) entry: Loaded,
    pub(in crate::engine) imports: Vec<Loaded>,
    pub(in crate::engine) entrypoint: String,
    pub(in crate::engine) arguments: Vec<String>,
}

impl Program {
    pub(in crate::engine) async fn run(
        self,
        run: &Run<'_>,
        ending: impl Future<Output = Failure>,
    ) -> Result<i64, Failure> {
        let engine = self.entry.compiled.code.engine().clone();
        let guest = Guest::new(run, &self.arguments, self.most_instances(run.resources.memory_bytes))?;
        let mut store = Store::new(&engine, guest);
        // What one call of a component copies out of its memory is held by the worker.
        let memory_bytes = usize::try_from(run.resources.memory_bytes).unwrap_or(usize::MAX);
        store.set_hostcall_fuel(store.hostcall_fuel().min(memory_bytes));
        store.limiter(|guest| &mut guest.limits);
        store.set_epoch_deadline(1);
        let millicores = run.resources.millicores;
        let started = run.started.clone();

        // A thread of its own, so that a program which only computes holds up nothing else.
        let (kill, runtime) = (CancellationToken::new(), tokio::runtime::Handle::current());
        let killed = kill.clone();
        // Epochs are looked at in loops only, and a program could spend hours in one long row of calls to WASI.
        let watched = kill.clone();
        store.call_hook(move |_, _| if watched.is_cancelled() { Err(wasmtime::Error::msg("killed")) } else { Ok(()) });
        let mut thread = std::pin::pin!(blocking(move || {
            let mut throttle = Throttle::new(millicores);
            store.epoch_deadline_callback(move |_| {
                let rest = tokio::time::sleep(throttle.rest());
                Ok(UpdateDeadline::YieldCustom(
                    1,
                    Box::pin(async {
                        tokio::task::yield_now().await;
                        rest.await
                    }),
                ))
            });
            let result = runtime.block_on(killed.run_until_cancelled(self.call(&mut store, &started)));
            result.unwrap_or_else(|| Err(Failure::new(Cause::Cancelled, "killed")))
        }));
        let tick = async {
            loop {
                tokio::time::sleep(throttle::PERIOD).await;
                engine.increment_epoch();
            }
        };
        let failure = tokio::select! {
            exit = &mut thread => return exit,
            never = tick, if millicores < 1000 => never,
            failure = ending => failure,
        };
        kill.cancel();
        // Every running program yields at this, and only a cancelled one fails to resume.
        loop {
            engine.increment_epoch();
            if tokio::time::timeout(std::time::Duration::from_millis(50), &mut thread).await.is_ok() {
                return Err(failure);
            }
        }
    }

    /// A component may instantiate one large module many times, and each instance has state outside its memories.
    fn most_instances(&self, memory_bytes: u64) -> usize {
        let compiled = &self.entry.compiled;
        let fitting = match compiled.code {
            Code::Module(_) => u64::MAX,
            Code::Component(_) => memory_bytes / compiled.survey.instance_bytes.max(1),
        };
        usize::try_from(fitting).unwrap_or(usize::MAX).min(MAX_INSTANCES)
    }

    async fn call(&self, store: &mut Store<Guest>, started: &Started) -> Result<i64, Failure> {
        let result = match &self.entry.compiled.code {
            Code::Module(entry) => module::call(entry, &self.imports, &self.entrypoint, store, started).await,
            Code::Component(entry) if self.imports.is_empty() => {
                component::call(entry, &self.entrypoint, store, started).await
            }
            Code::Component(_) => Err(Stopped::loading(module::NOT_LINKABLE)),
        };
        ending::conclude(result, &store.data().limits)
    }
}
