# Records a new release. Nothing here runs unless RECORD_RELEASE is set.

# start_recording COMMIT: records the Rust API, and has the Node tests record the rest into RECORDING.
start_recording() {
  local commit version crate
  commit=$(git rev-parse --verify "$1^{commit}")
  git diff --quiet "$commit" -- Cargo.toml Cargo.lock cli functions shared worker docs/settings.md ||
    die "the code of this checkout is not that of $1"
  version=$(divebell --version | cut -d' ' -f2)
  export RECORDING=$ROOT/tests/compatibility/releases/$version
  export RECORDING_NOTE="Recorded from release $version by 'RECORD_RELEASE=${commit:0:7} tests/run compatibility'. Never edit it or record it again."
  [[ ! -e $RECORDING ]] || die "release $version is recorded already"

  mkdir -p "$RECORDING"
  echo "$commit" >"$RECORDING/commit"
  for crate in shared functions worker; do describe_crate "$crate" "$version"; done
  python -B "$RUST/record_api.py" "$RECORDING_NOTE" "$WORK"/rustdoc/divebell_{shared,functions,worker}.json >"$RECORDING/public_api.rs"
}

# describe_crate FOLDER VERSION: rustdoc's JSON is unstable. Given to cargo, the variable would rebuild dependencies.
describe_crate() {
  RUSTC_BOOTSTRAP=1 CARGO_PKG_VERSION=$2 CARGO_PKG_LICENSE='' \
    rustdoc --edition 2024 "${LIBRARIES[@]}" --crate-name "divebell_$1" --cfg 'feature="embedded"' --cap-lints allow \
    -Zunstable-options --output-format json --out-dir "$WORK/rustdoc" "$1/src/lib.rs"
}
