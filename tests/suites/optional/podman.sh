# Containers on Podman: as root, and then rootless.
source tests/support/engines.sh
start_podman
test_programs
stop podman

rm -r "$WORK/busybox" "$WORK/tmp/cache"
add_engine_user
start_podman
ENGINE_LIMITS=none test_programs
