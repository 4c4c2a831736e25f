//! Decides which of the executions that wait at this worker starts next. It does no I/O.
//!
//! Whatever fits may start, and owners take turns. A large execution that smaller ones keep passing gets room held for
//! it, but only once they alone are in its way, and only for a while. So waiting behind a long job blocks nobody.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use divebell_shared::Timestamp;
use divebell_shared::crypto::Address;
use divebell_shared::job::{ExecutionId, JobId, Resources};

/// How long room is held for an execution at first. It doubles each time, so that it outlasts any job that ends.
const FIRST_HOLD: Duration = Duration::from_secs(60);
/// How many of the latest arrivals and starts say who has been served.
const REMEMBERED: usize = 16;
/// An owner with one in this many of the arrivals is among the busiest.
const BUSY_SHARE: usize = 4;

pub(crate) type Id = (JobId, ExecutionId);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub(crate) id: Id,
    pub(crate) owner: Address,
    pub(crate) priority: i32,
    pub(crate) resources: Resources,
}

/// Rises with each arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ticket(u64);

struct Waiting {
    request: Request,
    /// Executions with this number or a later one have passed it.
    first_passer: u64,
    hold: Duration,
    held_until: Option<Timestamp>,
}

struct Running {
    request: Request,
    /// Rises with each start.
    number: u64,
}

#[derive(Default)]
pub(crate) struct Line {
    capacity: Resources,
    waiting: BTreeMap<Ticket, Waiting>,
    running: BTreeMap<Ticket, Running>,
    arrivals: u64,
    starts: u64,
    latest_arrivals: VecDeque<Address>,
    latest_starts: VecDeque<Address>,
}

fn fits(needed: &Resources, room: &Resources) -> bool {
    room.minus(needed).plus(needed) == *room
}

fn remember(latest: &mut VecDeque<Address>, owner: Address) {
    latest.push_front(owner);
    latest.truncate(REMEMBERED);
}

fn count(latest: &VecDeque<Address>, owner: Address) -> usize {
    latest.iter().filter(|other| **other == owner).count()
}

impl Line {
    pub(crate) fn new(capacity: Resources) -> Self {
        Self { capacity, ..Self::default() }
    }

    pub(crate) fn waiting(&self) -> impl Iterator<Item = &Request> {
        self.waiting.values().map(|waiting| &waiting.request)
    }

    pub(crate) fn busiest_owners(&self) -> BTreeSet<Address> {
        let latest = &self.latest_arrivals;
        latest.iter().copied().filter(|owner| count(latest, *owner) * BUSY_SHARE >= latest.len()).collect()
    }

    pub(crate) fn join(&mut self, request: Request) -> Ticket {
        self.arrivals += 1;
        remember(&mut self.latest_arrivals, request.owner);
        let ticket = Ticket(self.arrivals);
        self.waiting.insert(ticket, Waiting { request, first_passer: self.starts, hold: FIRST_HOLD, held_until: None });
        ticket
    }

    /// For one that has ended, or no longer waits.
    pub(crate) fn leave(&mut self, ticket: Ticket) {
        self.waiting.remove(&ticket);
        self.running.remove(&ticket);
    }

    /// Starts it if it is its turn.
    pub(crate) fn try_start(&mut self, ticket: Ticket, now: Timestamp) -> bool {
        if self.next(now) != Some(ticket) {
            return false;
        }
        let Some(Waiting { request, .. }) = self.waiting.remove(&ticket) else { return false };
        self.running.insert(ticket, Running { request, number: self.starts });
        self.starts += 1;
        remember(&mut self.latest_starts, request.owner);
        // Its owner has had a turn for a job of that size, so other owners are not held up twice in a row.
        let is_served = |other: &Request| other.owner == request.owner && fits(&other.resources, &request.resources);
        for waiting in self.waiting.values_mut().filter(|waiting| is_served(&waiting.request)) {
            waiting.first_passer = self.starts;
            waiting.held_until = None;
        }
        true
    }

