# Programs that nobody here wrote, from Debian and PyPI, in real containers at the default limits.
source tests/programs/folders.sh
export PROGRAMS_IMAGE=programs:1

start_docker
# A plain image: it names no user, working directory or variable.
packages=./usr/local/lib/python3.11/dist-packages
tar --create --exclude "$packages" --transform "s|^${PYTHON_FILES##*/}|$packages|" \
  --directory "$DEBIAN_FILES" . --directory "$CACHE" "${PYTHON_FILES##*/}" |
  docker import - "$PROGRAMS_IMAGE" >/dev/null

node --test --test-reporter=spec tests/programs/*.test.mjs
