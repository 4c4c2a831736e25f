# Runs one suite's file, as the first process of the namespaces that tests/run made for it.
set -euo pipefail
# None of the user's own settings, accounts or engines may take part.
unset "${!AWS_@}" "${!DIVEBELL_@}" "${!DOCKER_@}" {HTTP,HTTPS,ALL}_PROXY {http,https,all}_proxy

source tests/support/workspace.sh
source tests/support/processes.sh
source tests/support/docker.sh
source tests/support/chain.sh
source tests/support/aws.sh
source tests/support/divebell.sh
source tests/support/sam.sh
source tests/support/pages.sh

export AWS_EC2_METADATA_DISABLED=true AWS_CONFIG_FILE=/dev/null AWS_SHARED_CREDENTIALS_FILE=/dev/null
export XDG_CONFIG_HOME=$WORK/config DOCKER_CONFIG=$WORK/config/docker TMPDIR=$WORK/tmp CARGO_NET_OFFLINE=true
export DIVEBELL_CACHE_DIR=$WORK/cache
use_tools

ip link set lo up
# This hides the machine's own Docker and containerd sockets.
mount -t tmpfs tmpfs /run
chmod 755 "$WORK"
mkdir "$WORK/logs" "$WORK/config"
mkdir --mode=1777 "$TMPDIR"

trap stop_all EXIT
trap 'exit 130' INT TERM
# shellcheck source=/dev/null
source "$1"
