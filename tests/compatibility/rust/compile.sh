# Compiles Rust against the workspace's libraries. It calls rustc itself: cargo would resolve features anew and build
# the dependencies again, and would replace the `divebell` that other suites are running.

RUST=$ROOT/tests/compatibility/rust

# Sets LIBRARIES to rustc's options. The build is the one that tests/run has made, so cargo only lists its files.
find_libraries() {
  cargo metadata --locked --format-version 1 >"$WORK/metadata.json"
  cargo_in_turn build --workspace --all-targets --locked --quiet --message-format json >"$WORK/build.json"
  python "$RUST/libraries.py" "$WORK/metadata.json" "$WORK/build.json" >"$WORK/libraries"
  mapfile -t LIBRARIES <"$WORK/libraries"
}

compile() { rustc --edition 2024 "${LIBRARIES[@]}" "$@"; }

type_check() { compile --crate-type lib --emit metadata --out-dir "$WORK" "$@"; }

check_public_api() {
  type_check "$RELEASE/public_api.rs"
  echo "ok    the crates have the public items of ${RELEASE##*/}"
}

# The release's `cli` crate on today's libraries, as $RELEASE_BUILD/divebell. Its starter job links to the examples.
build_released_command() {
  local version=${RELEASE##*/} commit
  commit=$(<"$RELEASE/commit")
  git cat-file -e "$commit^{commit}" ||
    die "this checkout lacks $commit, which is release $version; in a shallow clone, run 'git fetch --unshallow'"
  mkdir "$RELEASE_BUILD"
  git archive "$commit" cli examples | tar --extract --directory "$RELEASE_BUILD"
  CARGO_PKG_NAME=divebell CARGO_PKG_VERSION=$version \
    compile --crate-name divebell --cap-lints allow -o "$RELEASE_BUILD/divebell" "$RELEASE_BUILD/cli/src/main.rs"
  echo "ok    the command of $version builds on today's libraries"
}

check_defaults() {
  compile --test -o "$WORK/defaults" "$RUST/defaults.rs"
  "$WORK/defaults"
}

# Puts planted.rs in the place of divebell-worker. Its changes must be found, and its re-exports must pass.
check_that_a_changed_api_fails() {
  local api=tests/compatibility/releases/0.1.0/public_api.rs found
  local LIBRARIES=("${LIBRARIES[@]/#--extern=divebell_worker=/--extern=original=}")
  type_check "$RUST/planted.rs"
  LIBRARIES+=("--extern=divebell_worker=$WORK/libplanted.rmeta")
  if type_check --error-format short "$api" 2>"$WORK/errors"; then die 'a changed API compiled'; fi
  found=$(grep --only-matching 'error\[E[0-9]*\]' "$WORK/errors" | sort --unique | xargs)
  expect 'each planted change of the API is found' "$found" "$(grep --only-matching 'error\[E[0-9]*\]' "$RUST/planted.rs" | sort | xargs)"
}
