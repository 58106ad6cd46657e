#!/usr/bin/env bash
# Starts a one-node Slurm of its own on loopback, runs this folder's tests against it, and stops it.
# It needs root and build/stiles. Arguments go to pytest.
set -euo pipefail
root=$(dirname "$(readlink -f "$0")")/../..
if ((EUID != 0)); then exec sudo "$0" "$@"; fi
# shellcheck source=scripts/build.sh
source "$root/scripts/build.sh"
install_packages slurm-wlm munge python3-pytest python3-numpy

# Slurm can listen either on all addresses or on that of the host's name.
host=$(hostname -s)
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 {print $1}')
if [[ $address != 127.* ]]; then
  echo "$(hostname) resolves to '$address'. Map it to a loopback address in /etc/hosts." >&2
  exit 1
fi

work=$(mktemp -d)
chmod 755 "$work"
export SLURM_CONF=$work/slurm.conf
daemons=()
stop_cluster() {
  local status=$?
  if ((status != 0)); then tail -n 15 "$work"/*.log || true; fi
  if ((${#daemons[@]})); then
    timeout 10 scancel --user=root || true
    kill "${daemons[@]}" || true
  fi
  wait
  rm -rf "$work"
}
trap stop_cluster EXIT

read -r controller_port node_port < <(/usr/bin/python3 -c '
import socket
servers = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(server.getsockname()[1] for server in servers))')

mkdir "$work/state" "$work/spool"
cat >"$SLURM_CONF" <<END
ClusterName=stiles
SlurmctldHost=$host($address)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MailProg=/bin/true
NodeName=$host NodeAddr=$address CPUs=2
PartitionName=short Nodes=$host Default=YES State=UP
END

mungekey --create --keyfile="$work/munge.key"
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" >"$work/munge.log" 2>&1 &
daemons+=($!)
sleep 1
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D >"$work/slurmd.log" 2>&1 &
daemons+=($!)
deadline=$((SECONDS + 30))
until [[ $(sinfo --noheader --format=%t) == idle ]]; do
  if ((SECONDS > deadline)); then
    echo "Slurm did not start." >&2
    exit 1
  fi
  sleep 1
done

PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 -m pytest -p no:cacheprovider "$root/tests/slurm" "$@"
