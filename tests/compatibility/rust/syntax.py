"""Writes the types, bounds and generics of rustdoc's JSON as Rust source."""

from dataclasses import dataclass, replace
from typing import Any

Json = Any

# rustdoc gives the place where an item is defined, which is often a private module. The item is looked for at its
# crate's root, or in the standard library's top module, unless it is listed here.
FOREIGN_PATHS = {
    "aws_types::sdk_config::SdkConfig": "aws_config::SdkConfig",
    "futures_core::stream::BoxStream": "futures::stream::BoxStream",
    "futures_core::stream::Stream": "futures::Stream",
    "primitive_types::U256": "ethers_core::types::U256",
    "serde_core::de::Deserialize": "serde::Deserialize",
    "serde_core::de::DeserializeOwned": "serde::de::DeserializeOwned",
    "serde_core::ser::Serialize": "serde::Serialize",
    "tokio::sync::mutex::Mutex": "tokio::sync::Mutex",
    "tokio_util::sync::cancellation_token::CancellationToken": "tokio_util::sync::CancellationToken",
}


def kind_of(value: Json) -> tuple[str, Json]:
    """rustdoc writes a variant as its name, or as an object with that one key."""
    if isinstance(value, str):
        return value, None
    [(kind, content)] = value.items()
    return kind, content


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


def turbofish(parts: list[str]) -> str:
    return f"::{angled(parts)}" if parts else ""


def where(predicates: list[str]) -> str:
    return f" where {', '.join(predicates)}" if predicates else ""


def named_parameters(generics: Json) -> list[Json]:
    """Without those that stand for an `impl Trait` argument."""
    return [one for one in generics["params"] if not one["kind"].get("type", {}).get("is_synthetic")]


def parameter_names(generics: Json) -> list[str]:
    return [parameter["name"] for parameter in named_parameters(generics)]


@dataclass(frozen=True)
class Syntax:
    definitions: dict[str, Json]
    """One crate's `paths`: where each item that it mentions is defined."""
    public_paths: dict[str, str]
    """The public path of each of our items, by the place of its definition."""
    self_type: str = "Self"
    elided_lifetime: str | None = None
    """What to write for a lifetime that the source leaves out."""

    def item(self, item_id: int) -> str:
        crate, *modules, name = self.definitions[str(item_id)]["path"]
        definition = "::".join([crate, *modules, name])
        if crate.startswith("divebell"):
            return self.public_paths[definition]
        if definition in FOREIGN_PATHS:
            return FOREIGN_PATHS[definition]
        if crate in ("alloc", "core", "std"):
            return f"std::{modules[0]}::{name}"
        return f"{crate}::{name}"

    def path(self, path: Json) -> str:
        return self.item(path["id"]) + self.arguments(path["args"])

    def lifetime(self, name: str | None) -> str:
        if name in (None, "'_"):
            return self.elided_lifetime or "'_"
        return str(name)

    def type(self, type_: Json) -> str:
        match kind_of(type_):
            case "resolved_path", path:
                return self.path(path)
            case "generic", "Self":
                return self.self_type
            case "primitive", "never":
                return "!"
            case (("generic" | "primitive"), name):
                return str(name)
            case "tuple", [only]:
                return f"({self.type(only)},)"
            case "tuple", members:
                return f"({', '.join(map(self.type, members))})"
            case "slice", element:
                return f"[{self.type(element)}]"
            case "array", array:
                return f"[{self.type(array['type'])}; {array['len']}]"
            case "borrowed_ref", reference:
                return self.reference(reference)
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", dynamic:
                traits = [self.trait(trait) for trait in dynamic["traits"]]
                lifetimes = [self.lifetime(dynamic["lifetime"])] if dynamic["lifetime"] else []
                return f"dyn {' + '.join(traits + lifetimes)}"
            case "qualified_path", path:
                return f"<{self.type(path['self_type'])} as {self.path(path['trait'])}>::{path['name']}"
        raise NotImplementedError(f"the type {type_}")

    def reference(self, reference: Json) -> str:
        lifetime = self.lifetime(reference["lifetime"])
        prefix = "&" if lifetime == "'_" else f"&{lifetime} "
        if reference["is_mutable"]:
            prefix += "mut "
        target = self.type(reference["type"])
        if target.startswith(("dyn ", "impl ")) and " + " in target:
            target = f"({target})"
        return prefix + target

    def arguments(self, arguments: Json) -> str:
        if arguments is None:
            return ""
        kind, content = kind_of(arguments)
        if kind == "angle_bracketed":
            return angled([*map(self.argument, content["args"]), *map(self.constraint, content["constraints"])])
        # A closure's elided lifetimes are its own.
        closure = replace(self, elided_lifetime=None)
        return f"({', '.join(map(closure.type, content['inputs']))}){closure.output(content['output'])}"

    def output(self, type_: Json) -> str:
        return f" -> {self.type(type_)}" if type_ else ""

    def argument(self, argument: Json) -> str:
        match kind_of(argument):
            case "lifetime", name:
                return self.lifetime(name)
            case "type", type_:
                return self.type(type_)
            case "const", constant:
                return str(constant["expr"])
        raise NotImplementedError(f"the argument {argument}")

    def constraint(self, constraint: Json) -> str:
        kind, content = kind_of(constraint["binding"])
        if kind == "equality":
            return f"{constraint['name']} = {self.type(content['type'])}"
        return f"{constraint['name']}: {self.bounds(content)}"

    def binder(self, parameters: list[Json]) -> str:
        return f"for{angled([parameter['name'] for parameter in parameters])} " if parameters else ""

    def trait(self, bound: Json) -> str:
        relaxation = "?" if bound.get("modifier") == "maybe" else ""
        return self.binder(bound["generic_params"]) + relaxation + self.path(bound["trait"])

    def bound(self, bound: Json) -> str:
        match kind_of(bound):
            case "trait_bound", trait:
                return self.trait(trait)
            case "outlives", name:
                return self.lifetime(name)
            case "use", captured:
                return f"use<{', '.join(kind_of(one)[1] for one in captured)}>"
        raise NotImplementedError(f"the bound {bound}")

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(map(self.bound, bounds))

    def parameter(self, parameter: Json) -> str:
        name = str(parameter["name"])
        kind, content = kind_of(parameter["kind"])
        if kind == "const":
            return f"const {name}: {self.type(content['type'])}"
        bounds = " + ".join(content["outlives"]) if kind == "lifetime" else self.bounds(content["bounds"])
        return f"{name}: {bounds}" if bounds else name

    def parameters(self, generics: Json) -> list[str]:
        return [self.parameter(parameter) for parameter in named_parameters(generics)]

    def predicate(self, predicate: Json) -> str:
        kind, content = kind_of(predicate)
        if kind == "lifetime_predicate":
            return f"{content['lifetime']}: {' + '.join(content['outlives'])}"
        return f"{self.binder(content['generic_params'])}{self.type(content['type'])}: {self.bounds(content['bounds'])}"

    def predicates(self, generics: Json) -> list[str]:
        return [self.predicate(predicate) for predicate in generics["where_predicates"]]
