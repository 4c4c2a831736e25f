//! The one way out. Whatever a program could have influenced, and every fact about a private dataset, passes here on
//! its way to anybody but that dataset's owner.
//!
//! The gate applies the owner's policy, writes the audit record, and only then hands back a [`Cleared`] value. Three
//! things keep other code from going round it: nothing else can make a `Cleared`; a route that declares such an answer
//! must return one (see [`Gives`]); and `clippy.toml` forbids the calls that read results and vaults everywhere else.
#![expect(clippy::disallowed_methods, reason = "this is the gate that they are kept for")]

pub(crate) mod asset;
mod chain;
mod download;
mod job;
mod ocean;
mod record;
mod results;
mod status;
pub(crate) mod vault;

use std::ops::Deref;

use axum::response::{IntoResponse, Response};
pub(crate) use chain::refusal_for_chain;
pub(crate) use job::JobGate;
pub(crate) use ocean::{OceanEnding, OceanResult};
pub(crate) use record::OwnerGate;
use serde::Serialize;

/// What its recipient may have, and has been recorded as having.
#[must_use]
pub(crate) struct Cleared<T>(T);

impl<T> Cleared<T> {
    /// Puts it into another form, such as a door's wire format.
    pub(crate) fn map<U>(self, reshape: impl FnOnce(T) -> U) -> Cleared<U> {
        Cleared(reshape(self.0))
    }

    /// For a way out that is no route's answer, such as a transaction, or a later piece of a stream.
    pub(crate) fn into_inner(self) -> T {
        self.0
    }
}

impl<T> Deref for Cleared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> FromIterator<Cleared<T>> for Cleared<Vec<T>> {
    fn from_iter<I: IntoIterator<Item = Cleared<T>>>(items: I) -> Self {
        Self(items.into_iter().map(Cleared::into_inner).collect())
    }
}

impl<T: IntoResponse> IntoResponse for Cleared<T> {
    fn into_response(self) -> Response {
        self.0.into_response()
    }
}

/// What a route's answer may hold. Every route says so, and `docs/security.md` explains each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Gives {
    /// Nothing of any job or dataset.
    Nothing,
    /// What an Ocean asset's owner has published, and whether its files can be reached.
    Published,
    /// A file of an Ocean access service, which its owner sells.
    Sold,
    /// A job's status, logs or results.
    Job,
    /// A data owner's record of others' jobs.
    Record,
    /// A vault, or what it holds.
    Vault,
}

#[cfg(test)]
mod tests {
    use super::Gives;
    use crate::router::table;

    #[test]
    fn a_route_answers_through_the_gate_exactly_if_it_says_that_it_gives_a_job_a_record_or_a_vault() {
        for route in table() {
            let is_gated = matches!(route.gives, Gives::Job | Gives::Record | Gives::Vault);
            assert_eq!(
                route.describe().is_cleared,
                is_gated,
                "{} {} gives {:?}",
                route.method,
                route.path,
                route.gives
            );
        }
    }

    #[test]
    fn a_route_that_names_a_job_a_vault_or_a_file_says_so() {
        let kinds = [
            ("{job}", &[Gives::Job, Gives::Record][..]),
            ("{vault}", &[Gives::Vault]),
            ("{cid}", &[Gives::Vault]),
            ("{did}", &[Gives::Published]),
        ];
        for (name, expected) in kinds {
            let routes: Vec<_> = table().filter(|route| route.path.contains(name)).collect();
            assert!(!routes.is_empty(), "no route has {name}");
            for route in routes {
                assert!(expected.contains(&route.gives), "{} {} gives {:?}", route.method, route.path, route.gives);
            }
        }
    }
}
