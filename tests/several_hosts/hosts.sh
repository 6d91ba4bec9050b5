# shellcheck shell=bash
# A small cluster on one machine. Each host is a set of Linux namespaces, with its own name, address,
# processes, /tmp and /dev/shm. The calling script becomes the host "login", whose bridge joins them.
# Nothing leads from there to the machine's own network, and all hosts vanish when the script ends.

declare -A host_ids=()

# The range 192.0.2.0/24 is reserved for examples.
address_of() { if [[ $1 == login ]]; then echo 192.0.2.100; else echo "192.0.2.${1#node}"; fi; }

# Every host descends from the login host's first process, and ends with it.
remove_hosts() {
  { kill -KILL "$login_id" && wait "$login_id"; } 2>/dev/null || true
  rm -rf --one-file-system "$folder"
}

# become_login_host SCRIPT ARGUMENTS...: runs the script again as process 1 of new namespaces. There
# this returns, with `folder` set to one that all hosts will see.
become_login_host() {
  if (($$ == 1)) && [[ -n ${HOSTS_FOLDER:-} ]]; then
    folder=$HOSTS_FOLDER
    return
  fi
  folder=$(mktemp -d /var/tmp/groundwire-hosts.XXXXXX)
  HOSTS_FOLDER=$folder setpriv --pdeathsig KILL \
    unshare --net --uts --ipc --mount --pid --mount-proc --kill-child "$@" &
  login_id=$!
  trap remove_hosts EXIT
  trap 'exit 1' INT TERM HUP
  wait "$login_id"
  exit
}

# start_hosts BUILD_FOLDER NAMES...: installs groundwire in $folder/software, and starts the hosts,
# which are called node1, node2 and so on. Whatever else is under /tmp is out of sight afterwards.
start_hosts() {
  local host
  cmake --install "$1" --prefix "$folder/software" >/dev/null
  cp "$(dirname "${BASH_SOURCE[0]}")/on" "$folder/software/bin"
  cd "$folder" || exit
  mkdir hosts
  export PATH=$folder/software/bin:$PATH:/usr/sbin:/sbin
  unset TMPDIR "${!SLURM_@}"
  mount -t tmpfs login /tmp

  hostname login
  echo '127.0.0.1 localhost' >hosts/addresses
  for host in login "${@:2}"; do echo "$(address_of "$host") $host"; done >>hosts/addresses
  mount --bind hosts/addresses /etc/hosts
  ip link set lo up
  # A bridge would otherwise take the hardware address of a port, and lose it with that host.
  ip link add switch address 02:00:00:00:00:64 up type bridge
  ip address add "$(address_of login)/24" dev switch
  for host in "${@:2}"; do boot "$host"; done

  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
  export OMPI_MCA_plm_rsh_agent=$folder/software/bin/on OMPI_MCA_plm_rsh_no_tree_spawn=1 OMPI_MCA_routed=direct
  export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader,tcp OMPI_MCA_hwloc_base_binding_policy=none
}

boot() {
  # shellcheck disable=SC2016  # The host's first process, which also collects its orphans.
  unshare --net --uts --ipc --mount --pid --mount-proc --kill-child bash -ec '
    hostname "$0"; mount -t tmpfs "$0" /tmp; mount -t tmpfs "$0" /dev/shm
    touch "hosts/$0.up"; sleep infinity & wait' "$1" &
  host_ids[$1]=$!
  disown
  echo "${host_ids[$1]}" >"hosts/$1"
  within 60 test -e "hosts/$1.up"
  ip link add "$1" master switch up type veth peer name wire netns "${host_ids[$1]}" \
    address "02:00:00:00:00:0${1#node}"
  on "$1" "ip link set lo up && ip address add $(address_of "$1")/24 dev wire && ip link set wire up"
}

has_no_processes() { [[ $(ps -e -o pidns=) != *"$1"* ]]; }

# Ends all of its processes at once. The other hosts see their connections close.
kill_host() {
  local namespace
  namespace=$(stat -L -c %i "/proc/${host_ids[$1]}/ns/pid_for_children")
  kill -KILL "${host_ids[$1]}"
  within 60 has_no_processes "$namespace"
  ip link delete "$1" 2>/dev/null || true
  rm "hosts/$1.up"
}

# Its processes go on, and the other hosts hear nothing, not even that it is gone.
cut_off() { ip link set "$1" nomaster; }
reconnect() { ip link set "$1" master switch; }
