//! Sorts requests into lanes by what they have proved. Each lane has places and threads of its own, so a flood in one
//! leaves the others free.

use std::time::Duration;

use axum::http::Method;

use super::{Pool, Threads};

const UNSIGNED_PLACES: usize = 64;
const SIGNED_PLACES: usize = 128;
/// An unsigned request changes nothing, so one that takes longer than this may be shed. A signed one never is.
const UNSIGNED_GRACE: Duration = Duration::from_secs(5);
const STRANGERS_THREADS: usize = 2;
const NAMED_THREADS: usize = 4;

/// The ends of the Ocean routes that refuse a request with no good signature. A route that is missing here is taken
/// for unsigned.
const SIGNED_OCEAN_ROUTES: [&str; 10] = [
    "/download",
    "/relay",
    "/decrypt",
    "/freeCompute",
    "/computeResult",
    "/computeStreamableLogs",
    "/createAuthToken",
    "/deleteAuthToken",
    "/auth/token",
    "/auth/token/invalidate",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lane {
    /// Unsigned, and answered from our own store. Clients ask some of these before each signed request.
    Reads,
    /// Unsigned, and may ask a chain, an origin or another service, or list without end.
    Lookups,
    /// Signed in Ocean's way, by any key.
    Ocean,
    /// Signed in our way, by any key.
    AnyKey,
    /// Signed in our way, by an address that the operator has named.
    Named,
}

impl Lane {
    /// The lane of a request that has no credential of our own APIs.
    pub(super) fn of_route(method: &Method, route: &str) -> Self {
        let is_oceans = route.contains("/services/") || route.contains("/aquarius/");
        let changes_a_job = route.ends_with("/compute") && method != Method::GET;
        if !is_oceans || route.ends_with("/nonce") {
            Self::Reads
        } else if changes_a_job || SIGNED_OCEAN_ROUTES.iter().any(|end| route.ends_with(end)) {
            Self::Ocean
        } else {
            Self::Lookups
        }
    }

    pub(super) fn places(self) -> &'static Pool {
        static READS: Pool = Pool::new("unsigned requests", UNSIGNED_PLACES, Some(UNSIGNED_GRACE));
        static LOOKUPS: Pool = Pool::new("unsigned Ocean requests", UNSIGNED_PLACES, Some(UNSIGNED_GRACE));
        static OCEAN: Pool = Pool::new("signed Ocean requests", SIGNED_PLACES, None);
        static ANY_KEY: Pool = Pool::new("signed requests", SIGNED_PLACES, None);
        static NAMED: Pool = Pool::new("requests", Pool::UNLIMITED, None);
        match self {
            Self::Reads => &READS,
            Self::Lookups => &LOOKUPS,
            Self::Ocean => &OCEAN,
            Self::AnyKey => &ANY_KEY,
            Self::Named => &NAMED,
        }
    }

    pub(super) fn threads(self) -> &'static Threads {
        static READS: Threads = Threads::new(STRANGERS_THREADS);
        static LOOKUPS: Threads = Threads::new(STRANGERS_THREADS);
        static OCEAN: Threads = Threads::new(STRANGERS_THREADS);
        static ANY_KEY: Threads = Threads::new(STRANGERS_THREADS);
        static NAMED: Threads = Threads::new(NAMED_THREADS);
        match self {
            Self::Reads => &READS,
            Self::Lookups => &LOOKUPS,
            Self::Ocean => &OCEAN,
            Self::AnyKey => &ANY_KEY,
            Self::Named => &NAMED,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_route_has_its_lane_in_every_dialect() {
        let cases = [
            (Method::GET, "/", Lane::Reads),
            (Method::GET, "/events/{cid}", Lane::Reads),
            (Method::GET, "/api/v1/services/nonce", Lane::Reads),
            (Method::GET, "/api/services/compute", Lane::Lookups),
            (Method::POST, "/api/services/initializeCompute", Lane::Lookups),
            (Method::POST, "/node/api/services/fileInfo", Lane::Lookups),
            (Method::GET, "/node/api/aquarius/assets/ddo/{did}", Lane::Lookups),
            (Method::POST, "/api/v1/services/compute", Lane::Ocean),
            (Method::GET, "/node/api/services/download", Lane::Ocean),
        ];
        let routes = crate::routes();
        for (method, route, lane) in cases {
            assert!(routes.contains(&(method.clone(), route)), "{method} {route} is no route");
            assert_eq!(Lane::of_route(&method, route), lane, "{method} {route}");
        }
        for end in SIGNED_OCEAN_ROUTES {
            assert!(routes.iter().any(|(_, route)| route.ends_with(end)), "no route ends with {end}");
        }
    }
}
