//! The owners' record of a job after its admission: their decisions, and what others have received of it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::ExecutionId;
use crate::Timestamp;
use crate::crypto::Address;

/// Past this many, the two nearest are joined. The record then says more than was sent, and never less.
const MAX_RANGES: usize = 16;

/// What a data owner decided about a job.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct Decision {
    pub verdict: Verdict,
    pub by: Address,
    pub at: Timestamp,
    pub reason: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Verdict {
    Approved,
    Rejected,
    Stopped,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Approved => "approved",
            Self::Rejected => "rejected",
            Self::Stopped => "stopped",
        })
    }
}

/// What one recipient has had of one of a job's files or logs, or of an execution's list of them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Disclosure {
    /// An address, `anyone` for a request that nobody signed, `chain:ID`, or `vault:NAME`.
    pub to: String,
    pub execution: ExecutionId,
    /// The file or log. `None` is the list of them all, with their names, sizes and hashes, and the exit code.
    pub path: Option<String>,
    /// The parts that were sent, each from its first byte up to, but not including, its last.
    pub ranges: Vec<(u64, u64)>,
    /// How many bytes those parts hold. A byte that was sent twice counts once.
    pub bytes: u64,
    /// When the first of it was sent.
    pub at: Timestamp,
    /// It stands for a preview by another dataset's owner, who may have fetched any of the results. Their names and
    /// sizes are results too, so they stay hidden unless the job's results are released.
    #[serde(default)]
    pub is_hidden: bool,
}

impl Disclosure {
    /// Of an execution's list of results.
    pub fn of_list(to: String, execution: ExecutionId, at: Timestamp) -> Self {
        Self { to, execution, path: None, ranges: Vec::new(), bytes: 0, at, is_hidden: false }
    }

    /// With its recipient and its time, and nothing of what was sent.
    pub fn hidden(self) -> Self {
        Self { is_hidden: true, ..Self::of_list(self.to, self.execution, self.at) }
    }

    /// Of a part of a file or a log.
    pub fn of_part(to: String, execution: ExecutionId, path: &str, part: Range<u64>, at: Timestamp) -> Self {
        let mut disclosure = Self { path: Some(path.to_owned()), ..Self::of_list(to, execution, at) };
        disclosure.add(&[(part.start, part.end)]);
        disclosure
    }

    pub(crate) fn add(&mut self, ranges: &[(u64, u64)]) {
        let mut all: Vec<(u64, u64)> = self.ranges.iter().chain(ranges).copied().collect();
        all.retain(|(start, end)| start < end);
        all.sort_unstable();
        let mut joined: Vec<(u64, u64)> = Vec::new();
        for (start, end) in all {
            match joined.last_mut() {
                Some(last) if start <= last.1 => last.1 = last.1.max(end),
                _ => joined.push((start, end)),
            }
        }
        while joined.len() > MAX_RANGES {
            let gap_before = |index: &usize| joined[*index].0 - joined[index - 1].1;
            let Some(nearest) = (1..joined.len()).min_by_key(gap_before) else { break };
            let (_, end) = joined.remove(nearest);
            joined[nearest - 1].1 = end;
        }
        self.bytes = joined.iter().map(|(start, end)| end - start).sum();
        self.ranges = joined;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;

    fn after(parts: &[(u64, u64)]) -> (Disclosure, BTreeSet<u64>) {
        let execution = ExecutionId { version: 1, partition: 0, attempt: 1 };
        let mut disclosure = Disclosure::of_list("anyone".into(), execution, Timestamp::default());
        let mut sent = BTreeSet::new();
        for &(start, length) in parts {
            disclosure.add(&[(start, start + length)]);
            sent.extend(start..start + length);
        }
        (disclosure, sent)
    }

    fn recorded(disclosure: &Disclosure) -> BTreeSet<u64> {
        disclosure.ranges.iter().flat_map(|&(start, end)| start..end).collect()
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_few_parts_are_recorded_exactly(parts in prop::collection::vec((0..200_u64, 0..20_u64), 0..=MAX_RANGES)) {
            let (disclosure, sent) = after(&parts);
            prop_assert_eq!(disclosure.bytes, sent.len() as u64);
            prop_assert_eq!(recorded(&disclosure), sent);
        }

        #[test]
        fn many_parts_take_bounded_room_and_none_is_forgotten(parts in prop::collection::vec((0..2000_u64, 0..5_u64), 0..200)) {
            let (disclosure, sent) = after(&parts);
            prop_assert!(disclosure.ranges.len() <= MAX_RANGES);
            prop_assert!(recorded(&disclosure).is_superset(&sent));
        }
    }
}
