//! Conditions on a node's labels, with the meaning that Kubernetes selectors have.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Operator {
    In,
    NotIn,
    Exists,
    DoesNotExist,
    GreaterThan,
    LessThan,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Constraint {
    pub key: String,
    pub operator: Operator,
    pub values: Vec<String>,
}

impl Constraint {
    const PREFERENCE_PREFIX: &str = "favour_";

    /// A preference ranks nodes, but rules none out.
    pub(crate) fn is_preference(&self) -> bool {
        self.key.starts_with(Self::PREFERENCE_PREFIX)
    }

    pub(crate) fn holds_for(&self, labels: &BTreeMap<String, String>) -> bool {
        let label = labels.get(self.key.strip_prefix(Self::PREFERENCE_PREFIX).unwrap_or(&self.key));
        let numbers = || Some((label?.parse::<i64>().ok()?, self.values.first()?.parse::<i64>().ok()?));
        match self.operator {
            Operator::In => label.is_some_and(|label| self.values.contains(label)),
            Operator::NotIn => label.is_none_or(|label| !self.values.contains(label)),
            Operator::Exists => label.is_some(),
            Operator::DoesNotExist => label.is_none(),
            Operator::GreaterThan => numbers().is_some_and(|(label, bound)| label > bound),
            Operator::LessThan => numbers().is_some_and(|(label, bound)| label < bound),
        }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (key, values) = (&self.key, self.values.join(", "));
        match self.operator {
            Operator::In => write!(f, "{key} in ({values})"),
            Operator::NotIn => write!(f, "{key} notin ({values})"),
            Operator::Exists => write!(f, "{key} exists"),
            Operator::DoesNotExist => write!(f, "!{key}"),
            Operator::GreaterThan => write!(f, "{key} gt {values}"),
            Operator::LessThan => write!(f, "{key} lt {values}"),
        }
    }
}