    /// What would be free if only these were running.
    fn room_beside(&self, counts: impl Fn(&Running) -> bool) -> Resources {
        let counted = self.running.values().filter(|running| counts(running));
        counted.fold(self.capacity, |room, running| room.minus(&running.request.resources))
    }

    /// The first that has been passed, and that only its passers keep from starting.
    fn first_passed_over(&self) -> Option<Ticket> {
        let is_passed_over = |waiting: &Waiting| {
            let room = || self.room_beside(|running| running.number < waiting.first_passer);
            waiting.first_passer < self.starts && fits(&waiting.request.resources, &room())
        };
        self.waiting.iter().find(|(_, waiting)| is_passed_over(waiting)).map(|(ticket, _)| *ticket)
    }

    /// The one that room is held for. When its time is up, what runs then no longer counts as having passed it.
    fn holder(&mut self, now: Timestamp) -> Option<Ticket> {
        loop {
            let ticket = self.first_passed_over()?;
            let waiting = self.waiting.get_mut(&ticket)?;
            if now < *waiting.held_until.get_or_insert(now + waiting.hold) {
                return Some(ticket);
            }
            waiting.first_passer = self.starts;
            waiting.hold = waiting.hold.saturating_mul(2);
            waiting.held_until = None;
        }
    }

    fn is_held_back(&self, request: &Request, holder: &Waiting) -> bool {
        let needed = holder.request.resources;
        // Whenever this one fits the holder does too, so their ranks decide.
        if fits(&needed, &request.resources) {
            return false;
        }
        // An owner cannot hold others up by letting jobs of its own pass its large one.
        let stays = |running: &Running| {
            let is_own_doing = running.request.owner == holder.request.owner && request.owner != holder.request.owner;
            running.number < holder.first_passer || is_own_doing
        };
        let room = self.room_beside(stays);
        fits(&needed, &room) && !fits(&needed.plus(&request.resources), &room)
    }

