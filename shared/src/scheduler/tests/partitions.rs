//! Placing and retrying the partitions of batch and service jobs.

use super::*;

#[test]
fn scenario_22_three_partitions_are_offered_or_spread_over_nodes() {
    let pooled = scenario(Batch, 3, "abc").pass();
    assert_eq!(pooled.placed(), ["p0-a1", "p1-a1", "p2-a1"]);
    assert_eq!((pooled.offers.len(), pooled.job.state), (3, Running));

    let named = scenario(Batch, 3, "abc").in_zone("east").pass();
    assert_eq!(named.placed(), ["p0-a1@a", "p1-a1@b", "p2-a1@c"]);
    assert_eq!(named.offers, []);
}

#[test]
fn scenario_23_live_and_completed_partitions_get_nothing_new() {
    let mut s = scenario(Batch, 3, "abc").started();
    assert!(s.pass().leaves_executions_alone());
    assert_eq!(s.end(1, Cause::Exited).pass().placed(), NONE);
    assert!(s.pass().leaves_executions_alone());
}

#[test]
fn scenario_26_partitions_share_nodes_and_only_a_fixed_fleet_fails_at_once() {
    assert_eq!(scenario(Batch, 3, "ab").in_zone("east").pass().placed(), ["p0-a1@a", "p1-a1@b", "p2-a1@a"]);

    let mut s = scenario(Batch, 3, "a").in_zone("west");
    s.config.fixed_fleet = true;
    let plan = s.pass();
    assert!(plan.leaves_executions_alone());
    assert_eq!(plan.verdict(), (Failed, "no node matches (a: its labels do not meet `zone in (west)`)"));
}

#[test]
fn scenario_27_a_job_without_a_node_looks_again_ever_more_rarely() {
    let mut s = scenario(Batch, 2, "a").in_zone("west");
    let waits = [0, 40, 4000].map(|seconds| s.after(seconds).pass().job.timer.unwrap().since(s.now).as_secs());
    assert_eq!(waits, [2, 10, 60]);
    s.nodes.push(Node { labels: [("zone".into(), "west".into())].into(), ..node("b") });
    let plan = s.after(60).pass();
    assert_eq!(plan.placed(), ["p0-a1@b", "p1-a1@b"]);
    assert_eq!((plan.job.state, plan.job.timer), (Running, None));
}

#[test]
fn scenario_28_queued_until_the_queue_timeout() {
    for mut s in [scenario(Batch, 1, "a").in_zone("west"), scenario(Batch, 1, ""), scenario(Service, 1, "")] {
        s.job.rules.timeouts.queue_seconds = Some(100);
        assert_eq!(s.pass().job.state, Queued);
        let plan = s.after(99).pass();
        let next_look = plan.job.timer.or(s.open.first().and_then(Execution::due));
        assert_eq!((plan.job.state, next_look), (Queued, Some(START + Duration::from_secs(100))));
        assert_eq!(s.after(1).pass().job.state, Failed);
        assert!(s.job.reason.contains("queue timeout of 100 s: no "), "{}", s.job.reason);
    }
}

#[test]
fn a_running_job_that_turns_queued_looks_again() {
    // A claim that raced this pass saw a running job, and so asked for no evaluation.
    let mut s = scenario(Service, 1, "a");
    s.pass();
    s.nodes.clear();
    let plan = s.pass();
    assert_eq!((plan.job.state, plan.job.timer), (Queued, Some(START + Duration::from_secs(15))));
    assert_eq!(s.after(1).pass().job.timer, plan.job.timer);
    assert_eq!(s.claim(0).after(14).pass().job.state, Running);
}

#[test]
fn scenario_29_only_the_failed_partition_is_retried() {
    let plan = scenario(Batch, 3, "abc").started().end(1, Cause::Platform).pass();
    assert_eq!(plan.placed(), ["p1-a2@b"], "it prefers a node that did not just fail it");
    assert_eq!((plan.ended(), plan.updated), (vec![(1, Cause::Platform)], vec![]));
}

#[test]
fn scenario_30_a_lost_nodes_partition_moves() {
    let plan = scenario(Batch, 2, "ab").in_zone("east").started().lose(0).pass();
    assert_eq!(plan.ended(), [(0, Cause::WorkerLost)]);
    assert_eq!(plan.placed(), ["p0-a2@b"]);
}

