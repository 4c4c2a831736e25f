//! A plan in the making, and the limits that keep it within one transaction.

use std::time::Duration;

use super::placement::{Fleet, Placement};
use super::{Config, Plan};
use crate::Timestamp;
use crate::job::{Ending, Event, Execution, ExecutionId, ExecutionState, Heartbeat, Job, JobState, Outcome};

// With the rate limiter's 20, these leave room in DynamoDB's 100 actions for the job and its evaluations.
const CLOSES_PER_PASS: usize = 15;
const UPDATES_PER_PASS: usize = 15;

/// Bounds on the wait between two looks at an execution that nobody has claimed.
const REVIEW_SOON: Duration = Duration::from_secs(15);
const REVIEW_OFFER_FIRST: Duration = Duration::from_secs(60);
const REVIEW_OFFER_LAST: Duration = Duration::from_secs(3600);

pub(super) struct Pass<'a> {
    pub(super) plan: Plan,
    pub(super) fleet: Fleet<'a>,
    /// The executions that will be open once the plan is committed.
    pub(super) open: Vec<Execution>,
    pub(super) now: Timestamp,
    pub(super) config: &'a Config,
}

impl<'a> Pass<'a> {
    pub(super) fn new(job: &'a Job, nodes: &'a [Heartbeat], now: Timestamp, config: &'a Config) -> Self {
        let plan = Plan {
            job: job.clone(),
            created: Vec::new(),
            updated: Vec::new(),
            closed: Vec::new(),
            offers: Vec::new(),
            events: Vec::new(),
            follow_up: false,
        };
        Self { plan, fleet: Fleet::new(job, nodes, now), open: Vec::new(), now, config }
    }

    pub(super) fn job(&self) -> &Job {
        &self.plan.job
    }

    pub(super) fn is_winding_down(&self) -> bool {
        self.job().ending.is_some() || self.job().state.is_final() || self.job().is_in_review()
    }

    pub(super) fn note(&mut self, execution: Option<ExecutionId>, message: String) {
        self.plan.events.push(Event { at: self.now, version: self.job().version, execution, message });
    }

    /// The first reason stands.
    pub(super) fn fail_job(&mut self, reason: String) {
        if !self.is_winding_down() {
            self.plan.job.ending = Some(Ending { state: JobState::Failed, reason });
        }
    }

    /// Whether `used` is below `limit`. If not, a follow-up pass is asked for.
    fn has_room(&mut self, used: usize, limit: usize) -> bool {
        self.plan.follow_up |= used >= limit;
        used < limit
    }

    pub(super) fn may_create(&mut self) -> bool {
        self.has_room(self.plan.created.len(), self.config.new_per_pass)
    }

    pub(super) fn may_close(&mut self) -> bool {
        self.has_room(self.plan.closed.len(), CLOSES_PER_PASS)
    }

    pub(super) fn may_update(&mut self) -> bool {
        self.has_room(self.plan.updated.len(), UPDATES_PER_PASS)
    }

    pub(super) fn keep(&mut self, execution: &Execution) {
        self.open.push(execution.clone());
    }

    pub(super) fn update(&mut self, execution: Execution) {
        self.keep(&execution);
        self.plan.updated.push(execution);
    }

    pub(super) fn close(&mut self, execution: &Execution, outcome: Outcome) {
        self.note(Some(execution.id), outcome.reason.clone());
        self.plan.closed.push(Execution { state: ExecutionState::Ended(outcome), ..execution.clone() });
    }

    pub(super) fn create(&mut self, id: ExecutionId, failures: u32, ready_at: Timestamp, placement: Placement) {
        let mut execution = Execution {
            job: self.job().id,
            id,
            state: ExecutionState::Pending { review_at: ready_at },
            node: None,
            stop: None,
            failures,
            seated: false,
            ready_at,
            phases: Vec::new(),
            revision: 0,
        };
        self.assign(&mut execution, placement);
        self.keep(&execution);
        self.plan.created.push(execution);
    }

    /// Points a pending execution at its place, and sets when to look at it again.
    pub(super) fn assign(&mut self, execution: &mut Execution, placement: Placement) {
        let from = self.now.max(execution.ready_at);
        let wait = if placement == Placement::Pool {
            self.plan.offers.push((execution.id, from));
            // In a long backlog the message is most likely still queued, so repeats grow rarer.
            from.since(execution.ready_at).clamp(REVIEW_OFFER_FIRST, REVIEW_OFFER_LAST)
        } else {
            REVIEW_SOON
        };
        execution.node = match placement {
            Placement::Node(id) => Some(id),
            Placement::Pool | Placement::Nowhere(_) => None,
        };
        let review_at = (from + wait).min(self.queue_deadline(execution.ready_at));
        execution.state = ExecutionState::Pending { review_at };
    }

    pub(super) fn queue_deadline(&self, waiting_since: Timestamp) -> Timestamp {
        let limit = self.job().rules.timeouts.queue_seconds;
        limit.map_or(Timestamp::MAX, |seconds| waiting_since + Duration::from_secs(seconds))
    }
}
