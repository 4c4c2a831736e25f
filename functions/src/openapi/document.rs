//! Spells the router's table as OpenAPI 3.1.

use std::collections::BTreeMap;

use axum::http::{Method, StatusCode};
use divebell_shared::crypto::Hash;
use divebell_shared::job::{ExecutionId, JobId};
use divebell_shared::ocean::asset::Did;
use divebell_shared::vault::{Cid, VaultName};
use schemars::generate::SchemaSettings;
use schemars::{JsonSchema, SchemaGenerator};
use serde_json::{Value, json};

use super::operation::{Access, Content, JSON, Object, Operation, Place, Shape};
use crate::router::{APIS, Api, Route};

pub(super) const SCHEMAS: &str = "#/components/schemas/";
const REFUSED: &str = "Refused, with the cause: a bad request (400), no valid credential (401), no right (403), no \
    such thing (404), a conflict (409), results that are gone (410), or a limit (408, 413, 414, 416, 429)";
const UNAVAILABLE: &str = "An origin (502) or something that the provider needs (503) failed; see `Retry-After`";

/// Each name that a path has in braces.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "only its schema is used")]
struct InPath {
    job: JobId,
    execution: ExecutionId,
    /// The file's place among the execution's `files`.
    index: u32,
    /// The SHA-256 of the message.
    digest: Hash,
    vault: VaultName,
    cid: Cid,
    /// The `id` of the upload's plan.
    upload: String,
    /// Of the whole of an uploaded input, in lower-case hex.
    sha256: String,
    /// The part's place in its upload, from 0.
    part: u32,
    did: Did,
    /// The chain's id.
    chain: u64,
    file: String,
}

#[derive(JsonSchema)]
#[schemars(rename = "Error")]
#[expect(dead_code, reason = "only its schema is used")]
pub(crate) struct PlainError {
    /// The cause.
    error: String,
}

/// A refusal in words, a compute request's code for each resource at fault, or a list for each field at fault.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "only its schema is used")]
pub(crate) enum OceanError {
    Refusal {
        error: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        detail: Option<String>,
    },
    Resource {
        error: BTreeMap<String, String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        detail: Option<String>,
    },
    Validation {
        errors: Object,
        message: String,
        success: bool,
    },
}

struct Field {
    name: String,
    schema: Value,
    is_required: bool,
}

/// The same struct may need a field in an answer that it does not need in a request, so there are two generators.
struct Writer {
    requests: SchemaGenerator,
    answers: SchemaGenerator,
}

pub(super) fn build() -> Value {
    let settings = SchemaSettings::draft2020_12().with(|settings| settings.definitions_path = SCHEMAS.into());
    let mut writer =
        Writer { requests: settings.clone().for_deserialize().into(), answers: settings.for_serialize().into() };
    let mut paths = json!({});
    for api in &APIS {
        for route in (api.routes)() {
            paths[route.path][route.method.as_str().to_lowercase()] = writer.operation(api, &route);
        }
    }
    // What is sent both ways gets the request's schema, which is the looser.
    let mut schemas = writer.answers.take_definitions(true);
    schemas.extend(writer.requests.take_definitions(true));
    json!({
        "openapi": "3.1.0",
        "info": {
            "title": "Divebell",
            "version": env!("CARGO_PKG_VERSION"),
            "description": "Runs other people's algorithms next to private data, and lets only the results out.",
            "license": {"name": env!("CARGO_PKG_LICENSE"), "identifier": env!("CARGO_PKG_LICENSE")},
        },
        // Relative, so that it holds under a gateway's stage.
        "servers": [{"url": "."}],
        "tags": APIS.iter().map(|api| json!({"name": api.name, "description": api.about})).collect::<Value>(),
        "paths": paths,
        "components": {"schemas": schemas, "securitySchemes": security_schemes()},
    })
}