#[test]
fn an_unclaimed_execution_is_offered_again_or_moved() {
    let mut pooled = scenario(Batch, 1, "a");
    pooled.pass();
    assert_eq!([59, 1, 60, 119, 1].map(|seconds| pooled.after(seconds).pass().offers.len()), [0, 1, 1, 0, 1]);

    let mut named = scenario(Batch, 1, "ab").in_zone("east");
    named.pass();
    named.nodes[0].draining = true;
    assert_eq!(named.after(15).pass().updated[0].node.as_deref(), Some("b"));
}

#[test]
fn retries_back_off_up_to_five_minutes() {
    let mut s = scenario(Service, 1, "a").started();
    let mut delay_after = |ran_seconds| {
        let delay = s.after(ran_seconds).end(0, Cause::Exited).pass().offers[0].1.since(s.now).as_secs();
        s.after(delay).claim(0);
        delay
    };
    assert_eq!([1; 11].map(&mut delay_after), [1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
    assert_eq!(delay_after(600), 1, "a healthy run starts the back-off afresh");
}

#[test]
fn drained_workers_cost_no_attempt_but_not_for_ever() {
    let mut s = scenario(Batch, 1, "a").started();
    while s.end(0, Cause::WorkerDrained).pass().job.state == Running {
        s.claim(0);
    }
    assert_eq!(s.job.reason, "WorkerDrained (gave up after 13 attempts)");
}

#[test]
fn scenario_37_a_service_that_exits_is_replaced() {
    let mut s = scenario(Service, 1, "a").started();
    for attempt in 2..8 {
        let plan = s.end(0, Cause::Exited).pass();
        assert_eq!((plan.placed(), plan.job.state), (vec![format!("p0-a{attempt}")], Running));
        s.claim(0);
    }
}

#[test]
fn a_service_that_cannot_start_fails() {
    let mut s = scenario(Service, 1, "a");
    s.pass();
    assert_eq!([(); 3].map(|()| s.end(0, Cause::AlgorithmUnavailable).pass().job.state), [Running, Running, Failed]);
}

#[test]
fn scenario_38_the_rate_limiter_spreads_placements_over_passes() {
    for job_type in [Batch, Service, Daemon, Ops] {
        let mut s = scenario(job_type, 5, "abcde").in_zone("east");
        s.config.new_per_pass = 2;
        let plans = [(); 4].map(|()| s.pass());
        assert_eq!(
            plans.each_ref().map(|p| (p.created.len(), p.follow_up)),
            [(2, true), (2, true), (1, false), (0, false)]
        );
        assert_eq!(plans.map(|plan| plan.placed()).concat(), ["p0-a1@a", "p1-a1@b", "p2-a1@c", "p3-a1@d", "p4-a1@e"]);
    }
}

#[test]
fn a_large_job_keeps_sixty_unclaimed() {
    let mut s = scenario(Batch, 1000, "a");
    while s.pass().follow_up {}
    assert_eq!((s.open.len(), s.job.timer), (60, Some(START + Duration::from_secs(15))));
    assert_eq!(s.claim(0).claim(1).pass().placed(), ["p60-a1", "p61-a1"]);
}

#[test]
fn scenario_46_an_unfit_node_is_never_chosen() {
    let faults: [fn(&mut Node); 9] = [
        |node| node.engines = [EngineKind::Docker].into(),
        |node| node.labels.clear(),
        |node| node.capacity.millicores = 499,
        |node| node.capacity.memory_bytes = 499,
        |node| node.capacity.disk_bytes = 499,
        |node| node.capacity.gpus = 0,
        |node| node.pools = ["other".to_owned()].into(),
        |node| node.draining = true,
        |node| node.alive_until = START,
    ];
    for fault in faults {
        for job_type in [Batch, Service, Daemon, Ops] {
            let mut s = scenario(job_type, 1, "ab").in_zone("east");
            fault(&mut s.nodes[0]);
            assert_eq!(s.pass().placed(), ["p0-a1@b"], "{:?}", s.nodes[0]);
        }
    }
}

#[test]
fn a_preference_ranks_nodes_but_a_full_one_comes_last() {
    let mut s = scenario(Batch, 1, "abc");
    s.job.rules.constraints.push(label_is("favour_zone", "west"));
    s.nodes[1..].iter_mut().for_each(|node| node.labels = [("zone".into(), "west".into())].into());
    s.nodes[1].used = s.nodes[1].capacity;
    assert_eq!(s.pass().placed(), ["p0-a1@c"]);
}
