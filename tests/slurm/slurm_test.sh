#!/usr/bin/env bash
# usage: slurm_test.sh BUILD_FOLDER [--time-limit]
# As root: starts a Slurm, submits each script of jobs/ with sbatch, and checks what they leave.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/jobs/checks.sh
source "$here/../jobs/checks.sh"
# shellcheck source=tests/slurm/cluster.sh
source "$here/cluster.sh"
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

export GROUNDWIRE_SITE=$folder/site.sh OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_odls_base_sigkill_timeout=0
# The jobs must set these themselves.
export OMP_NUM_THREADS=2 OPENBLAS_NUM_THREADS=2

# Each rank notes its process id, cores and threads, and then becomes the real program.
mkdir programs datasets
ln -s "$build/groundwire_scaling" programs/
cat >programs/groundwire <<END
#!/bin/sh
echo "\$\$ \$(taskset -pc \$\$ | sed 's/.* //') \$OPENBLAS_NUM_THREADS \$MODULES" >>"ranks-\$SLURM_JOB_ID"
exec "$build/groundwire" "\$@"
END
chmod +x programs/groundwire

set_site() {
  printf '%s\n' "partition=test program_folder='$folder/programs' dataset_table='$folder/table.tsv'" \
    'load_modules() { export MODULES=loaded; }' "$@" >site.sh
}
submit() { job=$("$jobs/submit.sh" --parsable "$@"); }
job_has() { scontrol show job "$job" | grep -Eq "$1"; }
ends_as() { within "${2:-60}" queue_is_empty && job_has "JobState=$1"; }
holds() { jq -e "$2" "$1"; }
ranks_are_placed() {
  [[ $(grep -Ec '^[0-9]+ [0-9]+ 1 loaded$' "ranks-$job") == 2 ]] &&
    [[ $(cut -d ' ' -f 2 "ranks-$job" | sort -u | wc -l) == 2 ]]
}

small=(gen:road:20000 --random-grounded 3 -k 5)
long=(gen:road:100000 --random-grounded 5 -k 300)
endless=(gen:road:100000 --random-grounded 5 -k 100000)

check_restart() {
  check "$1: a warned job requeues itself" within 30 job_has Restarts=1
  within 30 job_has JobState=PENDING
  # Spare it the wait of two minutes, but the old step must be gone, and the second over.
  within 30 steps_have_ended
  sleep 2
  scontrol update "JobId=$job" StartTime=now
  check "$1: and completes" ends_as COMPLETED
  check "$1: with all its edges" holds "groundwire-$job.json" \
    ".ranks == $2 and (.added | length) == 300 and .resumed_edges > 0 and .resumed_edges < 300"
}

test_launcher() {
  set_site "launcher=$1"
  submit -n 2 solve "${small[@]}"
  check "$1: a solve completes" ends_as COMPLETED
  check "$1: on 2 ranks" holds "groundwire-$job.json" \
    '.ranks == 2 and (.added | length) == 5 and .lambda_final > .lambda_initial'
  check "$1: each with a core, one BLAS thread and the site's modules" ranks_are_placed

  submit -n 2 solve "${long[@]}"
  within 30 test -e "groundwire-$job.checkpoint"
  scancel --batch --signal=USR1 "$job"
  check_restart "$1" 2

  submit -n 2 solve "${endless[@]}"
  within 30 test -e "groundwire-$job.checkpoint"
  kill -KILL "$(awk 'END { print $1 }' "ranks-$job")"
  check "$1: the job ends when a rank dies" ends_as FAILED 30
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
  check "and no result" test ! -e "groundwire-$job.json"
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

test_study() {
  set_site "launcher=$2"
  submit "$1" 1,2 gen:road:10000 -k 3
  check "$2: a $1 study completes" ends_as COMPLETED
  check "$2: with a row for each rank count" test \
    "$(tail -n +2 "scaling-$1-$job.csv" | cut -d , -f 3,4 | xargs)" = "$3"
  check "$2: and a report" grep '<svg' "scaling-$1-$job.html"
}

has_warning_pending() { grep -Eq '^ShdPnd:.*[2367abef]..$' "/proc/$1/status"; }

# One rank is held still until Slurm's own warning has reached it, however fast the machine is.
test_time_limit() {
  local rank
  set_site warning_seconds=25
  submit -n 1 --time=1 solve "${long[@]}"
  within 30 test -e "groundwire-$job.checkpoint"
  read -r rank _ <"ranks-$job"
  kill -STOP "$rank"
  check "time limit: the warning reaches the ranks" within 50 has_warning_pending "$rank"
  kill -CONT "$rank"
  check_restart "time limit" 1
}

start_cluster "$folder/cluster"
check "the daemons listen on loopback only" listens_only_on_loopback
test_launcher srun
test_launcher mpirun
test_restart_limit
test_stray_copies
test_false_success
test_plain_sbatch
test_datasets
test_study strong srun '1,10000 2,10000'
test_study weak mpirun '1,10000 2,20000'
if [[ ${2:-} == --time-limit ]]; then test_time_limit; fi
conclude
