# Containers on rootless Docker, for the user who runs it.
source tests/support/engines.sh
add_engine_user
start_rootless_docker
ENGINE_LIMITS=none test_programs
