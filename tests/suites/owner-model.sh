# Owners, analysts and strangers act at random through all four doors, and are held to a model of what may leave.
source tests/jobs/support/suite.sh
start_chain
run_node_tests tests/owner-model
