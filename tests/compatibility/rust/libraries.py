"""Prints rustc's options for using the libraries that cargo has built for the workspace, one a line.

Usage: libraries.py CARGO_METADATA CARGO_BUILD_MESSAGES
"""

import json
import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

Json = Any


def direct_dependencies(metadata: Json) -> dict[str, str]:
    """The id of each package that a member of the workspace uses, by the crate's name."""
    members = [node for node in metadata["resolve"]["nodes"] if node["id"] in metadata["workspace_members"]]
    return {dependency["name"]: dependency["pkg"] for member in members for dependency in member["deps"]}


def built_libraries(messages: list[Json]) -> dict[str, list[Path]]:
    """By package id. One that a macro or a build script also uses may have been built twice."""
    libraries: dict[str, list[Path]] = defaultdict(list)
    for message in messages:
        if message["reason"] == "compiler-artifact":
            files = map(Path, message["filenames"])
            libraries[message["package_id"]] += [file for file in files if file.suffix in (".rlib", ".so")]
    return libraries


def crates_linked_by(library: Path) -> set[str]:
    """Has `NAME-HASH` for each. The variable allows an unstable option, and cargo never sees it."""
    environment = {**os.environ, "RUSTC_BOOTSTRAP": "1"}
    return set(subprocess.check_output(["rustc", "-Zls=root", library], env=environment, text=True).split())


def main() -> None:
    metadata = json.loads(Path(sys.argv[1]).read_text())
    messages = [json.loads(line) for line in Path(sys.argv[2]).read_text().splitlines()]
    libraries = built_libraries(messages)
    ours = [library for member in metadata["workspace_members"] for library in libraries[member]]
    linked = set().union(*map(crates_linked_by, ours))

    print(f"-Ldependency={metadata['target_directory']}/debug/deps")
    for message in messages:
        for path in message.get("linked_paths", []):
            print(f"-L{path}")
    for name, package in sorted(direct_dependencies(metadata).items()):
        # An optional dependency may not have been built. Of two builds, only one has the types that our crates use.
        if libraries[package]:
            library = max(libraries[package], key=lambda file: file.stem.removeprefix("lib") in linked)
            print(f"--extern={name}={library}")


if __name__ == "__main__":
    main()
