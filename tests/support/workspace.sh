# Where things are. Sourced from the root of the checkout.

export ROOT=$PWD
export CACHE=${TESTS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/divebell}
if [[ -z ${CARGO_TARGET_DIR:-} && ! -d target ]]; then export CARGO_TARGET_DIR=$CACHE/target; fi
BIN=$(realpath --canonicalize-missing "${CARGO_TARGET_DIR:-target}")/debug
export BIN
export AWS_EC2_METADATA_DISABLED=true SAM_CLI_TELEMETRY=0

die() {
  echo "error: $*" >&2
  exit 1
}

# Named after what is in it, so that checkouts with different pins can share the cache.
cached() { echo "$CACHE/$1-$(sha256sum <"$2" | cut -c1-12)"; }

# The folder of the virtual environment that tests/support/requirements/NAME.txt describes, or the file after NAME.
venv() { cached "python-$1" "$ROOT/${2:-tests/support/requirements/$1.txt}"; }

# Checkouts that share a small machine build one at a time if TESTS_CARGO_LOCK names a file.
cargo_in_turn() {
  if [[ -n ${TESTS_CARGO_LOCK:-} ]]; then flock "$TESTS_CARGO_LOCK" cargo "$@"; else cargo "$@"; fi
}

# Always the whole workspace: another selection changes features, and so builds every dependency again.
cargo_test() {
  cargo_in_turn test --workspace --quiet --no-run "$@"
  cargo test --workspace --no-fail-fast "$@"
}

use_tools() { PATH=$BIN:$(venv tools)/bin:$ROOT/tests/node_modules/.bin:$ROOT/tests/console/node_modules/.bin:$PATH:/usr/sbin; }