fn security_schemes() -> Value {
    let header = |name, text| json!({"type": "apiKey", "in": "header", "name": name, "description": text});
    json!({
        "signature": header(
            "Authorization",
            "`Divebell ADDRESS:EXPIRES:SIGNATURE`. A wallet signs five lines as a personal message: `Divebell request`, \
             `Provider: ADDRESS`, `Request: METHOD PATH?SORTED_QUERY`, `Body: SHA256_HEX` and `Expires: UNIX_SECONDS`.",
        ),
        "token": {"type": "http", "scheme": "bearer", "description": "From `POST /api/v1/tokens`."},
        "oceanToken": header(
            "AuthToken",
            "From `createAuthToken`, in place of the `signature` parameter. It may also come in `Authorization`.",
        ),
    })
}

fn security(access: Access) -> Value {
    match access {
        Access::Open => json!([]),
        Access::Caller => json!([{"token": []}, {"signature": []}]),
        Access::Visitor => json!([{"token": []}, {"signature": []}, {}]),
        Access::Signer => json!([{"signature": []}]),
        Access::Bearer => json!([{"token": []}]),
        Access::Ocean => json!([{"oceanToken": []}, {}]),
    }
}

impl Writer {
    fn operation(&mut self, api: &Api, route: &Route) -> Value {
        let operation = route.describe();
        let mut parameters = self.path_parameters(route.path);
        let mut bodies = contents(&mut self.requests, &operation.bodies);
        let mut in_body = Vec::new();
        for (place, shape) in &operation.fields {
            let fields = fields(&mut self.requests, *shape).into_iter();
            match place {
                Place::ByMethod if route.method == Method::POST => in_body.extend(fields),
                Place::ByMethod | Place::Query => parameters.extend(fields.map(|field| self.parameter("query", field))),
                Place::Header => parameters.extend(fields.map(|field| self.parameter("header", field))),
            }
        }
        if !in_body.is_empty() {
            bodies.insert(JSON.into(), json!({"schema": object_of(in_body)}));
        }
        let mut written = json!({
            "tags": [api.name],
            "summary": operation.summary,
            "x-gives": route.gives,
            "security": security(operation.access),
            "parameters": parameters,
            "responses": self.responses(api, &operation),
        });
        if !operation.notes.is_empty() {
            written["description"] = operation.notes.join(" ").into();
        }
        if !bodies.is_empty() {
            written["requestBody"] = json!({"required": true, "content": bodies});
        }
        written
    }

    fn path_parameters(&mut self, path: &str) -> Vec<Value> {
        let mut named = fields(&mut self.requests, InPath::json_schema);
        named.retain(|field| path.contains(&format!("{{{}}}", field.name)));
        named.into_iter().map(|field| self.parameter("path", field)).collect()
    }

    /// A structure goes in a query as JSON text.
    fn parameter(&self, place: &str, field: Field) -> Value {
        let named = field.schema["$ref"].as_str().and_then(|target| target.strip_prefix(SCHEMAS));
        let kind = &named.and_then(|name| self.requests.definitions().get(name)).unwrap_or(&field.schema)["type"];
        let is_structure = kind == "object" || kind == "array";
        let (name, mut parameter) = header(field);
        if is_structure && let Some(schema) = parameter.remove("schema") {
            parameter.insert("content".into(), json!({JSON: {"schema": schema}}));
        }
        parameter.extend([("name".into(), name.into()), ("in".into(), place.into())]);
        parameter.into()
    }

