# Modules and components within their limits, the compile cache, and inputs that are uploaded before their job.
export PROBE=$WORK/probe.wasm
ASSEMBLER_PYTHON=$(venv wasm tests/wasm/requirements.txt)/bin/python
export ASSEMBLER_PYTHON
ZIG_GLOBAL_CACHE_DIR=$CACHE/zig ZIG_LOCAL_CACHE_DIR=$WORK/zig \
  python -m ziglang cc -target wasm32-wasi -Os -s -o "$PROBE" tests/jobs/support/probe.c
start_aws
node --test --test-concurrency=2 --test-reporter=spec tests/wasm/*.test.mjs
