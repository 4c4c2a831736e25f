//! New executions: by partition for batch and service jobs, by node for daemon and ops jobs.

use super::pass::Pass;
use super::placement::{Before, Placement};
use crate::job::{ExecutionId, JobType};

/// Unclaimed executions that one job may have. It bounds what a pass reads, and lets other jobs into the queue.
const PENDING_WINDOW: usize = 60;

impl Pass<'_> {
    pub(super) fn place(&mut self) {
        if self.is_winding_down() {
            return;
        }
        if self.job().rules.job_type.is_per_node() { self.place_on_each_node() } else { self.place_partitions() }
    }

    fn place_partitions(&mut self) {
        let mut pending = self.open.iter().filter(|execution| execution.is_pending()).count();
        while self.has_unplaced_partitions() && pending < PENDING_WINDOW {
            match self.fleet.choose(&self.open, Before::Nowhere) {
                Placement::Nowhere(why) => return self.wait_for_a_node(why),
                placement if self.may_create() => self.place_next(placement),
                _ => break,
            }
            pending += 1;
        }
        self.plan.job.progress.waiting_since = None;
    }

    pub(super) fn has_unplaced_partitions(&self) -> bool {
        let job = self.job();
        !job.rules.job_type.is_per_node() && job.progress.placed < job.rules.count
    }

    fn wait_for_a_node(&mut self, why: String) {
        let since = *self.plan.job.progress.waiting_since.get_or_insert(self.now);
        if self.config.fixed_fleet {
            self.fail_job(why);
        } else if self.queue_deadline(since) <= self.now {
            let seconds = self.job().rules.timeouts.queue_seconds.unwrap_or_default();
            self.fail_job(format!("the job passed its queue timeout of {seconds} s: {why}"));
        }
    }

    fn place_on_each_node(&mut self) {
        for node in self.unserved_nodes() {
            if !self.may_create() {
                break;
            }
            if self.job().rules.job_type == JobType::Ops {
                self.plan.job.progress.visited.push(node.clone());
            }
            self.place_next(Placement::Node(node));
        }
        if self.job().rules.job_type == JobType::Ops && self.job().progress.placed == 0 {
            self.fail_job(self.fleet.why_none());
        }
    }

    pub(super) fn unserved_nodes(&self) -> Vec<String> {
        let job = self.job();
        let is_served = |node: &String| {
            job.progress.visited.contains(node)
                || self.open.iter().any(|e| e.id.version == job.version && e.node.as_ref() == Some(node))
        };
        let mut nodes = if job.rules.job_type.is_per_node() { self.fleet.matching_ids() } else { Vec::new() };
        nodes.retain(|node| !is_served(node));
        nodes
    }

    fn place_next(&mut self, placement: Placement) {
        let id = ExecutionId { version: self.job().version, partition: self.job().progress.placed, attempt: 1 };
        self.plan.job.progress.placed += 1;
        self.create(id, 0, self.now, placement);
    }
}