    fn responses(&mut self, api: &Api, operation: &Operation) -> Object {
        let error = contents(&mut self.answers, &[(JSON, Some(api.error))]);
        let content = contents(&mut self.answers, operation.answer.as_slice());
        let headers = operation.answer_headers.map(|shape| fields(&mut self.answers, shape)).unwrap_or_default();
        let headers: BTreeMap<_, _> = headers.into_iter().map(header).collect();
        let response = |(status, meaning): (StatusCode, &str)| {
            let mut response = json!({"description": meaning});
            if status.is_success() {
                response["content"] = json!(content);
            }
            if !headers.is_empty() {
                response["headers"] = json!(headers);
            }
            (status.as_str().to_owned(), response)
        };
        let usual = (operation.status, operation.status.canonical_reason().unwrap_or_default());
        // A route that only refuses has neither.
        let usual = Some(usual).filter(|(status, _)| operation.answer.is_some() || status.is_redirection());
        let errors = [("4XX", REFUSED), ("5XX", UNAVAILABLE)]
            .map(|(range, meaning)| (range.to_owned(), json!({"description": meaning, "content": error})));
        usual.into_iter().chain(operation.others.iter().copied()).map(response).chain(errors).collect()
    }
}

fn contents(generator: &mut SchemaGenerator, contents: &[Content]) -> Object {
    let media = |(media_type, shape): &Content| {
        ((*media_type).to_owned(), shape.map_or_else(|| json!({}), |shape| json!({"schema": shape(generator)})))
    };
    contents.iter().map(media).collect()
}

/// A struct's. An optional one is left out, rather than sent as null.
fn fields(generator: &mut SchemaGenerator, shape: Shape) -> Vec<Field> {
    let object = shape(generator).to_value();
    let field = |(name, schema): (&String, &Value)| Field {
        is_required: object["required"].as_array().is_some_and(|names| names.iter().any(|other| other == name)),
        name: name.clone(),
        schema: without_null(schema.clone()),
    };
    object["properties"].as_object().into_iter().flatten().map(field).collect()
}

fn without_null(mut schema: Value) -> Value {
    let Some(keywords) = schema.as_object_mut() else { return json!({}) };
    if let Some([kind, null]) = keywords.get("type").and_then(Value::as_array).map(Vec::as_slice)
        && null == "null"
    {
        keywords.insert("type".into(), kind.clone());
    }
    if let Some([Value::Object(some), none]) = keywords.get("anyOf").and_then(Value::as_array).cloned().as_deref()
        && none["type"] == "null"
    {
        keywords.remove("anyOf");
        keywords.extend(some.clone());
    }
    schema
}

/// A parameter is the same, with a name and a place.
fn header(Field { name, mut schema, is_required }: Field) -> (String, Object) {
    let description = schema.as_object_mut().and_then(|keywords| keywords.remove_entry("description"));
    let rest = [("required".to_owned(), is_required.into()), ("schema".to_owned(), schema)];
    (name, description.into_iter().chain(rest).collect())
}

fn object_of(fields: Vec<Field>) -> Value {
    let required: Value = fields.iter().filter(|field| field.is_required).map(|field| field.name.as_str()).collect();
    let properties: Object = fields.into_iter().map(|field| (field.name, field.schema)).collect();
    json!({"type": "object", "properties": properties, "required": required})
}

#[cfg(test)]
mod tests {
    use super::*;

    fn operations() -> Vec<(&'static str, Value)> {
        let document = build();
        let find =
            |(method, path): (Method, _)| (path, document["paths"][path][method.as_str().to_lowercase()].clone());
        crate::routes().into_iter().map(find).collect()
    }

    #[test]
    fn each_name_in_a_path_is_a_parameter() {
        for (path, operation) in operations() {
            let described = operation["parameters"].as_array().unwrap().iter().filter(|one| one["in"] == "path");
            assert_eq!(described.count(), path.matches('{').count(), "{path}");
        }
    }

    /// The compiler cannot see to this where a handler returns a `Response` or a `Value`.
    #[test]
    fn each_route_says_what_it_answers() {
        for (path, operation) in operations() {
            let (status, answer) = operation["responses"].as_object().unwrap().iter().next().unwrap();
            assert_eq!(status == "4XX", operation["summary"].as_str().unwrap().starts_with("Refused"), "{path}");
            let schema = &answer["content"][JSON]["schema"];
            assert!(*schema != true && schema["items"] != true, "{path}");
        }
    }
}
