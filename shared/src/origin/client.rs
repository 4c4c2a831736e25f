//! HTTP clients that are built when first used, since loading the system's certificates slows a cold start.

use std::sync::OnceLock;
use std::time::Duration;

use bytes::Bytes;
use futures::{Stream, StreamExt};
use reqwest::{Client, ClientBuilder, redirect};

use super::Error;

pub(super) const USER_AGENT: &str = concat!("divebell/", env!("CARGO_PKG_VERSION"));
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct LazyClient(OnceLock<Result<Client, String>>);

impl LazyClient {
    pub const fn new() -> Self {
        Self(OnceLock::new())
    }

    /// For hosts that the operator chose.
    pub fn trusted(&self) -> Result<&Client, String> {
        self.get(|builder| builder.redirect(redirect::Policy::limited(3)))
    }

    pub(super) fn get(&self, configure: impl Fn(ClientBuilder) -> ClientBuilder) -> Result<&Client, String> {
        let builder = || {
            let builder = Client::builder().user_agent(USER_AGENT);
            configure(builder.connect_timeout(CONNECT_TIMEOUT).referer(false))
        };
        // A system with no certificates can still speak plain HTTP.
        let build = || builder().build().or_else(|_| builder().tls_certs_only([]).build());
        self.0.get_or_init(|| build().map_err(|error| crate::text::with_causes(&error))).as_ref().map_err(Clone::clone)
    }
}

/// A whole body, refused as soon as it passes `limit`.
pub async fn read_limited<E>(body: impl Stream<Item = Result<Bytes, E>>, limit: usize) -> Result<Vec<u8>, Error> {
    let mut body = std::pin::pin!(body);
    let mut bytes = Vec::new();
    while let Some(chunk) = body.next().await {
        let chunk = chunk.map_err(|_| Error::Interrupted)?;
        if bytes.len() + chunk.len() > limit {
            return Err(Error::TooLarge(limit));
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}
