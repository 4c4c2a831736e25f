# Containers on Docker as root, for a user who is not root but may use it.
source tests/support/engines.sh
add_engine_user
start_docker
chown "$ENGINE_UID" "$WORK/docker.sock"
test_programs
