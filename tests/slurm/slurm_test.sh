#!/usr/bin/env bash
# usage: slurm_test.sh BUILD_FOLDER [--time-limit | TEST ...]
# As root: starts a Slurm, submits each script of jobs/ with sbatch, and checks what they leave.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/jobs/checks.sh
source "$here/../jobs/checks.sh"
# shellcheck source=tests/slurm/cluster.sh
source "$here/cluster.sh"
# shellcheck source=tests/slurm/jobs.sh
source "$here/jobs.sh"
ensure_loopback_name "$0" "$@"
jobs=$(realpath "$here/../../jobs")
build=$(realpath "$1")
folder=$(mktemp -d)

clean_up() {
  local status=$?
  if ((status != 0)); then tail -n 15 "$folder"/*.log "$folder"/cluster/*.log || true; fi
  stop_cluster
  rm -rf "$folder"
}
trap clean_up EXIT
trap 'exit 1' INT TERM HUP
cd "$folder"

export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo
prepare_site "$build"
mkdir datasets

ranks_are_placed() {
  [[ $(grep -Ec '^[0-9]+ [0-9]+ 1 loaded ' "ranks-$job") == 2 ]] &&
    [[ $(cut -d ' ' -f 2 "ranks-$job" | sort -u | wc -l) == 2 ]]
}

host=("$build/host_tests" --gtest_filter=Host.StartsAndEndsEverythingItself)
small=(gen:road:20000 --random-grounded 3 -k 5)
long=(gen:road:100000 --random-grounded 5 -k 300)
endless=(gen:road:100000 --random-grounded 5 -k 100000)

has_warning_pending() { grep -Eq '^ShdPnd:.*[2367abef]..$' "/proc/$1/status"; }

# hold_until_warned NAME RANKS_FILE COMMAND...: one rank is held still from before the command until
# a warning has reached it, so that the run does not end first on a fast machine.
hold_until_warned() {
  local rank
  read -r rank _ <"$2"
  kill -STOP "$rank"
  "${@:3}"
  check "$1: the warning reaches the ranks" within 50 has_warning_pending "$rank"
  kill -CONT "$rank"
}

check_restart() {
  check "$1: a warned job requeues itself" within 30 job_has Restarts=1
  release_requeued_job ""
  check "$1: and completes" ends_as COMPLETED
  check "$1: with all its edges" holds "groundwire-$job.json" \
    ".ranks == $2 and (.added | length) == 300 and .resumed_edges > 0 and .resumed_edges < 300"
}

test_launcher() {
  set_site "launcher=$1"
  submit -n 2 solve "${small[@]}" --eigenvector "$1.csv"
  check "$1: a solve completes" ends_as COMPLETED
  check "$1: on 2 ranks" holds "groundwire-$job.json" \
    '.ranks == 2 and (.added | length) == 5 and .lambda_final > .lambda_initial'
  check "$1: which both write the eigenvector" test "$(wc -l <"$1.csv")" = 19998
  check "$1: each with a core, one BLAS thread and the site's modules" ranks_are_placed

  submit -n 2 solve "${long[@]}"
  within 30 test -e "groundwire-$job.checkpoint"
  hold_until_warned "$1" "ranks-$job" scancel --batch --signal=USR1 "$job"
  check_restart "$1" 2

  submit -n 2 solve "${endless[@]}"
  within 30 test -e "groundwire-$job.checkpoint"
  kill -KILL "$(awk 'END { print $1 }' "ranks-$job")"
  check "$1: the job ends when a rank dies" ends_as FAILED 30
}

test_leaders() {
  set_site
  submit -n 2 leaders gen:road:20000 -k 4
  check "a search for leaders completes" ends_as COMPLETED
  check "with its leaders" holds "groundwire-$job.json" '.ranks == 2 and (.leaders | length) == 4'
  check "and a checkpoint" test -s "groundwire-$job.checkpoint"
  submit strong 1,2 gen:grid2d:2500 --leaders -k 3 --method fast
  check "so does a study of them" ends_as COMPLETED
  check "with a row for each rank count" test \
    "$(tail -n +2 "scaling-strong-$job.csv" | cut -d , -f 3,6 | xargs)" = '1,3 2,3'
}

test_restart_limit() {
  set_site most_restarts=0
  submit -n 2 solve "${endless[@]}"
  within 30 test -e "groundwire-$job.checkpoint"
  scancel --batch --signal=USR1 "$job"
  check "restarts are limited" ends_as FAILED
  check "with exit code 75" job_has ExitCode=75:0
}

test_stray_copies() {
  set_site 'srun_options=(--mpi=none)'
  submit -n 2 solve "${small[@]}"
  check "srun without PMIx fails" ends_as FAILED
  check "with one explanation" test \
    "$(grep -c 'groundwire: error: srun started 2 separate copies' "groundwire-$job.log")" = 1
  check "that names the way out" grep GROUNDWIRE_SEPARATE_RUNS=1 "groundwire-$job.log"
  check "and no result" test ! -e "groundwire-$job.json"
}

in_tasks() { timeout 60 srun --partition=test --mem-per-cpu=500M "$@"; }

test_separate_runs() {
  local mpi
  for mpi in none pmix; do
    # shellcheck disable=SC2016  # Each task has a number of its own.
    GROUNDWIRE_SEPARATE_RUNS=1 check "--mpi=$mpi: a sweep over seeds runs" in_tasks --ntasks=2 --mpi="$mpi" \
      sh -c '"$@" --seed "$SLURM_PROCID" --result "$0-$SLURM_PROCID.json"' "$mpi" \
      "$build/groundwire" solve "${small[@]}" --quiet
    check "--mpi=$mpi: each task by itself" jq -es \
      'map(.ranks) == [1, 1] and .[0].grounded != .[1].grounded' "$mpi"-{0,1}.json
  done
  check "a single task needs no PMIx" in_tasks --ntasks=1 --mpi=none "$build/groundwire" info gen:road:9
  check "the library refuses stray copies" exits_with 1 in_tasks --ntasks=2 --mpi=none "${host[@]}"
  check "and names the way out" grep GROUNDWIRE_SEPARATE_RUNS=1 log
  GROUNDWIRE_SEPARATE_RUNS=1 check "which works" in_tasks --ntasks=2 --mpi=none "${host[@]}"
}

# typed_in_shell LINE OPTIONS...: in `srun --pty bash`, to which `script` gives a terminal.
typed_in_shell() {
  timeout 60 script --quiet --return --command \
    "srun --partition=test --mem-per-cpu=500M --ntasks=2 ${*:2} --pty bash --norc -i -c ${1@Q}" /dev/null </dev/null
}

test_shell() {
  local mpi solve=("$build/groundwire" solve "${small[@]}" --quiet)
  # The other task has no terminal, and leaves at once as its shell would.
  local line="[[ -t 0 ]] || exit 0; ${solve[*]@Q} --result shell.json; exit"
  for mpi in none pmix; do
    rm -f shell.json
    check "--mpi=$mpi: a command in srun's shell runs" typed_in_shell "$line" --mpi="$mpi"
    check "--mpi=$mpi: on one rank" holds shell.json '.ranks == 1'
  done
  rm shell.json
  check "srun in that shell starts a run" typed_in_shell \
    "[[ -t 0 ]] || exit 0; srun --overlap --mpi=pmix ${solve[*]@Q} --result shell.json; exit"
  check "on all tasks" holds shell.json '.ranks == 2'
  check "stray copies can still tell their version" in_tasks --ntasks=2 --mpi=none "$build/groundwire" --version
}

test_python() {
  [[ -d $build/python ]] || return 0
  local mpi python=(env "PYTHONPATH=$build/python" /usr/bin/python3 -B -c 'import groundwire, sys
assert groundwire.evaluate("gen:road:100", [0]).ranks == int(sys.argv[1])')
  check "Python refuses stray copies" exits_with 1 in_tasks --ntasks=2 --mpi=none "${python[@]}" 1
  check "and names the way out" grep GROUNDWIRE_SEPARATE_RUNS=1 log
  for mpi in none pmix; do
    GROUNDWIRE_SEPARATE_RUNS=1 check "--mpi=$mpi: which works" \
      in_tasks --ntasks=2 --mpi="$mpi" "${python[@]}" 1
  done
  check "with PMIx its tasks are one run" in_tasks --ntasks=2 --mpi=pmix "${python[@]}" 2
}

# asks_for DESCRIPTION PATTERN OPTIONS...
asks_for() {
  job=none
  submit -n 1 --hold "${@:3}" solve "${small[@]}" || true
  check "memory: $1" job_has "$2"
  scancel "$job" || true
}

test_memory() {
  set_site
  asks_for "by the graph's size" MinMemoryCPU=161M
  asks_for "for each rank that --ntasks names" MinMemoryCPU=155M --ntasks=2
  asks_for "shared by a rank's CPUs" MinMemoryCPU=81M --cpus-per-task=2
  asks_for "the user's --mem" MinMemoryNode=700M --mem=700M
  SBATCH_MEM_PER_NODE=600M asks_for "the environment's" MinMemoryNode=600M
  asks_for "all of an exclusive partition's node" MinMemoryNode=0 --partition=whole
  set_site 'sbatch_options=(--mem 900M)'
  asks_for "the site's --mem" MinMemoryNode=900M
  asks_for "the user's before the site's" MinMemoryCPU=300M --mem-per-cpu=300M
  set_site
  # One rank's 4,900 MiB fit the node, but not once for each of its CPUs.
  submit -n 1 -e 10000000 --exclusive solve "${small[@]}"
  check "memory: an exclusive job fits its node" ends_as COMPLETED
  SLURM_MEM_PER_NODE=100 submit -n 1 solve "${small[@]}"
  check "memory: that of a submitting job is not inherited" ends_as COMPLETED
}

# Slurm 26.05 describes the partition "whole" in other words than this Slurm does.
test_later_slurm() {
  mkdir later
  cat >later/scontrol <<END
#!/bin/sh
$(command -v scontrol) "\$@" | sed 's/OverSubscribe=EXCLUSIVE/Exclusive=NODE OverSubscribe=NO/'
END
  printf '#!/bin/sh\necho NO\n' >later/sinfo
  chmod +x later/*
  set_site
  PATH=$folder/later:$PATH asks_for "all of a node that is Exclusive=NODE" MinMemoryNode=0 --partition=whole
  PATH=$folder/later:$PATH asks_for "but not of another partition's" MinMemoryCPU=161M
}

test_false_success() {
  set_site 'srun_options=(--mpi=pmix true)'
  submit -n 2 solve "${small[@]}"
  check "a launcher that ends well without a result fails the job" ends_as FAILED
}

test_plain_sbatch() {
  set_site
  ln -s "$jobs" jobs
  job=$(sbatch --parsable --partition=test --ntasks=2 jobs/solve.sbatch "${small[@]}" --result=own.json)
  check "sbatch takes a script as it is" ends_as COMPLETED
  check "and the result goes where it is told" holds own.json '.ranks == 2'
  job=$(sbatch --parsable --partition=test --mem=1G jobs/solve.sbatch "${small[@]}")
  check "also with --mem and without --ntasks" ends_as COMPLETED
  check "which is one rank" holds "groundwire-$job.json" '.ranks == 1'
  rm jobs
}

test_datasets() {
  local nodes
  for nodes in 100 200 300; do
    seq 2 "$nodes" | awk '{ print $1, $1 - 1 }' | gzip >"datasets/$nodes.txt.gz"
    printf 'Path%s\t%s.txt.gz\t%s\t%s\n' "$nodes" "$nodes" "$nodes" "$((nodes - 1))"
  done >table.tsv
  set_site
  submit -n 2 datasets Path100 Path300
  check "an array completes" ends_as COMPLETED
  for nodes in 100 300; do
    check "with the paper's run on $nodes nodes" holds "Path$nodes-$job.json" \
      ".graph.nodes == $nodes and (.grounded | length) == 5 and (.added | length) == 50"
  done
  check "and on no other" test ! -e "Path200-$job.json"
}

# The last task to start has the array's own id.
test_array_restart() {
  local array
  set_site
  submit -n 2 --array=1,2 solve "${long[@]}"
  array=$job
  within 60 test -e "groundwire-$array.checkpoint"
  job=${array}_2
  hold_until_warned array "ranks-$array" scancel --batch --signal=USR1 "$job"
  check "a warned task of an array requeues itself" within 30 job_has Restarts=1
  job=${array}_1
  check "and not the task that has finished" job_has 'JobState=COMPLETED'
  scancel "$array"
  within 30 queue_is_empty
}

test_study() {
  set_site "launcher=$2"
  submit "$1" 1,2 gen:road:10000 -k 3
  check "$2: a $1 study completes" ends_as COMPLETED
  check "$2: with a row for each rank count" test \
    "$(tail -n +2 "scaling-$1-$job.csv" | cut -d , -f 3,4 | xargs)" = "$3"
  check "$2: and a report" grep '<svg' "scaling-$1-$job.html"
}

test_strong_study() { test_study strong srun '1,10000 2,10000'; }
test_weak_study() { test_study weak mpirun '1,10000 2,20000'; }

test_time_limit() {
  set_site warning_seconds=25
  submit -n 1 --time=1 solve "${long[@]}"
  within 30 test -e "groundwire-$job.checkpoint"
  hold_until_warned "time limit" "ranks-$job" true
  check_restart "time limit" 1
}

start_cluster "$folder/cluster"
check "the daemons listen on loopback only" listens_only_on_loopback
tests=('launcher srun' 'launcher mpirun' leaders restart_limit stray_copies separate_runs shell python
  false_success plain_sbatch memory later_slurm datasets array_restart strong_study weak_study)
if [[ ${2:-} == --time-limit ]]; then
  tests+=(time_limit)
elif (($# > 1)); then
  tests=("${@:2}")
fi
run_tests "${tests[@]}"
conclude
