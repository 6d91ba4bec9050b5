# shellcheck shell=bash
# The tests of hosts_test.sh that need Slurm: a controller on the login host, and a slurmd on each
# of the four others. A job takes three of them.

# shellcheck source=tests/slurm/cluster.sh
source "${here:?}/../slurm/cluster.sh"
# shellcheck source=tests/slurm/jobs.sh
source "$here/../slurm/jobs.sh"

start_slurmd() {
  rm -rf "cluster/spool/$1"
  on "$1" "exec ${munged[*]@Q}" >"cluster/munged-$1.log" 2>&1 </dev/null &
  disown
  within 60 on "$1" test -S /tmp/munge.sock
  on "$1" exec slurmd -D >>"cluster/slurmd-$1.log" 2>&1 </dev/null &
  disown
}

ensure_slurm() {
  local host
  [[ ! -d cluster ]] || return 0
  jobs=${folder:?}/software/share/groundwire/jobs
  prepare_site "$folder/software/bin"
  munge_folder=/tmp
  start_controller "$folder/cluster" "$(address_of login)" 'NodeName=node[1-4]' KillWait=5
  for host in node{1..4}; do start_slurmd "$host"; done
  within 60 nodes_are_idle
}

rank_on() { awk -v host="$1" '$5 == host { print $1; exit }' "ranks-$job"; }
hosts_of_ranks() { tail -n 3 "ranks-$job" | grep ' 1 loaded ' | cut -d ' ' -f 5 | sort | xargs; }

test_jobs() {
  ensure_slurm
  set_site "launcher=$1"
  SBATCH_EXPORT=NONE submit -n 3 --nodes=3 solve roads.txt --grounded 0 -k 3 --eigenvector "$1.csv"
  check "$1: a solve completes, at a site that exports nothing" ends_as COMPLETED
  check "$1: on three hosts, with the site's modules and one BLAS thread" test "$(hosts_of_ranks)" = 'node1 node2 node3'
  check "$1: as one run" holds "groundwire-$job.json" '.ranks == 3 and (.added | length) == 3'
  check "$1: with all of the eigenvector" test "$(wc -l <"$1.csv")" = 8000
  submit --nodes=3 strong 1,3 gen:road:2000 -k 2
  check "$1: a study completes" ends_as COMPLETED
  check "$1: with a row for each rank count" test \
    "$(tail -n +2 "scaling-strong-$job.csv" | cut -d , -f 3 | xargs)" = '1 3'
}

saved_moves() { tail -n +2 "groundwire-$job.checkpoint" | jq -c '.steps | map(.[:2] | map(tostring))'; }
has_saved_moves() { [[ -e groundwire-$job.checkpoint ]] && (($(saved_moves | jq length) >= 3)); }

# Starts a job with each launcher, side by side on the first three hosts. Each is asked for more edges
# than it can find while the test waits. Sets `launchers` to the launcher of each job.
start_endless_jobs() {
  local launcher
  declare -gA launchers=()
  for launcher in srun mpirun; do
    set_site "launcher=$launcher"
    cp site.sh "$launcher.sh"
    GROUNDWIRE_SITE=$launcher.sh submit -n 3 --nodes=3 --time=60 --hold solve gen:road:30000 --grounded 0
    echo -k 29000 >"more-$job"
    scontrol release "$job"
    launchers[$job]=$launcher
  done
  for job in "${!launchers[@]}"; do
    within 120 has_saved_moves
    saved_moves >"before-$job.json"
  done
}

# Slurm does this by itself once a node has been silent for SlurmdTimeout, by default five minutes.
declare_down() { scontrol update "NodeName=$1" State=DOWN Reason='Not responding'; }

check_requeued() {
  for job in "${!launchers[@]}"; do
    check "${launchers[$job]}: $1" within 120 job_has Restarts=1
  done
}

# check_resumed LOST_HOST: it may be "none".
check_resumed() {
  local saved
  for job in "${!launchers[@]}"; do
    within 120 job_has JobState=PENDING
    saved_moves >"saved-$job.json"
    echo -k "$(jq 'length + 3' "saved-$job.json")" >"more-$job"
  done
  for job in "${!launchers[@]}"; do release_requeued_job "$1"; done
  for job in "${!launchers[@]}"; do
    saved=$(jq length "saved-$job.json")
    check "${launchers[$job]}: it completes" ends_as COMPLETED 120
    check "${launchers[$job]}: on three sound hosts" test "$(hosts_of_ranks | tr ' ' '\n' | uniq | grep -cv "$1")" = 3
    check "${launchers[$job]}: from its checkpoint" holds "groundwire-$job.json" \
      ".resumed_edges == $saved and (.added | length) == $saved + 3 and (.cancelled | not)"
    # shellcheck disable=SC2016  # The variable is jq's.
    check "${launchers[$job]}: with every move that was saved" jq -es \
      '(.[0].added | map([.source, .target])) as $all | .[1:] | all(. == $all[:length])' \
      "groundwire-$job.json" "before-$job.json" "saved-$job.json"
  done
}

test_warning() {
  ensure_slurm
  start_endless_jobs
  scancel --batch --signal=USR1 "${!launchers[@]}"
  check_requeued "a job that is warned of its time limit requeues itself"
  check_resumed none
}

test_killed_rank() {
  ensure_slurm
  start_endless_jobs
  for job in "${!launchers[@]}"; do on node2 kill -KILL "$(rank_on node2)"; done
  for job in "${!launchers[@]}"; do
    check "${launchers[$job]}: a job fails when a rank dies on a sound host" ends_as FAILED 120
    check "${launchers[$job]}: and is not requeued" job_has Restarts=0
  done
}

test_killed_host() {
  ensure_slurm
  start_endless_jobs
  kill_host node2
  # srun waits until Slurm knows of the loss, but mpirun ends at once.
  for job in "${!launchers[@]}"; do
    [[ ${launchers[$job]} == mpirun ]] || continue
    check "mpirun: a job that loses a host requeues itself before Slurm knows" within 120 job_has Restarts=1
  done
  declare_down node2
  check_requeued "a job whose host is killed is requeued"
  check_resumed node2
  boot node2
  start_slurmd node2
  within 60 nodes_are_idle
}

is_gone() { ! on "$1" test -e "/proc/$2"; }

# This host has the job script and rank 0, which writes the files.
test_cut_off_host() {
  ensure_slurm
  start_endless_jobs
  cut_off node1
  declare_down node1
  check_requeued "a job whose first host is cut off is requeued"
  check_resumed node1
  # Slurm would end the old job scripts at its next ping of the node, perhaps before they have acted.
  on node1 kill -KILL "$(<cluster/slurmd-node1.pid)"
  reconnect node1
  # What is left of the first attempts wakes up, and is told to end.
  for job in "${!launchers[@]}"; do on node1 kill -TERM "$(rank_on node1)" || true; done
  for job in "${!launchers[@]}"; do
    within 60 is_gone node1 "$(rank_on node1)"
    check "${launchers[$job]}: the old rank 0 leaves the result alone" holds "groundwire-$job.json" '.cancelled | not'
    # The script that called srun waits until Slurm ends it.
    [[ ${launchers[$job]} == mpirun ]] || continue
    check "mpirun: the old script sees that it is too late" within 120 grep -q 'already ended' "groundwire-$job.log"
    check "mpirun: and the job stays completed" job_has JobState=COMPLETED
  done
}
