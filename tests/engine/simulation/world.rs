//! Runs the actors one step at a time, in an order that the seed chooses, and pauses and kills them.

use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Waker};
use std::time::Duration;

use divebell_shared::job::Heartbeat;
use divebell_shared::orchestrator::Config;
use divebell_shared::queue::QueueName;
use divebell_shared::store::table::{Guard, Item, Key, Table, Write};
use divebell_shared::{Clock, Timestamp};
use futures::FutureExt;
use futures::future::LocalBoxFuture;

use super::Bug;
use super::actors::{self, Stage};
use super::services::Services;
use crate::rig::{START, node, orchestrator, seconds};

pub(super) const NODES: [&str; 2] = ["a", "b"];
const SWEEP_EVERY: Duration = Duration::from_secs(30);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It may be slow, but it never dies.
    Owner,
    Function,
    Worker(&'static str),
    InboxReader(&'static str),
}

struct Actor {
    role: Role,
    asleep_until: Timestamp,
    work: LocalBoxFuture<'static, ()>,
}

pub(super) struct World {
    pub(super) stage: Rc<Stage>,
    actors: Vec<Actor>,
    nodes_up: Vec<&'static str>,
    next_sweep: Timestamp,
}

impl World {
    pub(super) fn new(seed: u64, config: Config, bug: Option<Bug>) -> Self {
        let clock = Clock::manual(START);
        let services = Arc::new(Services::new(seed, clock.clone(), bug));
        let engine = orchestrator(services.clone(), services.clone(), services.clone(), clock, config);
        let (alarm, granted, admitted, reports, withdrawn) = Default::default();
        let stage = Rc::new(Stage { engine, services, alarm, granted, admitted, reports, withdrawn });
        Self { stage, actors: Vec::new(), nodes_up: Vec::new(), next_sweep: START + SWEEP_EVERY }
    }

    pub(super) fn now(&self) -> Timestamp {
        self.stage.engine.clock.now()
    }

    pub(super) fn spawn(&mut self, role: Role, work: impl Future<Output = ()> + 'static) {
        self.actors.push(Actor { role, asleep_until: START, work: work.boxed_local() });
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.actors.iter().any(|actor| actor.role == role)
    }

    /// In place of heartbeats, a node is listed as alive until a lease after it goes down.
    pub(super) fn set_node(&mut self, name: &'static str, is_up: bool) {
        self.nodes_up.retain(|up| *up != name);
        let mut listed = Heartbeat::from(node(name));
        listed.outages.extend(self.stage.has_withdrawn(name).then(actors::engine_outage));
        if is_up {
            self.nodes_up.push(name);
        } else {
            listed.node.alive_until = self.now() + self.stage.engine.config.lease;
            self.actors.retain(|actor| actor.role != Role::Worker(name) && actor.role != Role::InboxReader(name));
        }
        let item = Item::new(Key::new("nodes", name), serde_json::to_string(&listed).unwrap());
        self.stage.services.table.write(&[Write::Put(item, Guard::None)]).now_or_never().unwrap().unwrap();
    }

    fn stop_or_start_engine(&mut self, name: &'static str) {
        if !self.stage.withdrawn.borrow_mut().remove(name) {
            self.stage.withdrawn.borrow_mut().insert(name.to_owned());
        }
        self.set_node(name, true);
    }

    /// Runs until `is_done`, which is asked whenever all actors are idle. False if the deadline came first.
    pub(super) fn run(&mut self, deadline: Timestamp, is_done: impl Fn(&Self) -> bool) -> bool {
        while self.now() < deadline && self.stage.services.state().ledger.first_breach.is_none() {
            self.start_what_is_due();
            if self.step() {
                continue;
            }
            if is_done(self) {
                return true;
            }
            let message = self.stage.services.state().next_message(|queue| self.is_read(queue));
            let events = self.actors.iter().map(|actor| actor.asleep_until).chain(message);
            self.stage.engine.clock.advance(events.fold(self.next_sweep.min(deadline), Ord::min).since(self.now()));
        }
        false
    }

    fn is_read(&self, queue: &QueueName) -> bool {
        !self.nodes_up.is_empty() || !matches!(queue, QueueName::Executions { .. })
    }

    fn start_what_is_due(&mut self) {
        let (stage, now) = (self.stage.clone(), self.now());
        for (name, lease, delivery) in stage.granted.take() {
            self.spawn(Role::Worker(name), actors::attempt(stage.clone(), lease, delivery));
        }
        let delivery =
            stage.services.state().take(|queue| self.is_read(queue), now, stage.engine.config.broker.visibility);
        match delivery {
            Some(delivery) if matches!(delivery.queue, QueueName::Executions { .. }) => {
                let name = self.nodes_up[stage.draw(0..2) as usize % self.nodes_up.len()];
                self.spawn(Role::Worker(name), actors::offer_reader(stage.clone(), name, delivery));
            }
            Some(delivery) => self.spawn(Role::Function, actors::consumer(stage.clone(), delivery)),
            None => {}
        }
        for name in NODES {
            let has_post = || {
                stage.services.state().ledger.open.values().any(|e| e.is_pending() && e.node.as_deref() == Some(name))
            };
            if has_post()
                && self.nodes_up.contains(&name)
                && !stage.has_withdrawn(name)
                && !self.has(Role::InboxReader(name))
            {
                self.spawn(Role::InboxReader(name), actors::inbox_reader(stage.clone(), name));
            }
        }
        if self.next_sweep <= now {
            self.next_sweep = now + SWEEP_EVERY;
            self.tick();
        }
    }

    /// The sweeper runs, nodes and their engines come and go, and now and then the operator redrives.
    fn tick(&mut self) {
        let stage = self.stage.clone();
        if stage.services.bug != Some(Bug::NoSweeper) {
            let stage = stage.clone();
            self.spawn(Role::Function, async move { drop(stage.engine.sweep().await) });
        }
        for name in NODES {
            if stage.services.state().strikes("nodes that came or went", 4.0) {
                self.set_node(name, !self.nodes_up.contains(&name));
            }
            if self.nodes_up.contains(&name) && stage.services.state().strikes("engines that stopped or started", 6.0) {
                self.stop_or_start_engine(name);
            }
        }
        let has_letters = !stage.services.state().ledger.letters.is_empty();
        if has_letters && stage.draw(0..2) == 0 {
            self.spawn(Role::Function, async move { drop(stage.engine.redrive().await) });
        }
    }

    /// False if every actor is asleep.
    fn step(&mut self) -> bool {
        let (stage, now) = (&self.stage, self.now());
        let awake: Vec<usize> =
            (0..self.actors.len()).filter(|index| self.actors[*index].asleep_until <= now).collect();
        if awake.is_empty() {
            return false;
        }
        let index = awake[stage.draw(0..u32::try_from(awake.len()).unwrap()) as usize];
        let actor = &mut self.actors[index];
        let crashes = actor.role != Role::Owner && stage.services.state().strikes("crashes", 0.15);
        if crashes || actor.work.poll_unpin(&mut Context::from_waker(Waker::noop())).is_ready() {
            self.actors.swap_remove(index);
        } else if let Some(alarm) = stage.alarm.take() {
            actor.asleep_until = alarm;
        } else if stage.services.state().strikes("pauses", 0.2) {
            actor.asleep_until = now + seconds(stage.draw(1..90).into());
        }
        stage.engine.clock.advance(Duration::from_millis(5));
        true
    }
}
