# The benchmark. Start it with tests/bench/run, which makes the release build.
RELEASE=${BENCH_BINARIES:-${BIN%/debug}/release}
[[ -x $RELEASE/divebell ]] || die "there is no release build; use tests/bench/run"
PATH=$RELEASE:$PATH
export FUNCTIONS=${BENCH_FUNCTIONS:-${BIN%/debug}/lambda}
RIE=$(echo "$(venv sam)"/lib/python*/site-packages/samcli/local/rapid/aws-lambda-rie-"$(uname --machine)")
export RIE

echo "$(nproc) cores of$(grep --max-count 1 'model name' /proc/cpuinfo | cut -d: -f2)"
read -ra parts <<<"${BENCH_PARTS:-api jobs cpython throughput growth aws}"
# In a subshell, so that one part's settings do not reach the next.
measure() (
  trap stop_all EXIT
  case $1 in
    api) start_chain ;;
    jobs) start_docker && push_busybox ;;
    cpython) source tests/toolchains/tools.sh ;;
    aws) start_aws ;;
  esac
  node "tests/bench/$1.mjs"
)
for part in "${parts[@]}"; do measure "$part"; done
