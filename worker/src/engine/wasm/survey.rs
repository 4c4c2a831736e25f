//! What a module's sections tell before it is compiled.

use wasmparser::{Parser, Payload, TypeRef};

/// About what Wasmtime keeps in each instance for an import, a function, a global or an element of a table.
const BYTES_PER_ITEM: u64 = 32;
const THREADS: &str = "it uses threads (shared memory); build it without them, or run it in a container";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Survey {
    /// The most that an instance of one of its core modules takes, besides memories and tables.
    pub(super) instance_bytes: u64,
}

impl Survey {
    /// The error says what the code needs that no program gets here. Faults of form are left for the compiler to name.
    pub(super) fn of(bytes: &[u8]) -> Result<Self, &'static str> {
        let mut survey = Self::default();
        let mut items = 0;
        for payload in Parser::new(0).parse_all(bytes).map_while(Result::ok) {
            if shares_memory(&payload) {
                return Err(THREADS);
            }
            items = match payload {
                // Another module begins. Core modules do not nest.
                Payload::Version { .. } => 0,
                Payload::ImportSection(section) => items + section.into_imports().map_while(Result::ok).count() as u64,
                Payload::FunctionSection(section) => items + u64::from(section.count()),
                Payload::GlobalSection(section) => items + u64::from(section.count()),
                Payload::TagSection(section) => items + u64::from(section.count()),
                // Each element takes at least a byte.
                Payload::ElementSection(section) => items + section.range().count() as u64,
                _ => items,
            };
            survey.instance_bytes = survey.instance_bytes.max(items.saturating_mul(BYTES_PER_ITEM));
        }
        Ok(survey)
    }
}

fn shares_memory(payload: &Payload<'_>) -> bool {
    match payload {
        Payload::MemorySection(section) => {
            section.clone().into_iter().map_while(Result::ok).any(|memory| memory.shared)
        }
        Payload::ImportSection(section) => {
            let mut imports = section.clone().into_imports().map_while(Result::ok);
            imports.any(|import| matches!(import.ty, TypeRef::Memory(memory) if memory.shared))
        }
        _ => false,
    }
}
