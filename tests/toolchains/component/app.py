"""Runs its argument as Python. componentize-py makes a WASI 0.2 command of it, with the modules imported here."""

import encodings.idna  # noqa: F401
import json
import socket
import sys

from wit_world import exports


class Run(exports.Run):
    def run(self) -> None:
        exec(sys.argv[1], {"json": json, "socket": socket})
        sys.stdout.flush()
