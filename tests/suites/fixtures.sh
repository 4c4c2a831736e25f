# What each release stored still opens. With RECORD_FIXTURE=VERSION, this version's is added first.
start_aws
if [[ -n ${RECORD_FIXTURE:-} ]]; then
  FIXTURE=tests/fixtures/$RECORD_FIXTURE node tests/fixtures/record.mjs
  start_docker && push_busybox && start_chain
  FIXTURE=tests/fixtures/$RECORD_FIXTURE node tests/fixtures/record-ocean.mjs
  unset NETWORK_URL AQUARIUS_URL
fi

# The clock is put back, since results and tokens expire.
for stamp in tests/fixtures/*/recorded-at; do
  FIXTURE=${stamp%/*} faketime -m --exclude-monotonic -f "-$(($(date +%s) - $(<"$stamp")))" node tests/fixtures/open.mjs
done
