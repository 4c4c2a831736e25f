# Thousands of mixed jobs on three workers, while calls to every service fail, processes are killed and Docker stops.
# It takes the release build if tests/bench/run has made one.
if [[ -x ${BENCH_BINARIES:=${BIN%/debug}/release}/divebell ]]; then PATH=$BENCH_BINARIES:$PATH; fi
source tests/jobs/support/suite.sh
start_chain
run_node_tests tests/soak
