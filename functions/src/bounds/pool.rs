//! A fixed amount of something scarce, such as places or bytes, that requests take shares of.
//!
//! Refusing newcomers alone would let whoever came first keep it all. So a newcomer to a full pool sheds the holder
//! that has held the most for the longest, with the least to show for it.

use std::collections::BTreeMap;
use std::pin::pin;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use tokio::sync::{Semaphore, SemaphorePermit};
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;

use crate::error::{ApiError, Result};

/// How long a request waits for a share before it is refused.
const MAX_WAIT: Duration = Duration::from_secs(2);
/// How often it looks for a holder to shed meanwhile.
const LOOK_EVERY: Duration = Duration::from_millis(25);
/// However many wait, the holders are searched no more often than this.
const SEARCH_PAUSE: Duration = Duration::from_millis(5);

static NEXT_ID: AtomicU64 = AtomicU64::new(0);

pub(crate) struct Pool {
    /// Finishes the sentence "the provider is busy with too many …".
    what: &'static str,
    free: Semaphore,
    /// How long a new holder is safe from being shed. With `None` nobody is ever shed.
    grace: Option<Duration>,
    state: Mutex<State>,
}

struct State {
    holders: BTreeMap<u64, Holder>,
    searched_at: Option<Instant>,
}

struct Holder {
    since: Instant,
    amount: usize,
    progress: usize,
    shed: CancellationToken,
}

impl Holder {
    /// A new holder is judged as if its grace were over, or a short burst would outrank any steady transfer.
    fn waste(&self, now: Instant, grace: Duration) -> f64 {
        let age = now.duration_since(self.since).max(grace);
        self.amount as f64 * age.as_secs_f64() / (self.progress as f64 + 1.0)
    }
}

impl Pool {
    pub(crate) const UNLIMITED: usize = Semaphore::MAX_PERMITS;

    pub(crate) const fn new(what: &'static str, size: usize, grace: Option<Duration>) -> Self {
        let state = Mutex::new(State { holders: BTreeMap::new(), searched_at: None });
        Self { what, free: Semaphore::const_new(size), grace, state }
    }

    /// A share of nothing yet. Once `shed` is cancelled, its holder must stop and drop it.
    pub(crate) fn share(&'static self, shed: &CancellationToken) -> Share {
        Share { pool: self, id: NEXT_ID.fetch_add(1, Ordering::Relaxed), shed: shed.clone() }
    }

    /// The answer to a request that got no share, or was shed.
    pub(crate) fn busy(&self) -> ApiError {
        ApiError::outage(format!("the provider is busy with too many {}", self.what))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn acquire(&self, amount: u32, asker: u64) -> Option<SemaphorePermit<'_>> {
        if let Ok(permit) = self.free.try_acquire_many(amount) {
            return Some(permit);
        }
        // One future for all rounds, so that the asker keeps its place in the queue.
        let mut acquired = pin!(self.free.acquire_many(amount));
        let give_up = Instant::now() + MAX_WAIT;
        while Instant::now() < give_up {
            self.shed_one(asker);
            if let Ok(permit) = timeout(LOOK_EVERY, &mut acquired).await {
                return permit.ok();
            }
        }
        None
    }

    /// If the worst holder is still in its grace, nobody goes: a better one should not go in its place.
    fn shed_one(&self, asker: u64) {
        let Some(grace) = self.grace else { return };
        let now = Instant::now();
        let mut state = self.state();
        if state.searched_at.is_some_and(|then| now.duration_since(then) < SEARCH_PAUSE) {
            return;
        }
        state.searched_at = Some(now);
        let others = state.holders.iter().filter(|(id, _)| **id != asker).map(|(_, holder)| holder);
        let worst = others.max_by(|a, b| a.waste(now, grace).total_cmp(&b.waste(now, grace)));
        if let Some(worst) = worst.filter(|worst| now.duration_since(worst.since) >= grace) {
            worst.shed.cancel();
        }
    }
}

/// What one request holds of a pool, until this is dropped.
pub(crate) struct Share {
    pool: &'static Pool,
    id: u64,
    shed: CancellationToken,
}

impl Share {
    pub(crate) async fn grow(&self, amount: usize) -> Result<()> {
        let permits = u32::try_from(amount).map_err(|_| self.pool.busy())?;
        self.pool.acquire(permits, self.id).await.ok_or_else(|| self.pool.busy())?.forget();
        let new = || Holder { since: Instant::now(), amount: 0, progress: 0, shed: self.shed.clone() };
        self.pool.state().holders.entry(self.id).or_insert_with(new).amount += amount;
        Ok(())
    }

    /// Records work done, such as bytes received. The more there is, the later this holder is shed.
    pub(crate) fn add_progress(&self, progress: usize) {
        if let Some(holder) = self.pool.state().holders.get_mut(&self.id) {
            holder.progress += progress;
        }
    }

    /// Does `work`, and drops it if this share is shed first.
    pub(crate) async fn unless_shed<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        self.shed.run_until_cancelled(work).await.unwrap_or_else(|| Err(self.pool.busy()))
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        let held = self.pool.state().holders.remove(&self.id);
        if let Some(holder) = held {
            self.pool.free.add_permits(holder.amount);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHORT: Option<Duration> = Some(Duration::from_millis(1));

    /// Holds a share until it is shed, which the token then tells.
    async fn hold(pool: &'static Pool, amount: usize, progress: usize) -> CancellationToken {
        let shed = CancellationToken::new();
        let share = pool.share(&shed);
        share.grow(amount).await.unwrap();
        share.add_progress(progress);
        tokio::spawn(async move { share.unless_shed(std::future::pending::<Result<()>>()).await });
        shed
    }

    #[tokio::test]
    async fn a_newcomer_sheds_the_slowest_holder_and_no_other() {
        static POOL: Pool = Pool::new("tests", 3, SHORT);
        let holders = [hold(&POOL, 1, 1 << 30).await, hold(&POOL, 1, 1).await, hold(&POOL, 1, 1 << 30).await];
        hold(&POOL, 1, 0).await;
        assert_eq!(holders.map(|shed| shed.is_cancelled()), [false, true, false]);
    }

    #[tokio::test]
    async fn a_newcomer_sheds_the_largest_holder() {
        static POOL: Pool = Pool::new("tests", 1_000_001, SHORT);
        let holders = [hold(&POOL, 1, 0).await, hold(&POOL, 1_000_000, 0).await];
        hold(&POOL, 1, 0).await;
        assert_eq!(holders.map(|shed| shed.is_cancelled()), [false, true]);
    }

    #[tokio::test]
    async fn a_newcomer_is_refused_while_the_holders_are_in_their_grace() {
        static POOL: Pool = Pool::new("tests", 1, Some(Duration::from_hours(1)));
        let holder = hold(&POOL, 1, 0).await;
        let refusal = POOL.share(&CancellationToken::new()).grow(1).await.unwrap_err();
        assert!(refusal.is_outage() && refusal.reason().contains("too many tests"));
        assert!(!holder.is_cancelled());
    }

    #[tokio::test]
    async fn all_of_a_share_comes_back() {
        static POOL: Pool = Pool::new("tests", 5, None);
        let share = POOL.share(&CancellationToken::new());
        share.grow(2).await.unwrap();
        share.grow(3).await.unwrap();
        assert_eq!(POOL.free.available_permits(), 0);
        drop(share);
        assert_eq!(POOL.free.available_permits(), 5);
    }
}
