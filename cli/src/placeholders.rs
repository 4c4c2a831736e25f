//! The flags that give a job file's placeholders their values.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use divebell_shared::text::printable;
use regex::Regex;

use crate::pairs;

#[derive(clap::Args)]
pub(crate) struct Placeholders {
    /// Fill the job file's placeholder {{.NAME}}. Repeat it, or put commas between pairs
    #[arg(long, short = 'V', value_name = "NAME=VALUE")]
    template_vars: Vec<String>,
    /// Fill placeholders from the environment variables whose names match, or from all with *
    #[arg(long, short = 'E', value_name = "REGEX")]
    template_envs: Option<String>,
    /// Take the job file as it is, with any braces in it
    #[arg(long, conflicts_with_all = ["template_vars", "template_envs"])]
    no_template: bool,
}

pub(crate) struct Values {
    pub(crate) by_name: BTreeMap<String, String>,
    /// The names that were given one by one, and so should be used.
    given: BTreeSet<String>,
}

impl Placeholders {
    /// `None` if job files are to be taken as they are.
    pub(crate) fn values(&self) -> Result<Option<Values>> {
        if self.no_template {
            return Ok(None);
        }
        let mut by_name = self.template_envs.as_deref().map(variables).transpose()?.unwrap_or_default();
        let mut given = BTreeSet::new();
        for text in &self.template_vars {
            // The text is not quoted back, since it may be a password.
            for (name, value) in assignments(text).context("-V expects NAME=VALUE, such as -V day=monday")? {
                given.insert(name.clone());
                by_name.insert(name, value);
            }
        }
        Ok(Some(Values { by_name, given }))
    }
}

impl Values {
    /// A warning for each `-V` that is not among the `used` names, which is how a misspelt one shows.
    pub(crate) fn unused(&self, used: &BTreeSet<String>) -> Vec<String> {
        let warning =
            |name: &String| format!("-V {0} fills nothing: no placeholder is {{{{.{0}}}}}", printable(name, 60));
        self.given.difference(used).map(warning).collect()
    }
}

fn variables(pattern: &str) -> Result<BTreeMap<String, String>> {
    let pattern = Regex::new(if pattern == "*" { "" } else { pattern }).context("-E expects a regular expression")?;
    let all = std::env::vars_os().filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok()));
    Ok(all.filter(|(name, _)| pattern.is_match(name)).collect())
}

/// Commas part the text only if each piece is an assignment, so that a list or a query can be one value.
fn assignments(text: &str) -> Option<Vec<(String, String)>> {
    let assignment = |text: &str| {
        let (name, value) = text.split_once('=')?;
        let is_name = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
        is_name.then(|| (name.to_owned(), value.to_owned()))
    };
    let several: Option<Vec<_>> = pairs::split(text).iter().map(|piece| assignment(piece)).collect();
    several.or_else(|| assignment(text).map(|one| vec![one]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_part_assignments_and_not_a_value() {
        let read = |text| assignments(text).map(|all| all.iter().map(|(n, v)| format!("{n}:{v}|")).collect::<String>());
        assert_eq!(read("a=1,b=").unwrap(), "a:1|b:|");
        assert_eq!(read("days=1,2").unwrap(), "days:1,2|");
        assert_eq!(read("query=select a, b=1").unwrap(), "query:select a, b=1|");
        assert_eq!(read(r#""a=1,b=2",c=3"#).unwrap(), "a:1,b=2|c:3|");
        assert_eq!((read("day"), read("=1")), (None, None));
    }
}
