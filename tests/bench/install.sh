# CPython and the wasmtime command, for the part that compares with them.
source tests/toolchains/install.sh
