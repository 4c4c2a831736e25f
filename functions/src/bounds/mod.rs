//! Bounds what a request can hold before it has proved anything, on every route.
//!
//! One layer receives the body within a total, finds the request's [`Lane`], and takes places in that lane for as long
//! as the handler runs. So the calls to chains, origins and the store that strangers cause are bounded too, with no
//! care in any handler. The pools belong to the process, as the memory and the threads that they stand for do.

mod lane;
mod pool;
mod signer;
mod threads;

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::{MatchedPath, Request, State};
use axum::http::Method;
use axum::http::request::Parts;
use axum::middleware::Next;
use axum::response::Response;
use bytes::Bytes;
use divebell_shared::crypto::Address;
use divebell_shared::json;
use lane::Lane;
pub(crate) use pool::{Pool, Share};
pub(crate) use threads::{SMALL_BYTES, Threads};
use tokio_util::sync::CancellationToken;

use crate::error::Result;
use crate::provider::encrypt;
use crate::server::{Connection, Stage};
use crate::{App, body};

/// The routes whose body is a file. They read it themselves, and bound what that holds.
const STREAMING_ROUTES: [(Method, &str); 1] = [(Method::POST, "/vaults/{vault}/events")];
const MAX_ARRIVING_BYTES: usize = 128 << 20;
const MAX_UNREAD_BYTES: usize = 128 << 20;
const TRANSFER_GRACE: Duration = Duration::from_secs(1);
/// A request takes one more place for each so many bytes that its body will take once it is parsed.
const BYTES_PER_PLACE: usize = 1 << 20;

/// Bodies, from their first byte until their request has its places.
static ARRIVING: Pool = Pool::new("large requests", MAX_ARRIVING_BYTES, Some(TRANSFER_GRACE));
/// Answers that lie in memory until their client has read them.
static UNREAD: Pool = Pool::new("large answers", MAX_UNREAD_BYTES, Some(TRANSFER_GRACE));

tokio::task_local! {
    static LANE: Lane;
}

/// The threads for the present request's heavy work. Queues and chores share those of the named addresses.
pub(crate) fn threads() -> &'static Threads {
    LANE.try_with(|lane| *lane).unwrap_or(Lane::Named).threads()
}

/// A request that may now be handled.
struct Admitted {
    body: Bytes,
    lane: Lane,
    places: Share,
}

pub(crate) async fn layer(State(app): State<Arc<App>>, request: Request, next: Next) -> Result<Response> {
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let Some(route) = matched.filter(|route| is_bounded_here(request.method(), route.as_str())) else {
        return Ok(next.run(request).await);
    };
    let connection = request.extensions().get::<Arc<Connection>>().cloned();
    let (head, body) = request.into_parts();
    let Admitted { body, lane, places } = admit(&app, route.as_str(), &head, body).await?;
    if let Some(connection) = &connection {
        connection.enter(if lane == Lane::Named { Stage::Named } else { Stage::Working });
    }
    let handled = LANE.scope(lane, next.run(Request::from_parts(head, body.into())));
    let response = places.unless_shed(async { Ok(handled.await) }).await?;
    match connection {
        Some(connection) if lane != Lane::Named => count_until_read(response, &connection).await,
        _ => Ok(response),
    }
}

/// `/health` costs nothing, and a load balancer must not take a busy process for a dead one.
fn is_bounded_here(method: &Method, route: &str) -> bool {
    route != "/health" && !STREAMING_ROUTES.iter().any(|streaming| (&streaming.0, streaming.1) == (method, route))
}

async fn admit(app: &App, route: &str, head: &Parts, body: Body) -> Result<Admitted> {
    let by_route = Lane::of_route(&head.method, route);
    let lane_of = |signer: Address| if app.settings.names(signer) { Lane::Named } else { Lane::AnyKey };
    // Ocean's routes do not read our credentials, so one must not buy a better lane there.
    let takes_credentials = by_route == Lane::Reads;
    let by_token = signer::by_token(app, head).filter(|_| takes_credentials).map(lane_of);
    let is_plaintext = route.ends_with("/api/services/encrypt");
    let is_opaque = is_plaintext || route == crate::jobs::UPLOAD_PART_ROUTE;
    let limit = if is_plaintext { encrypt::MAX_BYTES } else { body::MAX_JSON_BYTES };

    let arriving = ARRIVING.share(&CancellationToken::new());
    let admission = async {
        let charged_to = (by_token != Some(Lane::Named)).then_some(&arriving);
        let body = Bytes::from(body::receive(body, limit, charged_to).await?);
        let lane = match by_token {
            Some(lane) => lane,
            None if takes_credentials => signer::by_signature(app, head, &body).await?.map_or(by_route, lane_of),
            None => by_route,
        };
        let parsed_bytes = if is_opaque { 0 } else { parsed_bytes(&body, lane).await? };
        let places = lane.places().share(&CancellationToken::new());
        places.grow(1 + (body.len() + parsed_bytes) / BYTES_PER_PLACE).await?;
        Ok(Admitted { body, lane, places })
    };
    arriving.unless_shed(admission).await
}

/// About what a large body takes as a tree. One that is too much for any route is refused here, off the async threads.
async fn parsed_bytes(body: &Bytes, lane: Lane) -> Result<usize> {
    if body.len() <= SMALL_BYTES {
        return Ok(0);
    }
    let body = body.clone();
    match lane.threads().run(move || json::count(&body, json::MAX_VALUES)).await? {
        Ok(values) => Ok(values * json::BYTES_PER_VALUE),
        // The route knows what it wanted instead.
        Err(json::Error::Invalid(_)) => Ok(0),
        Err(limit) => Err(body::too_complex(&limit)),
    }
}

/// An answer's bytes, with the share that ends when the last of them is sent.
struct Unread {
    bytes: Bytes,
    _share: Share,
}

impl AsRef<[u8]> for Unread {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

/// A streamed answer is made only as fast as it is read, and so needs no share.
async fn count_until_read(response: Response, connection: &Connection) -> Result<Response> {
    let size = response.body().size_hint().exact().and_then(|size| usize::try_from(size).ok());
    let Some(size) = size.filter(|size| *size > SMALL_BYTES) else { return Ok(response) };
    let share = UNREAD.share(&connection.shed);
    share.grow(size).await?;
    let (head, body) = response.into_parts();
    let bytes = axum::body::to_bytes(body, size).await.map_err(std::io::Error::other)?;
    Ok(Response::from_parts(head, Bytes::from_owner(Unread { bytes, _share: share }).into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn an_unread_answer_loses_its_connection_when_the_total_is_reached() {
        let answer = |size| Response::new(Body::from(vec![0; size]));
        let (idle, next) = (Connection::new(), Connection::new());
        let unread = count_until_read(answer(MAX_UNREAD_BYTES), &idle).await.unwrap();
        // As a server does, which takes the bytes out of the body before it sends them.
        let unsent = axum::body::to_bytes(unread.into_body(), usize::MAX).await.unwrap();
        let shed = idle.shed.clone();
        tokio::spawn(async move {
            shed.cancelled().await;
            drop(unsent);
        });
        let response = count_until_read(answer(1 << 20), &next).await.unwrap();
        assert_eq!(response.body().size_hint().exact(), Some(1 << 20));
        assert!(idle.shed.is_cancelled() && !next.shed.is_cancelled());
    }
}
