//! What is said of one route: by its entry in the table, and by the types of its handler.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, Request, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{Redirect, Response};
use schemars::{JsonSchema, Schema, SchemaGenerator};

use crate::App;
use crate::arguments::Arguments;
use crate::error::ApiError;
use crate::gate::Cleared;
use crate::jobs::{Caller, Visitor};
use crate::provider::Params;

pub(super) const JSON: &str = "application/json";
pub(super) const ANY_TYPE: &str = "*/*";

/// A JSON object with any keys.
pub(crate) type Object = serde_json::Map<String, serde_json::Value>;
pub(crate) type Shape = fn(&mut SchemaGenerator) -> Schema;

pub(crate) const fn shape<T: JsonSchema>() -> Shape {
    SchemaGenerator::subschema_for::<T>
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Open,
    Caller,
    Visitor,
    /// A signature in the header, and never a token.
    Signer,
    /// A token, and never a signature.
    Bearer,
    /// A signature among the parameters, or one of Ocean's tokens.
    Ocean,
}

/// Where the fields of a struct are sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Query,
    Header,
    /// A JSON body for a POST, and else the query.
    ByMethod,
}

/// A media type, with the schema of what is not just bytes.
pub(super) type Content = (&'static str, Option<Shape>);

pub(crate) struct Operation {
    pub(super) summary: &'static str,
    pub(super) notes: Vec<&'static str>,
    pub(super) access: Access,
    pub(super) fields: Vec<(Place, Shape)>,
    pub(super) bodies: Vec<Content>,
    pub(super) status: StatusCode,
    pub(super) answer: Option<Content>,
    pub(super) answer_headers: Option<Shape>,
    /// Statuses besides the usual one and the errors, each with its meaning.
    pub(super) others: Vec<(StatusCode, &'static str)>,
    /// Its handler's answer comes from the gate.
    #[cfg_attr(not(test), expect(dead_code, reason = "the test of the router's table reads it"))]
    pub(crate) is_cleared: bool,
}

/// The only way to an [`Operation`], so each has a summary.
pub(crate) fn about(summary: &'static str) -> Operation {
    Operation {
        summary,
        notes: Vec::new(),
        access: Access::Open,
        fields: Vec::new(),
        bodies: Vec::new(),
        status: StatusCode::OK,
        answer: None,
        answer_headers: None,
        others: Vec::new(),
        is_cleared: false,
    }
}

/// The headers of a request for a file.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "only its schema is used")]
struct Part {
    /// One range, such as `bytes=0-99`.
    #[serde(rename = "Range")]
    range: Option<String>,
}

impl Operation {
    pub(crate) fn note(mut self, text: &'static str) -> Self {
        self.notes.push(text);
        self
    }

    /// For what the handler's types do not tell.
    pub(crate) fn access(self, access: Access) -> Self {
        Self { access, ..self }
    }

    fn fields<T: JsonSchema>(mut self, place: Place) -> Self {
        self.fields.push((place, T::json_schema));
        self
    }

    pub(crate) fn query<T: JsonSchema>(self) -> Self {
        self.fields::<T>(Place::Query)
    }

    pub(crate) fn headers<T: JsonSchema>(self) -> Self {
        self.fields::<T>(Place::Header)
    }

    /// What the handler reads from its [`Params`].
    pub(crate) fn params<T: JsonSchema>(self) -> Self {
        self.fields::<T>(Place::ByMethod)
    }

    fn content(mut self, content: Content) -> Self {
        self.bodies.push(content);
        self
    }

    pub(crate) fn takes<T: JsonSchema>(self) -> Self {
        self.content((JSON, Some(shape::<T>())))
    }

    pub(crate) fn takes_form<T: JsonSchema>(self) -> Self {
        self.content(("application/x-www-form-urlencoded", Some(shape::<T>())))
    }

    pub(crate) fn takes_bytes(self) -> Self {
        self.content((crate::transfer::BINARY, None))
    }

    /// For a handler that builds its JSON by hand. Any other's return type says this.
    pub(crate) fn gives<T: JsonSchema>(self) -> Self {
        Self { answer: Some((JSON, Some(shape::<T>()))), ..self }
    }

    pub(crate) fn gives_text(self, media_type: &'static str) -> Self {
        Self { answer: Some((media_type, None)), ..self }
    }

    pub(crate) fn gives_headers<T: JsonSchema>(self) -> Self {
        Self { answer_headers: Some(T::json_schema), ..self }
    }

    pub(crate) fn gives_file(self) -> Self {
        self.gives_text(ANY_TYPE)
            .headers::<Part>()
            .or(StatusCode::PARTIAL_CONTENT, "The part that `Range` names")
            .or(StatusCode::SEE_OTHER, "It is too large to send from here; fetch it from `Location`")
    }

    pub(crate) fn status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    /// A success has the usual answer's content.
    pub(crate) fn or(mut self, status: StatusCode, meaning: &'static str) -> Self {
        self.others.push((status, meaning));
        self
    }
}

/// A type that a handler takes or returns. It adds what the table has left unsaid.
pub(crate) trait Telling {
    fn tell(operation: Operation) -> Operation {
        operation
    }
}

impl Telling for State<Arc<App>> {}
impl Telling for Arguments {}
impl Telling for Params {}
impl Telling for Request {}
impl Telling for HeaderMap {}
impl<T> Telling for Path<T> {}
impl Telling for Response {}
impl Telling for String {}
impl Telling for ApiError {}

impl Telling for Caller {
    fn tell(operation: Operation) -> Operation {
        if operation.access == Access::Open { operation.access(Access::Caller) } else { operation }
    }
}

impl Telling for Visitor {
    fn tell(operation: Operation) -> Operation {
        operation.access(Access::Visitor)
    }
}

impl<T: JsonSchema> Telling for Json<T> {
    fn tell(operation: Operation) -> Operation {
        if operation.answer.is_none() { operation.gives::<T>() } else { operation }
    }
}

/// A handler names a status only when it has made something.
impl<T: Telling> Telling for (StatusCode, T) {
    fn tell(operation: Operation) -> Operation {
        T::tell(operation.status(StatusCode::CREATED))
    }
}

impl<T: Telling> Telling for Cleared<T> {
    fn tell(operation: Operation) -> Operation {
        T::tell(Operation { is_cleared: true, ..operation })
    }
}

impl Telling for Redirect {
    fn tell(operation: Operation) -> Operation {
        operation.status(StatusCode::PERMANENT_REDIRECT)
    }
}

impl<T: Telling, E> Telling for Result<T, E> {
    fn tell(operation: Operation) -> Operation {
        T::tell(operation)
    }
}

/// A handler, as far as its types describe it.
pub(crate) trait Signature<Inputs> {
    fn tell(operation: Operation) -> Operation;
}

impl<H: FnOnce() -> F, F: Future<Output: Telling>> Signature<()> for H {
    fn tell(operation: Operation) -> Operation {
        F::Output::tell(operation)
    }
}

impl<H: FnOnce(A) -> F, A: Telling, F: Future<Output: Telling>> Signature<(A,)> for H {
    fn tell(operation: Operation) -> Operation {
        F::Output::tell(A::tell(operation))
    }
}

impl<H: FnOnce(A, B) -> F, A: Telling, B: Telling, F: Future<Output: Telling>> Signature<(A, B)> for H {
    fn tell(operation: Operation) -> Operation {
        F::Output::tell(B::tell(A::tell(operation)))
    }
}
