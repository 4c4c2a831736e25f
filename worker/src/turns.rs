//! The worker's line, shared by the tasks that wait in it.

use std::sync::Arc;
use std::time::Duration;

use divebell_shared::Clock;
use divebell_shared::job::Resources;
use tokio::sync::watch;

use crate::line::{Id, Line, Request, Ticket};

/// A hold ends by the clock, which wakes nobody.
const LOOK_EVERY: Duration = Duration::from_secs(1);

pub(crate) struct Turns {
    line: Arc<watch::Sender<Line>>,
    clock: Clock,
}

/// A place in the line and then, once its turn has come, among those that run. Given up when dropped.
pub(crate) struct Place {
    line: Arc<watch::Sender<Line>>,
    clock: Clock,
    ticket: Ticket,
}

impl Turns {
    pub(crate) fn new(capacity: Resources, clock: Clock) -> Self {
        Self { line: Arc::new(watch::Sender::new(Line::new(capacity))), clock }
    }

    pub(crate) fn read<T>(&self, look: impl FnOnce(&Line) -> T) -> T {
        look(&self.line.borrow())
    }

    pub(crate) fn has(&self, id: Id) -> bool {
        self.read(|line| line.waiting().any(|request| request.id == id))
    }

    pub(crate) fn has_any(&self) -> bool {
        self.read(|line| line.waiting().next().is_some())
    }

    /// `None` if it waits already.
    pub(crate) fn join(&self, request: Request) -> Option<Place> {
        let mut ticket = None;
        self.line.send_if_modified(|line| {
            if line.waiting().all(|other| other.id != request.id) {
                ticket = Some(line.join(request));
            }
            // An arrival makes it nobody else's turn.
            false
        });
        Some(Place { line: self.line.clone(), clock: self.clock.clone(), ticket: ticket? })
    }
}

impl Place {
    pub(crate) fn try_start(&self) -> bool {
        self.line.send_if_modified(|line| line.try_start(self.ticket, self.clock.now()))
    }

    pub(crate) async fn turn(&self) {
        let mut changes = self.line.subscribe();
        while !self.try_start() {
            let _ = tokio::time::timeout(LOOK_EVERY, changes.changed()).await;
        }
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.line.send_modify(|line| line.leave(self.ticket));
    }
}
