"""Prints Rust that compiles only while a release's public items keep their paths and types.

Usage: record_api.py NOTE RUSTDOC_JSON...
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from syntax import Json, Syntax, angled, kind_of, parameter_names, turbofish, where

NO_GENERICS: Json = {"params": [], "where_predicates": []}
# The first three are unstable, and `Drop` promises nothing. The last two follow private fields, and nobody chose them.
UNPINNED_TRAITS = {"Freeze", "StructuralPartialEq", "UnsafeUnpin", "Drop", "RefUnwindSafe", "UnwindSafe"}
# rustdoc does not say whether a future is `Send`. Those of the functions in this module are not.
NOT_SEND = "divebell_functions::lambda::"
PRELUDE = """#![allow(warnings)]

fn is_send(_: impl Send) {}
"""


def lifetimes_first(parameters: list[str]) -> list[str]:
    return sorted(parameters, key=lambda parameter: not parameter.startswith("'"))


def block(title: str, lines: list[str]) -> str:
    """A scope of its own, so that the names in it cannot clash."""
    return "\n".join([f"\n// {title}", "const _: () = {", *(f"    {line}" for line in lines), "};"])


class Crate:
    def __init__(self, file: Path, public_paths: dict[str, str]) -> None:
        document = json.loads(file.read_text())
        self.index: dict[str, Json] = document["index"]
        self.syntax = Syntax(document["paths"], public_paths)
        root = self.item(document["root"])
        self.name = root["name"]
        self.exports = sorted(self.walk(root, self.name), key=lambda export: export[0])
        for path, item in self.exports:
            if "use" not in item["inner"]:
                public_paths.setdefault("::".join(document["paths"][str(item["id"])]["path"]), path)

    def item(self, item_id: int) -> Json:
        return self.index[str(item_id)]

    def walk(self, module: Json, path: str) -> Iterator[tuple[str, Json]]:
        """Each public path below a module, with its item."""
        for item in map(self.item, module["inner"]["module"]["items"]):
            name = item["name"]
            if use := item["inner"].get("use"):
                name = use["name"]
                # The index lacks another crate's item, so the `use` itself stands for it.
                item = self.index.get(str(use["id"]), item)
                if use["is_glob"]:
                    yield from self.walk(item, path)
                    continue
            yield f"{path}::{name}", item
            if "module" in item["inner"]:
                yield from self.walk(item, f"{path}::{name}")

    def source(self) -> Iterator[str]:
        for path, item in self.exports:
            yield block(path, [f"use {path} as _;", *self.checks(path, item)])
        yield block(f"The trait implementations of {self.name}", list(self.implementations()))

    def checks(self, path: str, item: Json) -> Iterator[str]:
        match kind_of(item["inner"]):
            case "module", _:
                pass
            case "use", use:
                yield f"fn same(value: {path}) -> {self.syntax.item(use['id'])} {{ value }}"
            case "struct", struct:
                yield from self.struct(path, struct)
                yield from self.members(struct)
            case "enum", enum:
                yield from self.enum(path, enum)
                yield from self.members(enum)
            case "trait", trait:
                yield from self.trait(path, trait)
            case "function", _:
                yield from self.call(self.syntax, path, item, NO_GENERICS)
            case "type_alias", alias:
                names = angled(parameter_names(alias["generics"]))
                yield f"fn alias{names}(value: {path}{names}) -> {self.syntax.type(alias['type'])} {{ value }}"
            case "constant", constant:
                yield from self.constant(self.syntax, path, constant["type"], constant["const"]["expr"])
            case "static", static:
                yield f"fn read() -> &'static {self.syntax.type(static['type'])} {{ &{path} }}"
            case kind, _:
                raise NotImplementedError(f"{path} is a {kind}")

    def constant(self, syntax: Syntax, path: str, type_: Json, expression: str) -> Iterator[str]:
        yield f"const _: {syntax.type(type_)} = {path};"
        # A text is a name that others rely on. A number is a limit or a version, which may rise.
        if expression.startswith('"'):
            yield f"const _: () = assert!(matches!({path}.as_bytes(), b{expression}));"

    def fields(self, kind: Json) -> tuple[dict[str, str], bool]:
        """The public fields' types by name, and whether there are no others."""
        match kind_of(kind):
            case _, None:
                ids, is_complete = [], True
            case "tuple", members:
                ids, is_complete = [member for member in members if member is not None], None not in members
            case _, named:
                ids, is_complete = named["fields"], not named["has_stripped_fields"]
        fields = {item["name"]: self.syntax.type(item["inner"]["struct_field"]) for item in map(self.item, ids)}
        return fields, is_complete

    def construct(self, name: str, path: str, kind: Json, type_: str, generics: Json) -> str:
        fields, _ = self.fields(kind)
        inputs = ", ".join(f"_{field}: {field_type}" for field, field_type in fields.items())
        match kind_of(kind):
            case _, None:
                value = path
            case "tuple", _:
                value = f"{path}({', '.join(f'_{field}' for field in fields)})"
            case _:
                value = f"{path} {{ {', '.join(f'{field}: _{field}' for field in fields)} }}"
        return f"fn {name}{angled(self.syntax.parameters(generics))}({inputs}) -> {type_} {{ {value} }}"

    def struct(self, path: str, struct: Json) -> Iterator[str]:
        type_ = path + angled(parameter_names(struct["generics"]))
        fields, is_complete = self.fields(struct["kind"])
        if is_complete:
            yield self.construct("build", path, struct["kind"], type_, struct["generics"])
            return
        parameters = angled(self.syntax.parameters(struct["generics"]))
        for name, field_type in fields.items():
            # A reference would be coerced, and so hide a change of type.
            yield f"fn field_{name}{parameters}(value: {type_}) -> *const {field_type} {{ &raw const value.{name} }}"

    def enum(self, path: str, enum: Json) -> Iterator[str]:
        type_ = path + angled(parameter_names(enum["generics"]))
        patterns = []
        for variant in map(self.item, enum["variants"]):
            name = variant["name"]
            kind = variant["inner"]["variant"]["kind"]
            yield self.construct(f"build_{name}", f"{path}::{name}", kind, type_, enum["generics"])
            patterns.append(f"{name} {{ .. }}")
        parameters = angled(self.syntax.parameters(enum["generics"]))
        body = f"use {path}::*; match value {{ {' | '.join(patterns)} => {{}} }}"
        yield f"fn each{parameters}(value: {type_}) {{ {body} }}"

    def members(self, type_: Json) -> Iterator[str]:
        """A type's own methods and constants."""
        for implementation in (self.item(one)["inner"]["impl"] for one in type_["impls"]):
            if implementation["trait"]:
                continue
            syntax = replace(self.syntax, self_type=self.syntax.type(implementation["for"]))
            for item in map(self.item, implementation["items"]):
                path = f"<{syntax.self_type}>::{item['name']}"
                if constant := item["inner"].get("assoc_const"):
                    yield from self.constant(syntax, path, constant["type"], constant["value"])
                else:
                    yield from self.call(syntax, path, item, implementation["generics"])

    def call(self, syntax: Syntax, path: str, item: Json, outer: Json) -> Iterator[str]:
        """A function with the released signature, which passes its arguments on."""
        function = item["inner"]["function"]
        generics = function["generics"]
        parameters = syntax.parameters(outer) + syntax.parameters(generics)
        types = [syntax.type(type_) for _, type_ in function["sig"]["inputs"]]
        output = syntax.output(function["sig"]["output"])
        if borrows_self(function):
            # Only a method's result borrows from its first argument without saying so.
            borrowing = replace(syntax, elided_lifetime="'this")
            parameters.append("'this")
            types[0] = borrowing.type(function["sig"]["inputs"][0][1])
            output = borrowing.output(function["sig"]["output"])

        inputs = ", ".join(f"a{index}: {type_}" for index, type_ in enumerate(types))
        head = f"{item['name']}{angled(lifetimes_first(parameters))}({inputs})"
        clause = where(syntax.predicates(outer) + syntax.predicates(generics))
        explicit = [name for name in parameter_names(generics) if not name.startswith("'")]
        call = f"{path}{turbofish(explicit)}({', '.join(f'a{index}' for index in range(len(types)))})"
        if not function["header"]["is_async"]:
            qualifier = "const " if function["header"]["is_const"] else ""
            yield f"{qualifier}fn call_{head}{output}{clause} {{ {call} }}"
            return
        yield f"async fn call_{head}{output}{clause} {{ {call}.await }}"
        # Whether a generic function's future can be spawned depends on its caller's types.
        is_generic = any("type" in parameter["kind"] for parameter in outer["params"] + generics["params"])
        if not is_generic and not path.startswith(NOT_SEND):
            yield f"fn spawn_{head}{clause} {{ is_send({call}) }}"

    def trait(self, path: str, trait: Json) -> Iterator[str]:
        methods = [self.item(one) for one in trait["items"]]
        required = [method for method in methods if not method["inner"]["function"]["has_body"]]
        yield "struct Implementor;"
        yield f"impl {path} for Implementor {{"
        yield from (f"    {self.declaration(method)} {{ loop {{}} }}" for method in required)
        yield "}"
        if trait["is_dyn_compatible"]:
            yield f"fn object(_: &dyn {path}) {{}}"
        if trait["bounds"]:
            yield f"fn supertraits(value: impl {path}) -> impl {self.syntax.bounds(trait['bounds'])} {{ value }}"
        syntax = replace(self.syntax, self_type="Implementor")
        for method in methods:
            yield from self.call(syntax, f"<Implementor as {path}>::{method['name']}", method, NO_GENERICS)

    def declaration(self, method: Json) -> str:
        function = method["inner"]["function"]
        inputs = ", ".join(f"{name}: {self.syntax.type(type_)}" for name, type_ in function["sig"]["inputs"])
        parameters = angled(self.syntax.parameters(function["generics"]))
        clause = where(self.syntax.predicates(function["generics"]))
        return f"fn {method['name']}{parameters}({inputs}){self.syntax.output(function['sig']['output'])}{clause}"

    def implementations(self) -> Iterator[str]:
        """Those that share their type and their generics share a line."""
        outside = replace(self.syntax, elided_lifetime="'any")
        groups = defaultdict(set)
        for implementation in filter(self.is_pinned, (item["inner"].get("impl") for item in self.index.values())):
            generics = implementation["generics"]
            type_ = outside.type(implementation["for"])
            syntax = replace(outside, self_type=type_)
            bound = self.implemented_bound(syntax, implementation)
            parameters = syntax.parameters(generics)
            names = parameter_names(generics)
            if "'any" in type_ + bound:
                parameters.insert(0, "'any")
                names.insert(0, "'any")
            groups[type_, angled(parameters), where(syntax.predicates(generics)), turbofish(names)].add(bound)
        for (type_, declared, clause, passed), bounds in sorted(groups.items()):
            needed = f"{clause}," if clause else " where"
            needs = f"fn needs{declared}(){needed} {type_}: {' + '.join(sorted(bounds))} {{}}"
            yield f"{{ {needs} fn has{declared}(){clause} {{ needs{passed}() }} }}"

    def is_pinned(self, implementation: Json) -> bool:
        if not implementation or not implementation["trait"]:
            return False
        if implementation["is_negative"] or implementation["blanket_impl"]:
            return False
        return self.syntax.item(implementation["trait"]["id"]).split("::")[-1] not in UNPINNED_TRAITS

    def implemented_bound(self, syntax: Syntax, implementation: Json) -> str:
        """The trait, with its arguments and its associated types."""
        trait = implementation["trait"]
        given = trait["args"]["angle_bracketed"]["args"] if trait["args"] else []
        arguments = [syntax.argument(argument) for argument in given]
        for item in map(self.item, implementation["items"]):
            if associated := item["inner"].get("assoc_type"):
                arguments.append(f"{item['name']} = {syntax.type(associated['type'])}")
        return syntax.item(trait["id"]) + angled(arguments)


def borrows_self(function: Json) -> bool:
    match function["sig"]["inputs"]:
        case [["self", {"borrowed_ref": {"lifetime": None}}], *_]:
            return True
    return False


def main() -> None:
    note, *files = sys.argv[1:]
    public_paths: dict[str, str] = {}
    crates = [Crate(Path(file), public_paths) for file in files]
    print(f"// {note}\n{PRELUDE}", end="")
    for crate in crates:
        print(*crate.source(), sep="\n")


if __name__ == "__main__":
    main()
