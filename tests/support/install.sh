# Installs what the suites need: Debian's packages, and pinned Python and Node packages into the cache.

# Each package, and a file that shows it to be there.
declare -A DEBIAN_PACKAGES=(
  [busybox-static]=/usr/share/doc/busybox-static
  [ca-certificates]=/etc/ssl/certs/ca-certificates.crt
  [chromium]=/usr/bin/chromium
  [curl]=/usr/bin/curl
  [docker-compose]=/usr/bin/docker-compose
  [docker-registry]=/usr/bin/docker-registry
  [docker.io]=/usr/sbin/dockerd
  [faketime]=/usr/bin/faketime
  [fonts-liberation]=/usr/share/doc/fonts-liberation
  [gcc]=/usr/bin/gcc
  [iproute2]=/bin/ip
  [iptables]=/usr/sbin/iptables
  [jq]=/usr/bin/jq
  [openssl]=/usr/bin/openssl
  [python3-dev]=/usr/bin/python3-config
  [python3-venv]=/usr/share/doc/python3-venv
  [time]=/usr/bin/time
  [wrk]=/usr/bin/wrk
)

check_machine() {
  local tool
  [[ $(uname) == Linux && $EUID == 0 ]] ||
    die "the suites need root on Linux, to make namespaces and a Docker engine; 'cargo test' needs neither"
  for tool in cargo node npm flock unshare; do
    command -v "$tool" >/dev/null || die "$tool is missing"
  done
  printf '%s\n' v20.19.0 "$(node --version)" | sort --version-sort --check=quiet ||
    die "Node.js 20.19 or later is needed, and this is $(node --version)"
}

# For a suite's own install.sh: the named packages, where they are missing.
install_more_debian_packages() {
  local package missing=()
  for package in "$@"; do [[ -e /usr/share/doc/$package ]] || missing+=("$package"); done
  apt_install "${missing[@]}"
}

apt_install() {
  if (($# == 0)); then return; fi
  command -v apt-get >/dev/null || die "install your system's form of these Debian packages: $*"
  echo "Installing $*"
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" >/dev/null
}

install_debian_packages() {
  local package missing=()
  for package in "${!DEBIAN_PACKAGES[@]}"; do
    [[ -e ${DEBIAN_PACKAGES[$package]} ]] || missing+=("$package")
  done
  apt_install "${missing[@]}"
}

install_python_packages() {
  local folder file=${2:-tests/support/requirements/$1.txt}
  folder=$(venv "$1" "$file")
  if [[ -e $folder/installed ]]; then return; fi
  echo "Installing the Python packages of $file"
  python3 -m venv --clear "$folder"
  "$folder/bin/pip" install --quiet --no-compile --no-deps --requirement "$file"
  touch "$folder/installed"
}

# Node looks for packages upwards from a file, so a link in a folder serves everything below it.
install_node_packages() {
  local folder
  folder=$(cached node "$1/package-lock.json")
  if [[ ! -e $folder/installed ]]; then
    echo "Installing the Node packages of $1/package.json"
    mkdir -p "$folder"
    cp "$1/package.json" "$1/package-lock.json" "$folder"
    (cd "$folder" && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error)
    touch "$folder/installed"
  fi
  if [[ ! -L $1/node_modules ]]; then rm -rf "$1/node_modules"; fi
  ln --symbolic --force --no-target-directory "$folder/node_modules" "$1/node_modules"
}

install_tools() {
  local file lock
  check_machine
  mkdir -p "$CACHE"
  exec {lock}>"$CACHE/install.lock"
  flock "$lock"
  install_debian_packages
  for file in tests/support/requirements/*.txt; do install_python_packages "$(basename "$file" .txt)"; done
  while read -r file; do
    install_node_packages "$(dirname "$file")"
  done < <(find tests -name node_modules -prune -o -name package-lock.json -print)
  exec {lock}>&-
}
