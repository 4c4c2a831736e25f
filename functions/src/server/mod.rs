//! Serves a router on a socket, with connections that are bounded in number and in time.

mod connections;
mod socket;

use std::convert::Infallible;
use std::io::ErrorKind;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use axum::Router;
use axum::body::{Body, HttpBody};
use axum::http::{Request, Response};
use bytes::Bytes;
use connections::Connections;
pub(crate) use connections::{Connection, Stage};
use hyper::body::{Frame, Incoming, SizeHint};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use socket::Socket;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use tower::ServiceExt;

/// For a request's head, from the connection's start or its last answer. It is above a load balancer's usual 60 s, so
/// that we do not close a connection which that is about to use.
const HEAD_TIMEOUT: Duration = Duration::from_secs(75);
const WRITE_TIMEOUT: Duration = Duration::from_mins(5);
/// For each direction of a connection, and so the most that a request's head may have.
const BUFFER_BYTES: usize = 128 << 10;
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
struct Timeouts {
    head: Duration,
    write: Duration,
}

/// Answers on `listener` until `stop` is cancelled, and then finishes the answers that are under way.
///
/// At `max_connections`, a new connection takes the place of one that has proved nothing.
pub async fn serve(listener: TcpListener, router: Router, max_connections: usize, stop: CancellationToken) {
    serve_with(listener, router, max_connections, stop, Timeouts { head: HEAD_TIMEOUT, write: WRITE_TIMEOUT }).await;
}

async fn serve_with(
    listener: TcpListener,
    router: Router,
    max_connections: usize,
    stop: CancellationToken,
    timeouts: Timeouts,
) {
    let places = Arc::new(Semaphore::new(max_connections.clamp(1, Semaphore::MAX_PERMITS)));
    let mut connections = Connections::default();
    let tasks = TaskTracker::new();
    while let Some(accepted) = stop.run_until_cancelled(listener.accept()).await {
        let stream = match accepted {
            Ok((stream, _)) => stream,
            Err(error) if matches!(error.kind(), ErrorKind::ConnectionAborted | ErrorKind::ConnectionReset) => continue,
            // Most likely the process is out of file descriptors.
            Err(error) => {
                tracing::warn!(%error, "a connection could not be accepted");
                connections.shed_one();
                tokio::time::sleep(PAUSE_AFTER_ERROR).await;
                continue;
            }
        };
        if places.available_permits() == 0 {
            connections.shed_one();
        }
        let Ok(place) = places.clone().acquire_owned().await else { break };
        let (connection, router, stop) = (connections.add(), router.clone(), stop.clone());
        tasks.spawn(async move {
            let _closed = connection.shed.clone().drop_guard();
            // It is dropped first, so that a connection never counts as closed while it has its place.
            let _place = place;
            connection.shed.run_until_cancelled(converse(stream, &connection, router, stop, timeouts)).await;
        });
    }
    drop(listener);
    tasks.close();
    tasks.wait().await;
}

/// Answers one connection's requests until it closes.
async fn converse(
    stream: TcpStream,
    connection: &Arc<Connection>,
    router: Router,
    stop: CancellationToken,
    timeouts: Timeouts,
) {
    // A socket that refuses this still works.
    let _ = stream.set_nodelay(true);
    let socket = TokioIo::new(Socket::new(stream, connection.clone(), timeouts.write));
    let service = service_fn(|request| answer(router.clone(), connection.clone(), request));
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(timeouts.head).max_buf_size(BUFFER_BYTES);
    let mut served = pin!(builder.serve_connection(socket, service));
    if stop.run_until_cancelled(served.as_mut()).await.is_none() {
        served.as_mut().graceful_shutdown();
        // An error here is the client's, and there is nobody to tell.
        let _ = served.await;
    }
}

async fn answer(
    router: Router,
    connection: Arc<Connection>,
    mut request: Request<Incoming>,
) -> Result<Response<Answer>, Infallible> {
    request.extensions_mut().insert(connection.clone());
    let response = router.oneshot(request).await?;
    connection.begin_answer();
    Ok(response.map(|body| Answer { body, connection }))
}

/// An answer's body. Once it is done with, its connection waits again.
struct Answer {
    body: Body,
    connection: Arc<Connection>,
}

impl HttpBody for Answer {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, axum::Error>>> {
        Pin::new(&mut self.body).poll_frame(cx)
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

impl Drop for Answer {
    fn drop(&mut self) {
        self.connection.enter(Stage::Waiting);
    }
}

#[cfg(test)]
mod tests {
    use axum::routing::get;
    use futures::StreamExt;
    use tokio::io::{AsyncReadExt, AsyncWriteExt};

    use super::*;

    const SHORT: Duration = Duration::from_millis(500);
    const NEVER: Duration = Duration::from_hours(1);
    /// Only a test that fails waits this long.
    const PATIENCE: Duration = Duration::from_mins(2);

    async fn client_of(router: Router, timeouts: Timeouts, sent: &str) -> TcpStream {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut client = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        client.write_all(sent.as_bytes()).await.unwrap();
        tokio::spawn(serve_with(listener, router, 8, CancellationToken::new(), timeouts));
        client
    }

    #[tokio::test]
    async fn a_connection_without_a_whole_head_is_closed_in_time() {
        for (sent, answers) in [("", 0), ("GET / HTTP/1.1\r\nHost", 0), ("GET / HTTP/1.1\r\n\r\n", 1)] {
            let router = Router::new().route("/", get(async || "hello"));
            let mut client = client_of(router, Timeouts { head: SHORT, write: NEVER }, sent).await;
            let mut received = String::new();
            tokio::time::timeout(PATIENCE, client.read_to_string(&mut received)).await.unwrap().unwrap();
            assert_eq!(received.matches("hello").count(), answers, "{sent:?}");
        }
    }

    #[tokio::test]
    async fn an_answer_that_is_never_read_is_given_up() {
        let dropped = CancellationToken::new();
        let in_handler = dropped.clone();
        let endless = move || {
            let guard = in_handler.clone().drop_guard();
            let pieces = futures::stream::repeat(Bytes::from_static(&[0; 4096])).map(move |piece| {
                let _held = &guard;
                Ok::<_, Infallible>(piece)
            });
            std::future::ready(Body::from_stream(pieces))
        };
        let router = Router::new().route("/", get(endless));
        let _client = client_of(router, Timeouts { head: NEVER, write: SHORT }, "GET / HTTP/1.1\r\n\r\n").await;
        assert!(tokio::time::timeout(PATIENCE, dropped.cancelled()).await.is_ok());
    }
}
