//! Compiled code, of a core module or of a component.

use wasmtime::component::Component;
use wasmtime::{Engine, Module};

use super::survey::Survey;
use super::{DiskCache, first_line};

const MAGIC: &[u8] = b"\0asm";

#[derive(Clone)]
pub(super) enum Code {
    Module(Module),
    Component(Component),
}

#[derive(Clone)]
pub(super) struct Compiled {
    pub(super) code: Code,
    pub(super) survey: Survey,
}

/// Why a file cannot be run. Each message follows the file's path.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unusable {
    /// Wasmtime's own message would quote the file, which may be data.
    #[error("is not a valid WASM module: it does not start with WASM's magic number. WAT text must be compiled first")]
    NotWasm,
    #[error("is not a valid WASM module: {0}")]
    Invalid(String),
    #[error("cannot run here: {0}")]
    Unsupported(&'static str),
}

impl Compiled {
    /// `digest` is the SHA-256 of `bytes`.
    pub(super) fn new(
        engine: &Engine,
        bytes: &[u8],
        digest: [u8; 32],
        cache: Option<&DiskCache>,
    ) -> Result<Self, Unusable> {
        if !bytes.starts_with(MAGIC) {
            return Err(Unusable::NotWasm);
        }
        let survey = Survey::of(bytes).map_err(Unusable::Unsupported)?;
        if let Some(code) = cache.and_then(|cache| cache.load(engine, digest)) {
            return Ok(Self { code, survey });
        }
        let code = Code::compile(engine, bytes).map_err(|error| explain(&error))?;
        if let Some(cache) = cache {
            cache.save(digest, &code);
        }
        Ok(Self { code, survey })
    }
}

/// The validator names a feature that is turned off only in its message.
fn explain(error: &wasmtime::Error) -> Unusable {
    let message = first_line(error);
    if message.contains("legacy_exceptions") || message.contains("legacy exceptions") {
        return Unusable::Unsupported(
            "it uses the legacy form of exceptions; build it with -mllvm -wasm-use-legacy-eh=false",
        );
    }
    if message.contains("component model async") {
        return Unusable::Unsupported("it uses the async calls of WASI 0.3; build it for WASI 0.2");
    }
    Unusable::Invalid(message)
}

impl Code {
    fn compile(engine: &Engine, bytes: &[u8]) -> wasmtime::Result<Self> {
        if wasmparser::Parser::is_component(bytes) {
            Component::from_binary(engine, bytes).map(Self::Component)
        } else {
            Module::from_binary(engine, bytes).map(Self::Module)
        }
    }

    pub(super) fn engine(&self) -> &Engine {
        match self {
            Self::Module(module) => module.engine(),
            Self::Component(component) => component.engine(),
        }
    }

    pub(super) fn serialize(&self) -> wasmtime::Result<Vec<u8>> {
        match self {
            Self::Module(module) => module.serialize(),
            Self::Component(component) => component.serialize(),
        }
    }
}
