# WASM programs as others' toolchains make them.
source tests/toolchains/tools.sh
export PATH=$PATH:$TOOLCHAINS/bin GOCACHE=$CACHE/go GOPATH=$WORK/go GOPROXY=off GOTOOLCHAIN=local GOFLAGS=-buildvcs=false

follow_page examples/go/README.md
expect "the Go example's summary" "$(jq --compact-output . "$WORK/reader/results/outputs/summary.json")" \
  '{"height_cm":{"count":3,"min":12.5,"max":20,"mean":16},"leaves":{"count":4,"min":3,"max":10,"mean":6}}'

node --test --test-reporter=spec tests/toolchains/*.test.mjs
