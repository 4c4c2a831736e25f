//! divebell-worker with breaking changes. Each names the error that the recorded API must then give.

pub use original::*;

/// A lost method is error[E0599], and a changed result error[E0308].
pub struct Worker;

impl Worker {
    pub async fn run(self) -> bool {
        true
    }
}

/// A new public field is error[E0063], and a lost `Default` error[E0277].
#[derive(Clone)]
pub struct Shutdown {
    pub drain: tokio_util::sync::CancellationToken,
    pub abort: tokio_util::sync::CancellationToken,
    pub added: bool,
}
