//! Who a container runs as. It is never root, nor in root's group.

use serde::{Deserialize, Serialize};

/// Owns nothing on a usual host.
const NOBODY: u32 = 65_534;
/// Engines refuse a higher id.
const MAX_ID: u32 = i32::MAX.unsigned_abs();
const MAX_GROUPS: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Account {
    pub(crate) user: u32,
    pub(crate) group: u32,
    pub(crate) other_groups: Vec<u32>,
    pub(super) home: Option<String>,
}

fn ordinary_id(text: &str) -> Option<u32> {
    text.parse().ok().filter(|id| (1..=MAX_ID).contains(id))
}

fn is_number(text: &str) -> bool {
    text.trim().parse::<i64>().is_ok()
}

fn rows(file: &str) -> impl Iterator<Item = Vec<&str>> {
    file.lines().map(|line| line.trim().split(':').collect::<Vec<_>>()).filter(|row| row.len() >= 4)
}

/// The row of `/etc/passwd` or `/etc/group` for a name or an id.
fn row_for<'a>(file: &'a str, wanted: &str) -> Option<Vec<&'a str>> {
    let column = if is_number(wanted) { 2 } else { 0 };
    rows(file).find(|row| row[column] == wanted)
}

fn id_of(file: &str, wanted: &str) -> Option<u32> {
    if is_number(wanted) { ordinary_id(wanted) } else { ordinary_id(row_for(file, wanted)?[2]) }
}

impl Account {
    pub(super) fn nobody() -> Self {
        Self { user: NOBODY, group: NOBODY, other_groups: Vec::new(), home: None }
    }

    pub(super) fn of_worker() -> Self {
        Self { user: rustix::process::geteuid().as_raw(), group: rustix::process::getegid().as_raw(), ..Self::nobody() }
    }

    /// Whom an image's `USER` names, by its `/etc/passwd` and `/etc/group`. `None` if that is root or unknown.
    pub(super) fn named(name: &str, passwd: &str, groups: &str) -> Option<Self> {
        let (user, group) = name.split_once(':').unwrap_or((name, ""));
        let row = row_for(passwd, user).unwrap_or_default();
        let mut account =
            Self { user: id_of(passwd, user)?, home: row.get(5).map(|home| (*home).to_owned()), ..Self::nobody() };
        if !group.is_empty() {
            account.group = id_of(groups, group).unwrap_or(NOBODY);
            return Some(account);
        }
        account.group = row.get(3).and_then(|id| ordinary_id(id)).unwrap_or(NOBODY);
        // An engine looks up an added group by name too, so a group that is named as a number could stand for root's.
        if let Some(login) = row.first()
            && !groups.lines().any(|line| line.split(':').next().is_some_and(is_number))
        {
            let memberships = rows(groups).filter(|row| row[3].split(',').any(|member| member == *login));
            account.other_groups = memberships.filter_map(|row| ordinary_id(row[2])).take(MAX_GROUPS).collect();
        }
        Some(account)
    }

    /// A rootless engine usually has 65,536 ids.
    pub(super) fn fits_rootless(&self) -> bool {
        [self.user, self.group].iter().chain(&self.other_groups).all(|id| *id <= u32::from(u16::MAX))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const PASSWD: &str = "root:x:0:0::/root:/bin/sh\ntoor:x:0:0::/:\napp:x:1000:100::/home/app:/bin/sh\n";
    const GROUPS: &str = "root:x:0:app\nusers:x:100:\nstaff:x:50:other,app\n";

    fn ids(name: &str) -> Option<(u32, u32, Vec<u32>)> {
        Account::named(name, PASSWD, GROUPS).map(|account| (account.user, account.group, account.other_groups))
    }

    #[test]
    fn a_user_is_found_by_name_or_id_with_its_groups() {
        assert_eq!(ids("app"), Some((1000, 100, vec![50])));
        assert_eq!(ids("1000"), ids("app"));
        assert_eq!(ids("app:staff"), Some((1000, 50, vec![])));
        assert_eq!(ids("1001"), Some((1001, NOBODY, vec![])));
        assert_eq!(ids("1001:0"), ids("1001"));
        for name in ["", "root", "toor", "0", "00:100", "absent", "4294967296", "-1"] {
            assert_eq!(ids(name), None, "{name}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn no_files_make_anybody_root(
            name in "[a01]{1,2}(:[a01]{0,2})?",
            passwd in "([a01]{1,2}:x(:[01]{0,2}){0,5}\n){0,6}",
            groups in "([a01]{1,2}:x:[01]{0,2}:[a01,]{0,4}\n){0,6}",
        ) {
            if let Some(account) = Account::named(&name, &passwd, &groups) {
                prop_assert!(account.user != 0 && account.group != 0 && !account.other_groups.contains(&0));
            }
        }
    }
}
