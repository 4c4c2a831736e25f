//! Every metric. Labels have a few fixed values each, and are never a user's text.

use std::sync::OnceLock;
use std::time::Duration;

use opentelemetry::KeyValue;
use opentelemetry::metrics::{Counter, Gauge, Histogram, Meter};

use super::cloudwatch;

pub static REQUESTS: Timer = Timer::new("divebell.request.duration", "Until an answer's head is ready");
pub(crate) static SCHEDULER_STEPS: Timer =
    Timer::new("divebell.scheduler.step.duration", "A pass's reading, planning and commit");
pub(crate) static SCHEDULER_PASSES: Timer =
    Timer::new("divebell.scheduler.pass.duration", "A whole pass of the scheduler");
pub static PHASES: Timer = Timer::new("divebell.phase.duration", "A phase of an execution");
pub static CHORES: Timer = Timer::new("divebell.chore.duration", "One turn of a chore");
pub(crate) static EVALUATIONS: Count =
    Count::new("divebell.broker.evaluations", "", "What the broker did with evaluations");
pub(crate) static JOBS: Count = Count::new("divebell.jobs", "", "Jobs that were admitted, and that ended");
pub(crate) static RELEASED: Count = Count::new("divebell.released", "By", "Results that were let out of private data");
pub static QUEUED: Level = Level::new("divebell.queue.messages", "Messages on the in-memory queues");

const BUCKETS: [f64; 14] = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0, 60.0, 300.0, 1800.0, 7200.0];

/// CloudWatch bills each combination, so only the first label is a dimension there.
pub type Labels<'a> = &'a [(&'static str, &'a str)];

fn meter() -> Meter {
    opentelemetry::global::meter("divebell")
}

fn attributes(labels: Labels<'_>) -> Vec<KeyValue> {
    labels.iter().map(|(name, value)| KeyValue::new(*name, (*value).to_owned())).collect()
}

pub struct Timer {
    name: &'static str,
    about: &'static str,
    histogram: OnceLock<Histogram<f64>>,
}

impl Timer {
    const fn new(name: &'static str, about: &'static str) -> Self {
        Self { name, about, histogram: OnceLock::new() }
    }

    pub fn record(&self, time: Duration, labels: Labels<'_>) {
        let build = || {
            let meter = meter();
            let histogram = meter.f64_histogram(self.name).with_description(self.about);
            histogram.with_unit("s").with_boundaries(BUCKETS.into()).build()
        };
        self.histogram.get_or_init(build).record(time.as_secs_f64(), &attributes(labels));
        cloudwatch::record(self.name, "Seconds", time.as_secs_f64(), labels);
    }
}

pub struct Count {
    name: &'static str,
    unit: &'static str,
    about: &'static str,
    counter: OnceLock<Counter<u64>>,
}

impl Count {
    const fn new(name: &'static str, unit: &'static str, about: &'static str) -> Self {
        Self { name, unit, about, counter: OnceLock::new() }
    }

    pub fn add(&self, amount: u64, labels: Labels<'_>) {
        let build = || meter().u64_counter(self.name).with_description(self.about).with_unit(self.unit).build();
        self.counter.get_or_init(build).add(amount, &attributes(labels));
        cloudwatch::record(self.name, if self.unit.is_empty() { "Count" } else { "Bytes" }, amount as f64, labels);
    }
}

pub struct Level {
    name: &'static str,
    about: &'static str,
    gauge: OnceLock<Gauge<u64>>,
}

impl Level {
    const fn new(name: &'static str, about: &'static str) -> Self {
        Self { name, about, gauge: OnceLock::new() }
    }

    pub fn set(&self, value: u64, labels: Labels<'_>) {
        let build = || meter().u64_gauge(self.name).with_description(self.about).build();
        self.gauge.get_or_init(build).record(value, &attributes(labels));
    }
}
