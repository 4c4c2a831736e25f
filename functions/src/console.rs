//! The console's files, which are part of the binary. The console itself is one more client of the public API.

use axum::http::{HeaderMap, Method, StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use divebell_shared::crypto::sha256_hex;

use crate::arguments::Arguments;
use crate::error::{ApiError, Result};
use crate::gate::Gives;
use crate::openapi::{Operation, about};
use crate::router::{Route, route};

/// Its own files and API and nothing else. With no trusted type allowed, a script cannot turn text into markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

macro_rules! embed {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../console/", $name)))),*] };
}

const PAGE: &str = include_str!("../console/index.html");
const FILES: &[(&str, &str)] = embed!(
    "actions.js" "api.js" "audit.js" "content.css" "dom.js" "files.js" "fleet.js" "format.js" "frame.css" "icon.svg"
    "job.js" "jobs.js" "live.js" "logs.js" "main.js" "receipt.js" "reviews.js" "session.js" "sign-in.js" "timeline.js"
    "vaults.js"
);

pub(crate) fn routes() -> Vec<Route> {
    vec![
        route(Method::GET, "/console", Gives::Nothing, page, || cached("The console", "text/html")),
        // The page's links are relative, so that it works under a gateway's stage.
        route(
            Method::GET,
            "/console/",
            Gives::Nothing,
            async || Redirect::permanent("../console"),
            || about("Leads to the console"),
        ),
        route(Method::GET, "/console/{file}", Gives::Nothing, file, || cached("One of the console's files", "*/*")),
    ]
}

fn cached(summary: &'static str, media_type: &'static str) -> Operation {
    about(summary).gives_text(media_type).or(StatusCode::NOT_MODIFIED, "`If-None-Match` names this version")
}

async fn page(request: HeaderMap) -> Response {
    serve("index.html", PAGE, &request)
}

async fn file(request: HeaderMap, arguments: Arguments) -> Result<Response> {
    let name: String = arguments.required("file")?;
    let found = FILES.iter().find(|(known, _)| *known == name);
    let (name, text) = found.ok_or_else(|| ApiError::not_found("The console has no such file."))?;
    Ok(serve(name, text, &request))
}

/// A browser asks again each time, so it never mixes the files of two versions.
fn serve(name: &str, text: &'static str, request: &HeaderMap) -> Response {
    let tag = format!("\"{}\"", sha256_hex(text));
    let kind = format!("{}; charset=utf-8", mime_guess::from_path(name).first_or_text_plain());
    let headers = [
        (header::CONTENT_TYPE, kind.as_str()),
        (header::ETAG, tag.as_str()),
        (header::CACHE_CONTROL, "no-cache"),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
    ];
    if request.get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag) {
        return (StatusCode::NOT_MODIFIED, headers).into_response();
    }
    (headers, text).into_response()
}
