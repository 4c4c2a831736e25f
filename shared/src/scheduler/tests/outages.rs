//! Workers that withdraw, and the executions that their outages end.

use super::*;
use crate::job::{Oversight, Release, Work};
use crate::policy::Tally;

fn full_disk() -> Outage {
    Outage::new(Work::Jobs, "its disk is full")
}

impl Scenario {
    /// Partition 0 is claimed when it is ready, gets as far as `phase`, and meets an outage.
    fn meet_outage(&mut self, phase: Phase) -> Plan {
        self.now = self.now.max(self.partition(0).ready_at);
        let now = self.now;
        let execution = self.claim(0).partition(0);
        execution.phases = vec![(phase, now)];
        execution.state = ExecutionState::Ended(full_disk().outcome(now));
        self.pass()
    }

    fn runs_until_failed(&mut self) -> usize {
        self.pass();
        (1..100).find(|_| self.meet_outage(Phase::Running).job.state == Failed).unwrap()
    }
}

#[test]
fn a_node_that_has_withdrawn_is_passed_over_only_for_what_it_cannot_do() {
    for (from, engine, placed) in [
        (Work::Jobs, EngineKind::Wasm, "p0-a1@b"),
        (Work::Containers, EngineKind::Docker, "p0-a1@b"),
        (Work::Containers, EngineKind::Wasm, "p0-a1"),
        (Work::Pulls, EngineKind::Docker, "p0-a1"),
    ] {
        let mut s = scenario(Batch, 1, "ab");
        s.job.rules.engine = engine;
        s.nodes.iter_mut().for_each(|node| node.engines = [engine].into());
        s.outages.insert("a".into(), Outage::new(from, "it is unwell"));
        assert_eq!(s.pass().placed(), [placed]);
    }
}

#[test]
fn with_every_node_withdrawn_a_job_says_why_and_waits_until_its_queue_timeout() {
    for job_type in [Batch, Ops] {
        let mut s = scenario(job_type, 1, "a");
        s.job.rules.timeouts.queue_seconds = Some(100);
        s.outages.insert("a".into(), full_disk());
        let why = "no node matches (a has withdrawn from all jobs: its disk is full)";
        let plan = s.pass();
        assert_eq!((plan.verdict(), plan.placed()), ((Queued, why), vec!["p0-a1@a".to_owned()]));
        assert_eq!(s.after(99).pass().job.state, Queued);
        let reason = format!("no worker took it within the queue timeout of 100 s: {why}");
        assert_eq!(s.after(1).pass().verdict(), (Failed, reason.as_str()));
    }
}

#[test]
fn what_waits_for_a_withdrawn_node_moves_to_one_that_is_well() {
    let mut s = scenario(Batch, 1, "a");
    s.outages.insert("a".into(), full_disk());
    s.pass();
    s.nodes.push(node("b"));
    assert_eq!(s.after(15).pass().updated[0].node.as_deref(), Some("b"));
}

#[test]
fn outages_before_the_program_starts_cost_no_attempt_and_end_at_the_queue_timeout() {
    for job_type in [Batch, Ops] {
        let mut s = scenario(job_type, 1, "a");
        s.config.max_attempts = 1;
        s.job.single_use = true;
        s.job.rules.timeouts.queue_seconds = Some(3600);
        s.pass();
        while s.meet_outage(Phase::Preparing).job.state != Failed {
            assert_eq!(s.partition(0).failures, 0);
            assert!(s.now.since(START).as_secs() < 3600);
        }
        assert_eq!(s.now.since(START).as_secs(), 3600);
        assert!(s.job.reason.ends_with("its disk is full"), "{}", s.job.reason);
    }
}

#[test]
fn a_program_that_meets_an_outage_in_every_run_gets_only_so_many() {
    assert_eq!(scenario(Batch, 1, "a").runs_until_failed(), 10 + 3);
    assert_eq!(scenario(Ops, 0, "a").runs_until_failed(), 1);

    let mut private = scenario(Batch, 1, "a");
    let (algorithm, program) = (String::new(), String::new());
    private.job.oversight = Some(Oversight {
        stakes: Vec::new(),
        algorithm,
        program,
        tally: Tally::default(),
        release: Release::Undecided,
    });
    assert_eq!(private.runs_until_failed(), 2 + 3);
}

#[test]
fn a_service_outlasts_outages_that_keep_it_from_starting() {
    let mut s = scenario(Service, 1, "a");
    s.pass();
    for _ in 0..50 {
        assert_eq!(s.meet_outage(Phase::Preparing).job.state, Running);
    }
    assert_eq!(s.partition(0).ready_at.since(START).as_secs(), 1 + 2 + 4 + 8 + 46 * 16);
}

#[test]
fn a_fleet_that_nobody_will_mend_does_not_wait() {
    let mut s = scenario(Batch, 1, "a");
    s.config = Config { fixed_fleet: true, max_attempts: 1, ..Config::default() };
    s.pass();
    assert_eq!(s.meet_outage(Phase::Preparing).job.state, Failed);
}
