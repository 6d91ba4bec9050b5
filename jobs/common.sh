# shellcheck shell=bash
# What the job scripts share: the site's settings, starting ranks, and outliving a time limit.

jobs=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"
own_site=${GROUNDWIRE_SITE:-${SLURM_GROUNDWIRE_SITE:-}}
if [[ -n $own_site ]]; then
  # shellcheck source=/dev/null
  source "$own_site"
fi
# The module command of many sites reads unset variables.
set +u
load_modules
set -u

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 BLIS_NUM_THREADS=1
# In a job that was submitted with --export=NONE, srun would keep all this from the ranks. mpirun
# starts its daemons through srun too.
export SLURM_EXPORT_ENV=ALL SRUN_EXPORT_ENV=ALL
# The tasks of these jobs are the ranks of one run.
unset GROUNDWIRE_SEPARATE_RUNS

say() { echo "$(basename "$0"): $*" >&2; }

refuse() {
  say "$@"
  exit 2
}

is_count() { [[ $1 =~ ^[1-9][0-9]*$ ]]; }

# Prints the comment at the top of the running script.
print_usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"; }

# The table's rows for the given names, or all rows. A name may also be in one of `further_tables`.
further_tables=()
dataset_rows() {
  local name
  (($#)) || grep -v -e '^#' -e '^name\b' -e '^$' "$dataset_table"
  for name in "$@"; do
    awk -F '\t' -v name="$name" '$1 == name { print; found = 1; exit } END { exit !found }' \
      "$dataset_table" "${further_tables[@]}" || refuse "$dataset_table has no dataset '$name'"
  done
}

# Slurm sets SLURM_NTASKS only if tasks were asked for. Its default is one for each node.
tasks_of_job() { echo "${SLURM_NTASKS:-$((${SLURM_JOB_NUM_NODES:-1} * ${SLURM_NTASKS_PER_NODE:-1}))}"; }

# Sets `launch` to the words that start so many ranks, each bound to a core.
choose_launch() {
  local ranks=$1 tasks
  tasks=$(tasks_of_job)
  if [[ -z ${SLURM_JOB_ID:-} ]]; then
    # Open MPI 4 and 5 need leave to start more ranks than cores, and bind by themselves otherwise.
    # Other launchers would refuse that as an option.
    launch=(env OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
      mpirun -n "$ranks")
  elif [[ $launcher == mpirun ]]; then
    launch=(mpirun -n "$ranks" "${mpirun_options[@]}")
  elif [[ $launcher == srun ]]; then
    launch=(srun --ntasks="$ranks" --cpu-bind=cores --kill-on-bad-exit=1 "${srun_options[@]}")
    if ((ranks < tasks)); then
      # As few nodes as hold them: srun would spread a small step over the whole allocation.
      launch+=(--nodes="$(((ranks * SLURM_JOB_NUM_NODES + tasks - 1) / tasks))")
    fi
  else
    refuse "the launcher is '$launcher'; set it to srun or mpirun in the site file"
  fi
}

# Slurm requeues a job whose node has failed, but may take minutes to notice. By then the launcher
# has ended, and the job would count as failed.
has_lost_node() {
  local nodes=${SLURM_JOB_NUM_NODES:-1}
  # The step that has failed may still hold the job's cores and memory, so this one claims neither.
  ((nodes > 1)) && ! timeout --signal=KILL 60 \
    srun --overlap --mem=0 --mpi=none --nodes="$nodes" --ntasks="$nodes" --ntasks-per-node=1 true
}

# requeue REASON
requeue() {
  local restarts=${SLURM_RESTART_COUNT:-0} job=$SLURM_JOB_ID
  # One task of an array has the array's own id, which would requeue all of them.
  if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; fi
  # A node that was cut off may come back when Slurm has long started the job again elsewhere.
  if [[ $(scontrol --oneliner show job "$job") != *" JobState=RUNNING "*" Restarts=$restarts "* ]]; then
    say "Slurm has already ended or requeued job $job"
    exit 75
  fi
  if ((restarts >= most_restarts)); then
    say "not finished after $restarts restarts; submit again with the same --checkpoint to go on"
    exit 75
  fi
  say "$1; requeueing job $job"
  scontrol requeue "$job"
  exit 75
}

# Prints the value of the option among the other arguments, or fails if it is not there.
value_of() {
  local option=$1
  while shift && (($#)); do
    if [[ $1 == "$option" ]]; then echo "${2:-}" && return; fi
    if [[ $1 == "$option="* ]]; then echo "${1#*=}" && return; fi
  done
  return 1
}

version_of() { stat -L -c '%i %y' -- "$1" 2>/dev/null || true; }

# run_across_restarts COMMAND NAME ARGUMENTS: NAME names the files. Slurm warns only this shell, and
# a shell runs a trap only while it is not waiting for a foreground command.
run_across_restarts() {
  local command=$1 name=$2 launcher_id='' warned=0 ended=0 status=0 result old_result
  shift 2
  # The method optimum has no steps to save.
  if ! value_of --checkpoint "$@" >/dev/null && [[ $(value_of --method "$@") != optimum ]]; then
    set -- "$@" --checkpoint "$name.checkpoint"
  fi
  value_of --result "$@" >/dev/null || set -- "$@" --result "$name.json"
  value_of --output "$@" >/dev/null || set -- "$@" --output "$name.csv"
  result=$(value_of --result "$@")
  old_result=$(version_of "$result")
  choose_launch "$(tasks_of_job)"

  trap 'warned=1; kill -USR1 "$launcher_id" 2>/dev/null || true' USR1
  # Slurm sends SIGTERM to the ranks too. Were this shell to end, they would be killed before they
  # have written their design. It is not passed on, for srun would kill them at once.
  trap 'ended=1; kill -USR1 "$launcher_id" 2>/dev/null || true' TERM
  "${launch[@]}" "$program_folder/groundwire" "$command" "$@" &
  launcher_id=$!
  while kill -0 "$launcher_id" 2>/dev/null; do wait "$launcher_id" || true; done
  wait "$launcher_id" || status=$?

  # A job that was cancelled, or has reached its limit, does not requeue itself.
  if ((ended && status != 0)); then return 143; fi
  # The codes 2 to 4 are groundwire's own errors, which a restart would meet again.
  if ((status != 0 && (status < 2 || status > 4))); then
    # After a warning the launcher may report its own end, or that of a rank it killed, and not 75.
    if ((status == 75 || warned)); then requeue "stopped before the time limit"; fi
    if has_lost_node && ((!ended)); then requeue "a node does not answer"; fi
  fi
  # srun can end with 0 when it could not start the ranks.
  if ((status == 0)) && [[ $result != - && $result != /dev/* ]] &&
    [[ $(version_of "$result") == "$old_result" ]]; then
    say "the launcher reports no error, but $result was not written"
    return 1
  fi
  return "$status"
}
