//! Runs heavy work off the async threads, a few pieces at a time.

use tokio::sync::Semaphore;

use crate::error::Result;

/// Up to this much input takes less time than handing it to another thread would.
pub(crate) const SMALL_BYTES: usize = 16 << 10;

pub(crate) struct Threads(Semaphore);

impl Threads {
    pub(crate) const fn new(count: usize) -> Self {
        Self(Semaphore::const_new(count))
    }

    pub(crate) async fn run<T: Send + 'static>(&'static self, work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let permit = self.0.acquire().await.map_err(std::io::Error::other)?;
        // The permit goes with the work, which runs on if its client hangs up.
        let done = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            work()
        });
        Ok(done.await.map_err(std::io::Error::other)?)
    }

    /// For work whose time follows from the `bytes` of its input.
    pub(crate) async fn run_if_large<T: Send + 'static>(
        &'static self,
        bytes: usize,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        if bytes <= SMALL_BYTES { Ok(work()) } else { self.run(work).await }
    }
}
