# Fills the cache with the files of the suite's image: Debian with its R and Python, and packages from PyPI.
# It needs the network, so tests/run sources it before it enters the suite's namespaces.

source tests/programs/folders.sh

install_debian_files() {
  if [[ -e $DEBIAN_FILES.installed ]]; then return; fi
  echo 'Installing the Debian packages of tests/programs/debian.txt'
  command -v debootstrap >/dev/null || apt-get install -qq --no-install-recommends debootstrap >/dev/null
  rm -rf --one-file-system "$DEBIAN_FILES"
  # It mounts /proc and /sys in the folder, and with a namespace they go even if it is killed.
  unshare --mount debootstrap --variant=minbase \
    --include="$(grep --invert-match '^#' "$ROOT/tests/programs/debian.txt" | paste --serial --delimiters=,)" \
    bookworm "$DEBIAN_FILES" >/dev/null
  rm -r "$DEBIAN_FILES"/var/cache/apt "$DEBIAN_FILES"/usr/share/{doc,locale,man}
  touch "$DEBIAN_FILES.installed"
}

install_python_files() {
  if [[ -e $PYTHON_FILES.installed ]]; then return; fi
  echo 'Installing the Python packages of tests/programs/requirements.txt'
  rm -rf "$PYTHON_FILES"
  # For the image's Python, which need not be this machine's.
  "$(venv tools)/bin/pip" install --quiet --no-compile --no-deps --only-binary :all: --python-version 3.11 \
    --target "$PYTHON_FILES" --requirement "$ROOT/tests/programs/requirements.txt"
  touch "$PYTHON_FILES.installed"
}

install_debian_files
install_python_files
