#!/bin/bash
# Starts or stops a private one-node Slurm that listens on loopback alone. It needs root, and Debian's slurmctld, slurmd, slurm-client
# and munge. Nothing outside FOLDER is touched.
#
#   tests/scripts/slurm.sh start FOLDER     then: export SLURM_CONF=FOLDER/slurm.conf
#   tests/scripts/slurm.sh stop FOLDER
set -euo pipefail
[[ $# == 2 && $1 =~ ^(start|stop)$ ]] || { echo "usage: $0 start|stop FOLDER" >&2; exit 2; }
mkdir -p "$2"
folder=$(realpath "$2")
export SLURM_CONF=$folder/slurm.conf PATH=$PATH:/usr/sbin

fail() { echo "$0: $*" >&2; exit 1; }

# A number that has since gone to another process is left alone.
is_ours() { grep -qF "$folder/" "/proc/$1/cmdline" 2>/dev/null; }

stop() {
  if [[ -f $folder/slurmctld.pid ]] && is_ours "$(<"$folder/slurmctld.pid")"; then
    timeout 20 scancel --user=root || true
    for _ in {1..50}; do
      [[ -n $(timeout 5 squeue --noheader) ]] || break
      sleep 0.2
    done
  fi

  for daemon in slurmd slurmctld munged; do
    [[ -f $folder/$daemon.pid ]] || continue
    pid=$(<"$folder/$daemon.pid")
    if is_ours "$pid"; then kill "$pid" || true; fi
    for _ in {1..100}; do is_ours "$pid" && sleep 0.1 || break; done
    if is_ours "$pid"; then kill -KILL "$pid" || true; fi
    rm -f "$folder/$daemon.pid"
  done
}

# Below the range from which the system gives out ports, and not in use.
free_port() {
  while port=$((20000 + RANDOM % 10000)); grep -qsi ":$(printf %04X "$port") " /proc/net/tcp /proc/net/tcp6 || [[ $port == "${1:-}" ]]; do :; done
  echo "$port"
}

start() {
  [[ $EUID == 0 ]] || fail "this Slurm runs as root"
  [[ $folder =~ ^[[:alnum:]/._-]+$ ]] || fail "slurm.conf cannot hold the path $folder"
  [[ ! -f $folder/slurmctld.pid ]] || fail "a Slurm was started in $folder; stop it first"

  # With NoInAddrAny the daemons listen on the address of the host's name.
  [[ $(getent ahostsv4 "$(hostname)" | head -1) == 127.* ]] || fail "the name $(hostname) does not stand for a loopback address"

  local host controller_port
  host=$(hostname -s) controller_port=$(free_port)
  mkdir -p "$folder/state" "$folder/spool"
  cat >"$SLURM_CONF" <<CONF
ClusterName=private
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$(free_port "$controller_port")
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
MessageTimeout=30
# So small that a test's study needs several arrays.
MaxArraySize=3
NodeName=node NodeHostname=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
PartitionName=main Nodes=node Default=YES
PartitionName=other Nodes=node
CONF

  trap stop EXIT
  (umask 077; head -c 128 /dev/urandom >"$folder/munge.key")
  # --force lets it use a folder that other users cannot enter.
  munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" --pid-file="$folder/munged.pid" \
    --log-file="$folder/munged.log" --seed-file="$folder/munged.seed" >>"$folder/start.log" 2>&1
  slurmctld -c -f "$SLURM_CONF" >>"$folder/start.log" 2>&1
  slurmd -N node -f "$SLURM_CONF" >>"$folder/start.log" 2>&1
  for _ in {1..120}; do
    if [[ $(sinfo --noheader --partition=main --format=%t 2>/dev/null) == idle ]]; then
      trap - EXIT
      echo "export SLURM_CONF=$SLURM_CONF"
      return
    fi
    sleep 0.5
  done
  fail "the node did not come up: $(tail -n 5 "$folder"/*.log)"
}

"$1"
