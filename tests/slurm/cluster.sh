# shellcheck shell=bash
# A real Slurm that lives in one folder. start_cluster gives it one node of two cores, on loopback.
# tests/several_hosts starts the controller alone, and brings nodes of its own.

daemons=()

# The daemons listen where the host's name leads. If that is not loopback, this script starts again
# as "localhost", a name that only it and its children see.
ensure_loopback_name() {
  address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
  if [[ $address == 127.* ]]; then return; fi
  if [[ $(hostname) == localhost ]]; then
    echo "localhost does not resolve to a loopback address; mend /etc/hosts" >&2
    exit 1
  fi
  exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$@"
}

# write_configuration FOLDER ADDRESS NODES...: NODES are the lines that describe them.
write_configuration() {
  local folder=$1
  choose_port
  cat >"$SLURM_CONF" <<END
ClusterName=groundwire
SlurmctldHost=$(hostname -s)($2)
SlurmctldPort=${port:?}
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$munge_folder/munge.sock
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
MpiDefault=none
MailProg=/bin/true
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool/%n
SlurmctldLogFile=$folder/controller.log
SlurmdLogFile=$folder/steps-%n.log
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd-%n.pid
NodeName=DEFAULT Sockets=1 CoresPerSocket=2 ThreadsPerCore=1 RealMemory=8000
$(printf '%s\n' "${@:3}")
PartitionName=unused Nodes=ALL Default=YES State=DOWN
PartitionName=test Nodes=ALL State=UP
PartitionName=whole Nodes=ALL State=UP OverSubscribe=EXCLUSIVE
END
  echo CgroupPlugin=cgroup/v1 >"$folder/cgroup.conf"
}

start_daemon() {
  local folder=$1
  shift
  "$@" >"$folder/$1.log" 2>&1 </dev/null &
  daemons=("$!" "${daemons[@]}")
}

nodes_are_idle() { [[ $(sinfo -h -p test -o %t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(timeout 5 squeue -h 2>/dev/null) ]]; }
# steps_have_ended [JOB [LOST_NODE]]: on each of its nodes a step has a socket NODE_JOB.STEP, and under
# PMIx a folder pmix.JOB.STEP. A restarted job numbers its steps anew, and cannot launch beside those.
steps_have_ended() {
  [[ -z $(find "$(dirname "$SLURM_CONF")/spool" -name "${2:-}" -prune -o \
    \( -type s -name "*_${1:-*}.*" -o -name "pmix.${1:-*}.*" \) -print 2>/dev/null) ]]
}
has_ended() { ! kill -0 "$1" 2>/dev/null; }

# Takes the arguments of write_configuration. Each host needs a MUNGE of its own, in its
# $munge_folder, and this sets `munged` to the words that start one.
start_controller() {
  local folder=$1
  mkdir -p "$folder"/{state,spool}
  # Whoever runs this may have another Slurm, or be inside one of its jobs.
  unset "${!SLURM_@}" "${!SBATCH_@}" "${!SRUN_@}"
  export SLURM_CONF=$folder/slurm.conf PATH=$PATH:/usr/sbin
  write_configuration "$@"
  mungekey -c -k "$folder/munge.key"
  munged=(munged -F -f "--key-file=$folder/munge.key" "--socket=$munge_folder/munge.sock"
    "--pid-file=$munge_folder/munged.pid" "--seed-file=$munge_folder/munge.seed")
  start_daemon "$folder" "${munged[@]}"
  within 10 test -S "$munge_folder/munge.sock"
  start_daemon "$folder" slurmctld -D
  within 10 is_listening "$port"
}

start_cluster() {
  munge_folder=$1
  start_controller "$1" "$address" "NodeName=$(hostname -s) NodeAddr=$address"
  start_daemon "$1" slurmd -D
  within 30 nodes_are_idle
}

stop_cluster() {
  local daemon
  ((${#daemons[@]})) || return 0
  if timeout 5 scancel --user=root 2>/dev/null; then within 40 queue_is_empty || true; fi
  within 20 steps_have_ended || true
  for daemon in "${daemons[@]}"; do
    kill "$daemon" 2>/dev/null || continue
    within 10 has_ended "$daemon" || kill -KILL "$daemon"
  done
  daemons=()
}

listens_only_on_loopback() {
  local sockets
  sockets=$(ss -Hltnp | grep -E "pid=($(IFS='|' && echo "${daemons[*]}"))," | awk '{ print $4 }')
  [[ -n $sockets ]] && ! grep -v '^127\.' <<<"$sockets"
}
