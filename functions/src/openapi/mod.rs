//! The OpenAPI document of the router's table, and a page that shows it. Each is made when it is first asked for.

mod document;
mod operation;
mod page;

use std::sync::LazyLock;

use axum::Json;
use axum::http::{Method, header};
use axum::response::{Html, IntoResponse, Response};
pub(crate) use document::{OceanError, PlainError};
pub(crate) use operation::{Access, Object, Operation, Shape, Signature, about, shape};
use serde_json::Value;

use crate::gate::Gives;
use crate::router::{Route, route};

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";

static DOCUMENT: LazyLock<Value> = LazyLock::new(document::build);
static PAGE: LazyLock<String> = LazyLock::new(|| page::render(&DOCUMENT));

pub(crate) fn routes() -> Vec<Route> {
    vec![
        route(Method::GET, "/spec", Gives::Nothing, document, || about("This API in OpenAPI 3.1").gives::<Object>()),
        route(Method::GET, "/api/docs", Gives::Nothing, page, || about("This API as a page").gives_text("text/html")),
    ]
}

async fn document() -> Json<&'static Value> {
    Json(&DOCUMENT)
}

async fn page() -> Response {
    ([(header::CONTENT_SECURITY_POLICY, POLICY)], Html(PAGE.as_str())).into_response()
}
