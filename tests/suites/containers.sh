# Containers on Docker as root: ordinary programs, registries and logins, and engines that are not as they should be.
start_docker
push_busybox
node --test --test-concurrency=3 --test-reporter=spec tests/containers/*.test.mjs
# This one restarts the engine, so it runs alone.
node --test --test-reporter=spec tests/containers/restart.mjs
