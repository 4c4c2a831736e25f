//! The one router, which serves a socket, a Lambda function and an embedded client alike.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{MatchedPath, Request};
use axum::handler::Handler;
use axum::http::{Method, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodFilter, MethodRouter, on};
use axum::{Json, Router};
use schemars::JsonSchema;
use serde::Serialize;
use tower_http::cors::{AllowHeaders, Any, CorsLayer};

use crate::error::ApiError;
use crate::gate::Gives;
use crate::observe::{REQUEST_ID, observe};
use crate::openapi::{self, OceanError, Operation, PlainError, Shape, Signature, about, shape};
use crate::{App, catalog, console, jobs, node, provider, vaults};

const MAX_URL_BYTES: usize = 32 << 10;

pub(crate) struct Route {
    pub(crate) method: Method,
    pub(crate) path: &'static str,
    pub(crate) gives: Gives,
    handler: MethodRouter<Arc<App>>,
    /// Functions, so that a process which is never asked for its OpenAPI document does no work for it.
    by_table: fn() -> Operation,
    by_types: fn(Operation) -> Operation,
}

/// `describe` need not repeat what the handler's types say: who may call it, and the JSON that it answers with.
pub(crate) fn route<T: 'static, Inputs, H: Handler<T, Arc<App>> + Signature<Inputs>>(
    method: Method,
    path: &'static str,
    gives: Gives,
    handler: H,
    describe: fn() -> Operation,
) -> Route {
    let filter = MethodFilter::try_from(method.clone()).unwrap_or(MethodFilter::GET);
    Route { method, path, gives, handler: on(filter, handler), by_table: describe, by_types: H::tell }
}

impl Route {
    pub(crate) fn describe(&self) -> Operation {
        (self.by_types)((self.by_table)())
    }
}

pub(crate) struct Api {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) error: Shape,
    pub(crate) routes: fn() -> Vec<Route>,
}

pub(crate) const APIS: [Api; 7] = [
    Api {
        name: "Jobs",
        about: "Jobs from job files, their results, the data owner's reviews, and the fleet.",
        error: shape::<PlainError>(),
        routes: jobs::routes,
    },
    Api {
        name: "Vaults",
        about: "Signed files, by CID. A private vault is seen only with its owner's credential.",
        error: shape::<PlainError>(),
        routes: vaults::routes,
    },
    Api {
        name: "Provider",
        about: "Ocean's Provider API. Parameters come from the query if it has anything in it, else from a JSON body. \
            `signature` is a wallet's, over the Keccak-256 of the parameters that a route signs and then the nonce, \
            with no separator.",
        error: shape::<OceanError>(),
        routes: provider::routes,
    },
    Api {
        name: "Older Provider",
        about: "The Provider API's older form. `serviceId` may be the service's place in the DDO, and a request \
            without `nonce` has signed the next one.",
        error: shape::<OceanError>(),
        routes: provider::legacy::routes,
    },
    Api {
        name: "Node",
        about: "ocean-node's dialect. A request signs its address, its nonce and the route's command. With a token it \
            needs no nonce.",
        error: shape::<OceanError>(),
        routes: node::routes,
    },
    Api {
        name: "Catalog",
        about: "What clients use of Aquarius. It is off where `AQUARIUS_URL` is set.",
        error: shape::<OceanError>(),
        routes: catalog::routes,
    },
    Api {
        name: "Service",
        about: "Health, the console and this document.",
        error: shape::<PlainError>(),
        routes: service,
    },
];

fn service() -> Vec<Route> {
    let health = route(Method::GET, "/health", Gives::Nothing, health, || about("Whether the process answers"));
    console::routes().into_iter().chain(openapi::routes()).chain([health]).collect()
}

pub(crate) fn table() -> impl Iterator<Item = Route> {
    APIS.iter().flat_map(|api| (api.routes)())
}

/// The method and path of every route.
pub fn routes() -> Vec<(Method, &'static str)> {
    table().map(|route| (route.method, route.path)).collect()
}

impl App {
    pub fn router(self: &Arc<Self>) -> Router {
        // No route relies on cookies, so any page may call any of them.
        let cors = CorsLayer::new()
            .allow_origin(Any)
            .allow_methods([Method::GET, Method::POST, Method::PUT, Method::DELETE])
            .allow_headers(AllowHeaders::mirror_request())
            .expose_headers([header::CONTENT_DISPOSITION, header::CONTENT_RANGE, REQUEST_ID])
            .max_age(Duration::from_secs(3600));
        table()
            .fold(Router::new(), |router, route| router.route(route.path, route.handler))
            .fallback(async || ApiError::not_found("404 Not Found: this provider has no such route."))
            .method_not_allowed_fallback(async || wrong_method())
            .layer(middleware::from_fn_with_state(self.clone(), crate::bounds::layer))
            .layer(middleware::from_fn(guard))
            .layer(middleware::from_fn(observe))
            .layer(cors)
            .with_state(self.clone())
    }
}

fn wrong_method() -> ApiError {
    ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "405 Method Not Allowed: this route takes other methods.")
}

#[derive(Serialize, JsonSchema)]
struct Health {
    status: &'static str,
}

async fn health() -> Json<Health> {
    Json(Health { status: "ok" })
}

async fn guard(request: Request, next: Next) -> Response {
    let (uri, is_route) = (request.uri(), request.extensions().get::<MatchedPath>().is_some());
    if uri.path().len() + uri.query().map_or(0, str::len) > MAX_URL_BYTES {
        ApiError::new(StatusCode::URI_TOO_LONG, "The URL is above the limit of 32 KiB.").into_response()
    } else if request.method() == Method::HEAD && is_route && uri.path().contains("/services/") {
        // It would spend the nonce of the download that follows it.
        wrong_method().into_response()
    } else {
        next.run(request).await
    }
}
