# libFuzzer on each parser, for FUZZ_SECONDS. What it finds is kept in tests/fuzz/inputs, where `cargo test` reads it.
RUSTC_WORKSPACE_WRAPPER=$ROOT/tests/fuzz/with-coverage cargo_in_turn build --workspace --locked --quiet \
  --bin divebell-test-fuzz --features divebell-tests/fuzz

read -ra parsers <<<"${FUZZ_PARSERS:-$(basename --multiple tests/fuzz/inputs/* | xargs)}"
found=()
for parser in "${parsers[@]}"; do
  mkdir "$WORK/$parser"
  FUZZ_PARSER=$parser divebell-test-fuzz -seed=8996 -max_total_time="${FUZZ_SECONDS:-180}" -max_len=4096 -timeout=10 \
    -rss_limit_mb=1024 -artifact_prefix="tests/fuzz/inputs/$parser/refused-" "$WORK/$parser" "tests/fuzz/inputs/$parser" \
    2>"$WORK/logs/$parser.log" || found+=("$parser")
  echo "$parser: $(grep --extended-regexp '^#[0-9]+.DONE' "$WORK/logs/$parser.log" || grep --after-context 3 --extended-regexp 'panicked|ERROR' "$WORK/logs/$parser.log")"
done
expect 'no parser failed' "${found[*]}" ''
