# The owner's promise: one way out, approvals, revocation, the record, and doors that cannot be played against each other.
source tests/jobs/support/suite.sh
ANVIL=$(echo "$ROOT"/tests/node_modules/@foundry-rs/anvil-linux-*/bin/anvil)
export ANVIL
start_chain
run_node_tests tests/owner-control