    fn next(&mut self, now: Timestamp) -> Option<Ticket> {
        let holder = self.holder(now).and_then(|ticket| self.waiting.get(&ticket));
        let free = self.room_beside(|_| true);
        let may_start = |request: &Request| {
            fits(&request.resources, &free) && !holder.is_some_and(|holder| self.is_held_back(request, holder))
        };
        let rank = |ticket: Ticket, request: &Request| {
            (count(&self.latest_starts, request.owner), Reverse(request.priority), ticket)
        };
        let candidates = self.waiting.iter().filter(|(_, waiting)| may_start(&waiting.request));
        candidates.min_by_key(|(ticket, waiting)| rank(**ticket, &waiting.request)).map(|(ticket, _)| *ticket)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const CORES: u64 = 4;

    /// A line, and jobs that run for as many seconds as they say.
    struct Machine {
        line: Line,
        now: u64,
        lengths: BTreeMap<Ticket, u64>,
        started: BTreeMap<Ticket, u64>,
    }

    fn cores(count: u64) -> Resources {
        Resources { millicores: count * 1000, ..Resources::default() }
    }

    impl Machine {
        fn new() -> Self {
            Self { line: Line::new(cores(CORES)), now: 0, lengths: BTreeMap::new(), started: BTreeMap::new() }
        }

        fn submit(&mut self, owner: u8, priority: i32, size: u64, seconds: u64) -> Ticket {
            let id = (1.into(), ExecutionId { version: 1, partition: 0, attempt: 1 });
            let ticket = self.line.join(Request { id, owner: Address([owner; 20]), priority, resources: cores(size) });
            self.lengths.insert(ticket, seconds);
            self.start_all();
            ticket
        }

        fn start_all(&mut self) {
            let now = Timestamp::from_secs(self.now);
            while let Some(ticket) = self.line.next(now) {
                assert!(self.line.try_start(ticket, now));
                self.started.insert(ticket, self.now);
            }
            let used: u64 = self.line.running.values().map(|running| running.request.resources.millicores).sum();
            assert!(used <= CORES * 1000);
        }

        fn tick(&mut self) {
            self.now += 1;
            let running: Vec<Ticket> = self.line.running.keys().copied().collect();
            for ticket in running.into_iter().filter(|ticket| self.started[ticket] + self.lengths[ticket] <= self.now) {
                self.line.leave(ticket);
            }
            self.start_all();
        }

        fn run_for(&mut self, seconds: u64) {
            (0..seconds).for_each(|_| self.tick());
        }
    }

    #[test]
    fn jobs_that_fit_pass_a_large_one_that_waits_for_a_long_one() {
        for other in [1, 2] {
            let mut machine = Machine::new();
            machine.submit(1, 0, 1, 600);
            let large = machine.submit(1, 1, CORES, 10);
            for _ in 0..100 {
                let small = machine.submit(other, 0, 1, 5);
                assert_eq!(machine.started.get(&small), Some(&machine.now));
                machine.run_for(5);
            }
            machine.run_for(100);
            assert_eq!(machine.started[&large], 600);
        }
    }

    #[test]
    fn an_owner_cannot_hold_others_up_by_passing_its_own_large_job() {
        let mut machine = Machine::new();
        machine.submit(1, 0, 1, 10);
        machine.submit(1, 1, CORES, 10);
        machine.submit(1, 0, 1, 100_000);
        machine.run_for(11);
        let other = machine.submit(2, 0, 1, 5);
        assert_eq!(machine.started.get(&other), Some(&11));
    }

    #[test]
    fn room_is_held_only_for_a_while_when_a_passer_goes_on_and_on() {
        let mut machine = Machine::new();
        machine.submit(1, 0, 1, 10);
        machine.submit(1, 0, CORES, 10);
        machine.submit(2, 0, 1, 100_000);
        machine.run_for(10);
        let held_back = machine.submit(3, 0, 1, 5);
        machine.run_for(1000);
        assert_eq!(machine.started[&held_back], 10 + FIRST_HOLD.as_secs());
        let later = machine.submit(3, 0, 1, 5);
        assert_eq!(machine.started.get(&later), Some(&machine.now));
    }

    #[test]
    fn owners_take_turns_whatever_their_priorities_and_sizes() {
        for size in [1, CORES] {
            let mut machine = Machine::new();
            (0..50).for_each(|_| _ = machine.submit(1, 1, CORES, 10));
            let others = [0, 1].map(|_| machine.submit(2, 0, size, 10));
            machine.run_for(40);
            assert_eq!(machine.started[&others[0]], 10);
            assert!(machine.started[&others[1]] <= 30);
            assert_eq!(machine.line.busiest_owners(), [Address([1; 20])].into());
        }
    }

    #[test]
    fn of_one_owners_jobs_the_most_urgent_goes_first() {
        let mut machine = Machine::new();
        let tickets = [0, -1, 0, 1, 1].map(|priority| machine.submit(1, priority, CORES, 10));
        machine.run_for(50);
        assert_eq!(tickets.map(|ticket| machine.started[&ticket]), [0, 40, 30, 10, 20]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn no_stream_of_smaller_jobs_passes_a_large_one_for_ever(
            stream in prop::collection::vec((1..4_u8, 0..2_i32, 1..CORES, 1..200_u64), 1..20),
        ) {
            let mut machine = Machine::new();
            let mut stream = stream.into_iter().cycle();
            let mut top_up = |machine: &mut Machine| {
                while machine.line.waiting.len() < 4 {
                    let (owner, priority, size, seconds) = stream.next().unwrap();
                    machine.submit(owner, priority, size, seconds);
                }
            };
            top_up(&mut machine);
            let large = machine.submit(1, 0, CORES, 10);
            while !machine.started.contains_key(&large) {
                prop_assert!(machine.now < 5000, "it still waits");
                machine.tick();
                top_up(&mut machine);
            }
        }
    }
}
