# Engines other than Docker as root. Each sets DOCKER_HOST, and has no registry and no network.

AS_ENGINE_USER=()

# A made-up user with subordinate ids, who exists only in the suite's mount namespace.
add_engine_user() {
  local file
  export ENGINE_HOME=$WORK/home ENGINE_UID=1500
  # The build may be in a folder that is closed to that user.
  install "$BIN/divebell" "$WORK/divebell"
  install --directory --owner "$ENGINE_UID" --group "$ENGINE_UID" --mode 700 "$ENGINE_HOME" "/run/user/$ENGINE_UID"
  mkdir "$WORK/etc" "$WORK/etc-work"
  mount -t overlay overlay -o "lowerdir=/etc,upperdir=$WORK/etc,workdir=$WORK/etc-work" /etc
  sed --in-place "/^[^:]*:x:$ENGINE_UID:/d" /etc/passwd /etc/group
  echo "tester:x:$ENGINE_UID:$ENGINE_UID::$ENGINE_HOME:/bin/sh" >>/etc/passwd
  echo "tester:x:$ENGINE_UID:" >>/etc/group
  for file in /etc/subuid /etc/subgid; do echo tester:200000:65536 >"$file"; done
  AS_ENGINE_USER=(setpriv --reuid "$ENGINE_UID" --regid "$ENGINE_UID" --clear-groups
    env --chdir "$ENGINE_HOME" --ignore-environment PATH=/usr/sbin:/usr/bin:/sbin:/bin USER=tester HOME="$ENGINE_HOME"
    XDG_RUNTIME_DIR="/run/user/$ENGINE_UID")
}

# A rootless engine has cgroups only where systemd delegates them, and nothing does that inside a suite.
start_rootless_docker() {
  export DOCKER_HOST=unix://$ENGINE_HOME/docker.sock
  # Debian 12's rootlesskit has no network driver that only isolates, hence `unshare`.
  spawn docker "${AS_ENGINE_USER[@]}" rootlesskit --copy-up=/etc --copy-up=/run --propagation=rslave \
    unshare --net dockerd --rootless --host "$DOCKER_HOST" --bridge none --iptables=false --log-level warn \
    --shutdown-timeout 1
  wait_for docker docker version
}

# It is rootless after `add_engine_user`.
start_podman() {
  local folder=${ENGINE_HOME:-$WORK}/podman
  export DOCKER_HOST=unix://$folder.sock
  # Podman keeps its locks here.
  mount -t tmpfs tmpfs /dev/shm
  spawn podman "${AS_ENGINE_USER[@]}" podman --root "$folder" --runtime runc --cgroup-manager cgroupfs --events-backend file \
    --storage-driver overlay system service --time 0 "$DOCKER_HOST"
  wait_for podman docker version
}

test_programs() {
  add_busybox "$WORK/busybox"
  node --test --test-reporter=spec tests/containers/programs.test.mjs
}
