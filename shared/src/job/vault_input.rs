//! A vault as a job's input.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::vault::{Cid, File, VaultName, Window};

/// A job's task lists each.
pub(crate) const MAX_VAULT_FILES: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Selection {
    Cid(Cid),
    /// This many, by their writers' times.
    Latest(usize),
    Within(Window),
}

impl Selection {
    pub(super) fn describe(self) -> String {
        match self {
            Self::Cid(cid) => format!("the file {cid}"),
            Self::Latest(count) => format!("the latest {count}"),
            Self::Within(Window { from: None, until: None }) => "all".into(),
            Self::Within(Window { from: Some(from), until: None }) => format!("from {from}"),
            Self::Within(Window { from: None, until: Some(until) }) => format!("until {until}"),
            Self::Within(Window { from: Some(from), until: Some(until) }) => format!("from {from} until {until}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct VaultInput {
    pub vault: VaultName,
    pub selection: Selection,
    /// Whether each file goes to one partition, or to all.
    pub is_shared_out: bool,
    /// Oldest first. Admission fills this in, so later writes change nothing.
    pub files: Vec<File>,
}

impl VaultInput {
    /// The files of one partition, which are consecutive, each under a name that sorts by time and that no other file has.
    pub fn share(&self, index: u32, count: u32) -> Vec<(String, &File)> {
        let mut uses = BTreeMap::<String, usize>::new();
        // Some file systems take no notice of letter case.
        let mut count_use = |name: &str| *uses.entry(name.to_lowercase()).and_modify(|uses| *uses += 1).or_insert(1);
        let named = self.files.iter().map(|file| {
            let plain = format!("{}-{}", file.timestamp, file.name);
            if count_use(&plain) == 1 {
                return (plain, file);
            }
            let with_hash = format!("{}_{:.16}-{}", file.timestamp, file.sha256, file.name);
            match count_use(&with_hash) {
                1 => (with_hash, file),
                nth => (format!("{}_{:.16}_{nth}-{}", file.timestamp, file.sha256, file.name), file),
            }
        });
        let is_ours = |place: u64| place * u64::from(count) / self.files.len() as u64 == u64::from(index);
        named.zip(0..).filter(|(_, place)| !self.is_shared_out || is_ours(*place)).map(|(named, _)| named).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::vault::ContentHasher;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn each_file_goes_to_one_partition_under_its_own_name(
            written in prop::collection::vec(("[aA]", 0..3_u64, 0..3_u8), 0..30),
            count in 1..6_u32,
        ) {
            let file = |(name, time, byte): &(String, u64, u8)| {
                let mut hasher = ContentHasher::default();
                hasher.update(&[*byte]);
                File::new(&hasher.finish(), name.parse().unwrap(), *time)
            };
            let files: Vec<File> = written.iter().map(file).collect();
            let (vault, selection) = ("a.b".parse().unwrap(), Selection::Latest(30));
            let input = VaultInput { vault, selection, is_shared_out: true, files };
            let shares: Vec<_> = (0..count).flat_map(|index| input.share(index, count)).collect();
            prop_assert_eq!(shares.len(), written.len());
            let names: BTreeSet<_> = shares.iter().map(|(name, _)| name.to_lowercase()).collect();
            prop_assert_eq!(names.len(), written.len());
            prop_assert!(shares.iter().map(|(_, file)| *file).eq(&input.files));
        }
    }
}
