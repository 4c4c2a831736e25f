//! The open connections, what each is doing, and which one goes when there are too many.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tokio_util::sync::CancellationToken;

/// A connection counts as active each time it has moved this much, so a trickle of bytes does not keep it young.
const ACTIVE_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    /// Idle, or in the middle of sending a request.
    Waiting,
    /// Its request has its places, and is being handled.
    Working,
    Answering,
    /// Its request is from an address that the operator has named. This lasts until the answer is sent.
    Named,
}

pub(crate) struct Connection {
    /// Cancelling it closes the connection.
    pub(crate) shed: CancellationToken,
    state: Mutex<State>,
}

#[derive(Clone, Copy)]
struct State {
    stage: Stage,
    active_at: Instant,
    bytes_since: usize,
}

impl State {
    fn new(stage: Stage) -> Self {
        Self { stage, active_at: Instant::now(), bytes_since: 0 }
    }
}

impl Connection {
    pub(crate) fn new() -> Self {
        Self { shed: CancellationToken::new(), state: Mutex::new(State::new(Stage::Waiting)) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn enter(&self, stage: Stage) {
        *self.state() = State::new(stage);
    }

    pub(super) fn begin_answer(&self) {
        let mut state = self.state();
        if state.stage != Stage::Named {
            *state = State::new(Stage::Answering);
        }
    }

    pub(super) fn add_bytes(&self, bytes: usize) {
        let mut state = self.state();
        state.bytes_since += bytes;
        if state.bytes_since >= ACTIVE_BYTES {
            *state = State::new(state.stage);
        }
    }
}

/// It belongs to the task that accepts connections.
#[derive(Default)]
pub(super) struct Connections(Vec<Arc<Connection>>);

impl Connections {
    /// A connection's task cancels `shed` when it ends.
    pub(super) fn add(&mut self) -> Arc<Connection> {
        // Clearing only when the list would grow keeps this cheap.
        if self.0.len() == self.0.capacity() {
            self.forget_closed();
        }
        let connection = Arc::new(Connection::new());
        self.0.push(connection.clone());
        connection
    }

    fn forget_closed(&mut self) {
        self.0.retain(|connection| !connection.shed.is_cancelled());
    }

    /// Closes the least recently active connection of the most crowded stage. So idle connections do not push out
    /// slow downloads, nor unread answers newcomers. A named address's goes only if there is no other.
    pub(super) fn shed_one(&mut self) {
        self.forget_closed();
        let mut by_stage: BTreeMap<Stage, Vec<(Instant, &Connection)>> = BTreeMap::new();
        for connection in &self.0 {
            let state = *connection.state();
            by_stage.entry(state.stage).or_default().push((state.active_at, connection));
        }
        let crowded = by_stage.into_iter().max_by_key(|(stage, members)| (*stage != Stage::Named, members.len()));
        let stalest = crowded.and_then(|(_, members)| members.into_iter().min_by_key(|(active_at, _)| *active_at));
        if let Some((_, connection)) = stalest {
            connection.shed.cancel();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Stage::{Answering, Named, Waiting, Working};
    use super::*;

    /// The places of those that go, among connections that entered these stages in this order.
    fn shed_among(stages: &[Stage], act: impl Fn(&[Arc<Connection>])) -> Vec<usize> {
        let mut connections = Connections::default();
        let all: Vec<_> = stages.iter().map(|_| connections.add()).collect();
        for (connection, stage) in all.iter().zip(stages) {
            connection.enter(*stage);
        }
        act(&all);
        connections.shed_one();
        (0..all.len()).filter(|place| all[*place].shed.is_cancelled()).collect()
    }

    #[test]
    fn the_oldest_of_the_most_crowded_stage_goes() {
        assert_eq!(shed_among(&[Answering, Working, Waiting, Waiting], |_| ()), [2]);
        assert_eq!(shed_among(&[Waiting, Answering, Answering], |_| ()), [1]);
    }

    #[test]
    fn a_named_address_goes_last() {
        assert_eq!(shed_among(&[Named, Named, Waiting], |all| all[0].begin_answer()), [2]);
        assert_eq!(shed_among(&[Named, Named], |_| ()), [0]);
    }

    #[test]
    fn a_transfer_keeps_a_connection_young_and_a_trickle_does_not() {
        assert_eq!(shed_among(&[Waiting, Waiting], |all| all[0].add_bytes(ACTIVE_BYTES)), [1]);
        assert_eq!(shed_among(&[Waiting, Waiting], |all| all[0].add_bytes(ACTIVE_BYTES - 1)), [0]);
    }
}
