//! The real orchestrator through thousands of seeded histories.
//!
//! A history has a storm, in which owners submit and meddle while everything fails, and then a calm, in which every
//! job must reach its end or its steady state. Then the endless jobs are stopped, and nothing may be left behind.

mod actors;
mod ledger;
mod services;
mod world;

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use divebell_shared::Timestamp;
use divebell_shared::job::{ExecutionState, Job, JobState, JobType};
use divebell_shared::orchestrator::{BrokerConfig, Config};
use divebell_shared::store::table::Item;
use ledger::Ledger;
use world::{NODES, Role, World};

use crate::rig::{START, leftovers, node, seconds};

const HISTORIES: u64 = 2000;
const STORM: Duration = Duration::from_secs(100);
/// How long the calm may take to put things right.
const PATIENCE: Duration = Duration::from_secs(1800);
const SEATS: u32 = 1;
const QUOTA: u32 = 2;
const MAX_ATTEMPTS: u32 = 3;
/// How many runs of a program an outage may excuse.
const FREE_RUNS: usize = 10;

/// Planted on purpose, to show that the checks can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bug {
    UnfencedWrites,
    NoCeilings,
    NoSweeper,
}

/// How often each thing happened.
#[derive(Debug, Default, PartialEq, Eq)]
struct Tally(BTreeMap<String, usize>);

impl Tally {
    fn add(&mut self, what: &str, times: usize) {
        *self.0.entry(what.to_owned()).or_default() += times;
    }

    fn note(&mut self, what: &str) {
        self.add(what, 1);
    }
}

/// Limits so tight that short histories meet them.
fn config(seed: u64) -> Config {
    let broker = BrokerConfig {
        visibility: seconds(20),
        max_receives: 3,
        initial_delay: seconds(1),
        subsequent_delay: seconds(5),
        ..BrokerConfig::default()
    };
    let mut config =
        Config { broker, lease: seconds(45), queue_timeout_seconds: 100, quota: QUOTA, ..Config::default() };
    (config.scheduler.max_attempts, config.scheduler.new_per_pass) = (MAX_ATTEMPTS, 2);
    config.environments[0].max_jobs = SEATS;
    config.environments[0].storage_expiry = [0.0, 0.0, 0.0, 0.01, 0.3][(seed % 5) as usize];
    config
}

/// Ended, or running all that it should on workers that have renewed since `since`.
fn is_settled(ledger: &Ledger, job: &Job, since: Timestamp) -> bool {
    let wanted = match job.rules.job_type {
        _ if job.state.is_final() => return true,
        JobType::Batch | JobType::Ops => return false,
        JobType::Service => job.rules.count as usize,
        JobType::Daemon => NODES.iter().filter(|name| node(name).objection(&job.rules).is_none()).count(),
    };
    let is_alive =
        |state: &ExecutionState| matches!(state, ExecutionState::Active { lease_until } if *lease_until > since);
    job.state == if wanted == 0 { JobState::Queued } else { JobState::Running }
        && job.ending.is_none()
        && ledger.open_of(job).count() == wanted
        && ledger.open_of(job).all(|execution| execution.id.version == job.version && is_alive(&execution.state))
}

/// A slot that a dead consumer left is the table's to expire.
fn lasting_leftovers(world: &World) -> Vec<Item> {
    leftovers(&world.stage.services.table).into_iter().filter(|item| item.expires.is_none()).collect()
}

fn storm(world: &mut World) {
    for name in NODES {
        if world.stage.draw(0..4) > 0 {
            world.set_node(name, true);
        }
    }
    for number in 0..[1, 1, 2, 3][world.stage.draw(0..4) as usize] {
        world.spawn(Role::Owner, actors::owner(world.stage.clone(), number));
    }
    world.run(START + STORM, |_| false);
}

fn calm(world: &mut World) -> Result<(), &'static str> {
    world.stage.services.state().fault_rate = 0.0;
    world.stage.withdrawn.borrow_mut().clear();
    NODES.into_iter().for_each(|name| world.set_node(name, true));
    let since = world.now() + world.stage.engine.config.lease;
    let is_quiet = |world: &World| {
        !world.has(Role::Owner) && !world.has(Role::Function) && world.stage.services.state().ledger.letters.is_empty()
    };
    let all_settled = |world: &World| {
        let state = world.stage.services.state();
        state.ledger.jobs.iter().all(|job| is_settled(&state.ledger, job, since))
    };
    if !world.run(world.now() + PATIENCE, |world| is_quiet(world) && all_settled(world)) {
        return Err("every job that can end does, and the others run");
    }

    // A dead letter that is still on its way may fail a job, and a redrive start it again. So this is repeated.
    let deadline = world.now() + PATIENCE;
    let unfinished = |world: &World| -> Vec<_> {
        world
            .stage
            .services
            .state()
            .ledger
            .jobs
            .iter()
            .filter(|job| !job.state.is_final() && job.ending.is_none())
            .map(|job| job.id)
            .collect()
    };
    let is_tidy = |world: &World| {
        let has_ended = world.stage.services.state().ledger.jobs.iter().all(|job| job.state.is_final());
        has_ended && NODES.iter().all(|name| !world.has(Role::Worker(name))) && lasting_leftovers(world).is_empty()
    };
    loop {
        for job in unfinished(world) {
            world.spawn(Role::Owner, actors::stop(world.stage.clone(), job));
        }
        if !world.run(deadline, |world| is_quiet(world) && (is_tidy(world) || !unfinished(world).is_empty())) {
            return Err("stopped jobs end, and every hold, seat and evaluation is given back");
        }
        if unfinished(world).is_empty() {
            return Ok(());
        }
    }
}

