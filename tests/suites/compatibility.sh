# What was written against a release still works. With RECORD_RELEASE=COMMIT, that release is recorded first.
source tests/compatibility/rust/compile.sh
source tests/compatibility/record.sh

find_libraries
if [[ -n ${RECORD_RELEASE:-} ]]; then start_recording "$RECORD_RELEASE"; fi

for file in tests/compatibility/releases/*/commit; do
  export RELEASE=$ROOT/${file%/commit}
  export RELEASE_BUILD=$WORK/${RELEASE##*/}
  check_public_api
  build_released_command
  node --test --test-concurrency=2 --test-reporter=spec tests/compatibility/*.test.mjs
done

check_defaults
check_that_a_changed_api_fails
