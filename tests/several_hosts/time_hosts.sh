#!/usr/bin/env bash
# usage: time_hosts.sh BUILD_FOLDER GRAPH...
# As root: times `solve -k 50` on two ranks, which share memory on one host, or use TCP between two.
# The two kinds take turns, and the fastest of $REPEATS runs of each counts.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/jobs/checks.sh
source "$here/../jobs/checks.sh"
# shellcheck source=tests/several_hosts/hosts.sh
source "$here/hosts.sh"
become_login_host "$0" "$@"

graphs=()
for graph in "${@:2}"; do
  if [[ -f $graph ]]; then cp "$graph" "$folder" && graph=$(basename "$graph"); fi
  graphs+=("$graph")
done
start_hosts "$1" node1 node2

# seconds_on HOSTS GRAPH. Each host would bind its rank to the same first core, so the ranks choose.
seconds_on() {
  # shellcheck disable=SC2016
  mpirun --host "$1" -n 2 sh -c 'exec taskset --cpu-list "$OMPI_COMM_WORLD_RANK" "$@"' sh \
    groundwire solve "$2" --unweighted --undirected --random-grounded 5 -k 50 --json --quiet | jq -e .seconds.total
}

printf '%-24s %9s %10s %6s\n' graph 'one host' 'two hosts' ratio
for graph in "${graphs[@]}"; do
  rm -f one two
  for ((round = 0; round < ${REPEATS:-3}; ++round)); do
    seconds_on node1:2 "$graph" >>one
    seconds_on node1,node2 "$graph" >>two
  done
  awk -v graph="$graph" -v one="$(jq -s min one)" -v two="$(jq -s min two)" \
    'BEGIN { printf "%-24s %7.2f s %8.2f s %6.2f\n", graph, one, two, two / one }'
done