/// What owners and workers were told must be what the store says in the end.
fn audit(world: &World) {
    let state = &mut *world.stage.services.state();
    let (jobs, ledger) = (&state.ledger.jobs.clone(), &mut state.ledger);
    for id in world.stage.admitted.borrow().iter() {
        ledger.require(jobs.iter().any(|job| job.id == *id), "an accepted job is kept", id);
    }
    ledger.require(jobs.len() == world.stage.admitted.borrow().len(), "a repeated request makes no second job", jobs);
    for job in jobs.iter() {
        ledger.require(
            job.removed == job.expires_at().is_some(),
            "results are removed if and only if they expire",
            job,
        );
        state.tally.note(&format!("{} jobs {}", job.rules.job_type, job.state));
    }
    for actors::Report { job, execution, outcome, counts } in world.stage.reports.borrow().iter() {
        let stored = ledger.closed.get(&(*job, *execution)).and_then(|closed| closed.outcome());
        let is_true = (stored == Some(outcome)) == *counts;
        ledger.require(is_true, "an end counts if and only if its worker was told so", outcome);
        if *counts
            && outcome.results.is_some()
            && jobs.iter().any(|kept| (kept.id, kept.version) == (*job, execution.version) && !kept.removed)
        {
            let blob = state.blobs.get(&format!("jobs/{job}/{execution}/0"));
            ledger.require(blob.is_some_and(|blob| *blob == outcome.reason), "a result is its own worker's", outcome);
        }
        state.tally.note(if *counts { "ends that counted" } else { "ends that were fenced off" });
    }
    state.tally.add("attempts that an outage did not use up", ledger.free_retries);
    state.tally.add("dead letters", ledger.letters_ever);
    state.tally.add("table requests", world.stage.services.table.usage().requests);
}

fn history(seed: u64, bug: Option<Bug>) -> Result<Tally, String> {
    let mut world = World::new(seed, config(seed), bug);
    storm(&mut world);
    let liveness = calm(&mut world);
    if liveness.is_ok() {
        audit(&world);
    }
    let mut state = world.stage.services.state();
    match (state.ledger.first_breach.take(), liveness) {
        (Some(breach), _) => Err(breach),
        (None, Err(rule)) => Err(format!("{rule}: {:?}\n{:?}", state.ledger.jobs, lasting_leftovers(&world))),
        (None, Ok(())) => Ok(std::mem::take(&mut state.tally)),
    }
}

/// `DIVEBELL_SIMULATION_SEEDS=FROM..TO` replays a failure, or searches further.
fn seeds() -> Range<u64> {
    let Ok(range) = std::env::var("DIVEBELL_SIMULATION_SEEDS") else { return 0..HISTORIES };
    let (from, to) = range.split_once("..").expect("DIVEBELL_SIMULATION_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn the_invariants_hold_in_every_history() {
    let threads = std::thread::available_parallelism().unwrap().get();
    let share = |first| {
        let run =
            |seed| history(seed, None).unwrap_or_else(|breach| panic!("seed {seed} breaks the rule that {breach}"));
        seeds().skip(first).step_by(threads).map(run).collect::<Vec<_>>()
    };
    let mut total = Tally::default();
    std::thread::scope(|scope| {
        let shares: Vec<_> = (0..threads).map(|first| scope.spawn(move || share(first))).collect();
        for (what, times) in shares.into_iter().flat_map(|share| share.join().unwrap()).flat_map(|tally| tally.0) {
            total.add(&what, times);
        }
    });
    println!("{total:#?}");
    if seeds().count() as u64 >= HISTORIES {
        let expected = "batch jobs completed, batch jobs failed, batch jobs stopped, ops jobs completed, ops jobs failed, \
            service jobs stopped, service jobs failed, daemon jobs stopped, ends that were fenced off, dead letters, \
            lost messages, repeated messages, late messages, lagging indexes, write conflicts, lost answers, \
            repeated writes, crashes, pauses, nodes that came or went, engines that stopped or started, \
            registries that were away, programs that lost their engine, attempts that an outage did not use up";
        for what in expected.split(", ") {
            assert!(total.0.get(what).is_some_and(|times| *times >= 20), "the histories have too few {what}");
        }
    }
}

#[test]
fn a_seed_always_gives_the_same_history() {
    for seed in 0..30 {
        assert_eq!(history(seed, None), history(seed, None), "seed {seed}");
    }
}

#[test]
fn planted_bugs_are_found() {
    let cases = [
        (Bug::UnfencedWrites, "an execution has one worker and one end"),
        (Bug::UnfencedWrites, "no write is lost"),
        (Bug::NoCeilings, "a count stays within its limits"),
        (Bug::NoSweeper, "every job that can end does"),
    ];
    for (bug, rule) in cases {
        let is_found =
            (0..HISTORIES).any(|seed| history(seed, Some(bug)).is_err_and(|breach| breach.starts_with(rule)));
        assert!(is_found, "{bug:?} never broke the rule that {rule}");
    }
}
