#!/usr/bin/env bash
# usage: hosts_test.sh BUILD_FOLDER [TEST ...]
# As root: runs an installed groundwire on the hosts of hosts.sh, under mpirun and under Slurm.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/jobs/checks.sh
source "$here/../jobs/checks.sh"
# shellcheck source=tests/several_hosts/hosts.sh
source "$here/hosts.sh"
# shellcheck source=tests/several_hosts/under_slurm.sh
source "$here/under_slurm.sh"
become_login_host "$0" "$@"

show_logs_of_failure() { (($? == 0)) || tail -n 15 "$folder"/*.log "$folder"/cluster/{controller,steps}*.log 2>/dev/null || true; }
trap show_logs_of_failure EXIT

cp "$here"/{runs.txt,*.py} "$here"/../../docs/examples/{valley.m,corridors.csv} "$folder"
start_hosts "$1" node1 node2 node3 node4
# The ranks take turns on the machine's cores.
export OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_odls_base_sigkill_timeout=0
three_hosts=node1,node2,node3

# run_on HOSTS COMMAND...: on three ranks.
run_on() { timeout 120 mpirun --host "$1" -n 3 "${@:2}"; }

# roads.txt is larger than the start of a file, which rank 0 reads for all.
make_inputs() {
  groundwire convert gen:road:8000 --output plain.txt --quiet >/dev/null
  groundwire convert gen:road:400 --output plain-town.txt --quiet >/dev/null
  awk 'BEGIN { print "source target weight" } /^[0-9]/ { print $1, $2, 1 + NR % 5 }' plain.txt >roads.txt
  awk '/^[0-9]/ { print $1, $2 }' plain-town.txt >town.txt
  awk '{ print $1, $2 } NR % 7 { print $2, $1 } END { for (i = 0; i < 400; ++i) print i, (i + 1) % 400 }' \
    town.txt | sort -u >arcs.txt
  gzip --keep roads.txt
  groundwire convert roads.txt --output roads.gwb --quiet >/dev/null
  awk 'BEGIN { print "node,mass"; for (i = 0; i < 400; i += 2) print i "," i % 3 }' >masses.csv
  # A robot's path of 200 poses, with a loop closure from every fifth.
  awk 'function edge(a, b) { print "EDGE_SE2", a, b, "1 0 0 1 0 0 1 0", 10 + a % 7 }
    BEGIN { for (i = 0; i < 200; ++i) print "VERTEX_SE2", i, i % 20, int(i / 20), 0
            for (i = 1; i < 200; ++i) edge(i - 1, i)
            for (i = 0; i < 150; i += 5) edge(i, i + 17 + i % 31) }' >poses.g2o
  printf '%s\n' source,target 0,4000 9,7999 >new.csv
}

# keep_outputs FOLDER HOSTS ARGUMENTS...
keep_outputs() {
  rm -rf "$1" saved out.* && mkdir "$1" && exits_with 0 run_on "$2" groundwire "${@:3}" && mv out.* "$1"
}

same_outputs() { /usr/bin/python3 same_outputs.py "$@"; }

is_same_on_three_hosts() {
  keep_outputs one node1:3 "$@" && keep_outputs three "$three_hosts" "$@" && same_outputs one three
}

test_same_values() {
  local description arguments words
  check "the ranks are on three hosts" test "$(run_on "$three_hosts" hostname | sort | xargs)" = 'node1 node2 node3'
  while IFS=: read -r description arguments; do
    read -ra words <<<"$arguments"
    check "as on one host: $description" is_same_on_three_hosts "${words[@]}" </dev/null
  done < <(grep -v '^#' runs.txt)
}

test_python() {
  [[ -d software/lib/python3 ]] || return 0
  PYTHONPATH=$folder/software/lib/python3/dist-packages check "Python under mpi4py" \
    exits_with 0 run_on "$three_hosts" /usr/bin/python3 -B -m mpi4py with_mpi4py.py
}

# hand_out NAME FILE...: node1's /tmp/NAME becomes the first file, node2's the second; - is none.
hand_out() {
  local name=$1 host=0 file
  for file in "${@:2}"; do
    on "node$((++host))" "rm -f /tmp/$name; [[ $file == - ]] || cp $file /tmp/$name"
  done
}

evaluation=(--grounded "0,9" --eigenvector out.u.csv)

# gives_eigenvector ARGUMENTS...: the one in the folder "right".
gives_eigenvector() { keep_outputs three "$three_hosts" evaluate "$@" "${evaluation[@]}" && same_outputs right three; }

# refuses MESSAGE ARGUMENTS...: on three hosts, with exit code 3 and that one message.
refuses() {
  exits_with 3 run_on "$three_hosts" groundwire "${@:2}" || return
  [[ $(grep -c 'groundwire: error' log) == 1 && $(<log) == *"$1"* && $(<log) != *MPI_ABORT* ]] || { cat log >&2 && false; }
}

test_own_inputs() {
  keep_outputs right node1:3 evaluate roads.txt "${evaluation[@]}"
  check "standard input, which mpirun carries to the first host" gives_eigenvector - <roads.txt
  hand_out in roads.txt roads.txt roads.txt
  check "a copy of the input on each host" gives_eigenvector /tmp/in
  hand_out in roads.txt - roads.txt
  check "text that one host lacks" gives_eigenvector /tmp/in
  keep_outputs right node1:3 evaluate roads.gwb "${evaluation[@]}"
  hand_out in roads.gwb - -
  check "a binary file that only the first host has, after an option of PETSc" gives_eigenvector -log_sync /tmp/in
  hand_out in - roads.txt roads.txt
  check "an input that the first host lacks" refuses 'rank 1 on node2 sees it, but rank 0 on node1 does not' info /tmp/in

  # The same size and time of change, and another weight in the last rank's part.
  sed '$s/.$/9/' roads.txt >other.txt
  hand_out in roads.txt roads.txt other.txt
  for host in node1 node2 node3; do on "$host" touch --reference=roads.txt /tmp/in; done
  check "text that differs in one byte" refuses 'rank 2 on node3 sees another file than rank 0 on node1' info /tmp/in
  hand_out in roads.txt.gz roads.gwb -
  check "a compressed file that differs" refuses 'rank 1 on node2 sees another file' info /tmp/in
  hand_out in new.csv - corridors.csv
  check "a list that differs" refuses 'rank 2 on node3 sees another file' evaluate roads.txt --grounded 0 --edges /tmp/in
}

test_own_outputs() {
  local solve=(solve roads.txt --grounded 0 -k 2)
  keep_outputs right node1:3 "${solve[@]}" --output out.csv --eigenvector out.u.csv --export out.graphml
  on node1 mkdir /tmp/first
  check "an output folder that only the first host sees" exits_with 0 run_on "$three_hosts" groundwire "${solve[@]}" \
    --output /tmp/first/out.csv --eigenvector /tmp/first/out.u.csv --export /tmp/first/out.graphml --checkpoint /tmp/saved
  on node1 mv /tmp/first fetched
  check "gets whole files, and nothing else" same_outputs right fetched
  check "and the others get none" test -z "$(on node2 'find /tmp -name ".groundwire-*" -o -name saved')"
  on node2 mkdir /tmp/second
  check "an output folder that the first host lacks" refuses "cannot write '/tmp/second/u.csv'" \
    "${solve[@]}" --eigenvector /tmp/second/u.csv
}

make_inputs
tests=(same_values python own_inputs own_outputs 'jobs srun' 'jobs mpirun' warning killed_rank killed_host cut_off_host)
(($# == 1)) || tests=("${@:2}")
run_tests "${tests[@]}"
conclude
