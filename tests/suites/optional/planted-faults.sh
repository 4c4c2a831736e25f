# Builds the provider with each of two known faults, and passes only if the model of tests/owner-model finds it.
source tests/jobs/support/suite.sh
start_chain
start_docker
push_busybox
start_aws

# A copy, so that no other suite gets the faulty command. Its dependencies are built already.
mkdir "$WORK/source"
git ls-files -z --cached --others --exclude-standard | tar --create --null --files-from - | tar --extract --directory "$WORK/source"
cp --archive "$BIN/.." "$WORK/target"

# finds WHAT FILE RIGHT WRONG FINDING: puts WRONG in the place of RIGHT, and expects the model to fail with FINDING.
finds() {
  local file=$WORK/source/$2 text status=0
  text=$(cat "$ROOT/$2")
  [[ $text == *"$3"* ]] || die "$2 no longer has the code that this fault replaces: $3"
  # Else & in the replacement would stand for what it replaces.
  shopt -u patsub_replacement 2>/dev/null || true
  echo "${text/"$3"/"$4"}" >"$file"
  touch "$WORK"/source/*/src/lib.rs
  (cd "$WORK/source" && CARGO_TARGET_DIR=$WORK/target cargo_in_turn build --workspace --all-targets --locked --quiet)
  cp "$ROOT/$2" "$file"
  PATH=$WORK/target/debug:$PATH node --test --test-reporter=spec tests/owner-model/model.test.mjs >"$WORK/report" || status=$?
  ((status != 0)) || die "the model did not find that $1"
  grep --max-count 1 --extended-regexp "$5" "$WORK/report" || die "the model failed for another cause: $(tail -n 30 "$WORK/report")"
  echo "ok    the model finds that $1"
}

finds 'a followed log is not recorded' functions/src/gate/results.rs \
  'if !page.bytes.is_empty() {' 'if self.job.state.is_final() && !page.bytes.is_empty() {' 'the record differs from what was received'
finds 'a waiting job keeps the rules of its admission' shared/src/orchestrator/recheck.rs \
  'match current {' 'match current.filter(|_| false) {' "a forbidden canary|started against its owner's rules"
