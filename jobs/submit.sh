#!/usr/bin/env bash
# usage: jobs/submit.sh [-n RANKS] [-e EDGES] [--SBATCH-OPTION[=VALUE] ...] JOB
#
#   solve GRAPH ARGUMENTS               one run of `groundwire solve`
#   leaders GRAPH ARGUMENTS             one run of `groundwire leaders`
#   datasets [NAME ...] [ARGUMENTS]     a job array over jobs/datasets.tsv
#   strong RANKS,... GRAPH [ARGUMENTS]  a scaling study; see jobs/study.sh
#   weak RANKS,... GRAPH [ARGUMENTS]
#
# Asks for memory and time by the number of edges, which is estimated unless -e gives it. Options
# that start with -- go to sbatch and override that. RANKS is 4 unless given.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=jobs/requests.sh
source "$jobs/requests.sh"

ranks=
edges=
overrides=()

# The value of -k among the arguments, or the paper's 50, in steps of fast.
steps_in() {
  local k=50
  if [[ " $* " =~ \ -k\ ?([1-9][0-9]*)\  ]]; then k=${BASH_REMATCH[1]}; fi
  # The default method for leaders is refine, which takes up to 15 times as long.
  if [[ $1 == leaders.sbatch || " $* " == *" --leaders "* ]]; then k=$((15 * k)); fi
  echo "$k"
}

# Prints the last of sbatch's options that names memory, as one word, or fails.
memory_in() {
  local pattern='.* (--mem(-per-[cg]pu)?)[= ]([^ ]+) '
  [[ " $* " =~ $pattern ]] && echo "${BASH_REMATCH[1]}=${BASH_REMATCH[3]}"
}

gets_whole_nodes() {
  local queue=${partition:-${SBATCH_PARTITION:-}} pattern='.* (--partition[= ]|-p ?)([^ ]+) '
  if [[ " $* " == *" --exclusive "* || ${SBATCH_EXCLUSIVE-no} =~ ^(|exclusive)$ ]]; then return; fi
  if [[ " $* " =~ $pattern ]]; then queue=${BASH_REMATCH[2]}; fi
  # Slurm says OverSubscribe=EXCLUSIVE up to 25.11, and from 26.05 Exclusive=NODE or TOPO.
  local which=' Default=YES ' whole=' (OverSubscribe=EXCLUSIVE|Exclusive=NODE|Exclusive=TOPO)'
  if [[ -n $queue ]]; then which="^PartitionName=(${queue//,/|}) "; fi
  [[ $(scontrol --oneliner --all show partition | grep -E "$which") =~ $whole ]]
}

# Sets `options` to the site's and the user's, with one request for memory: sbatch refuses a mix of
# --mem and --mem-per-cpu. The user's goes before the site's, and that before our estimate.
choose_options() {
  local estimate_mib=$1 memory
  set -- "${sbatch_options[@]}" "${overrides[@]}"
  if memory=$(memory_in "$@") || [[ -n ${!SBATCH_MEM_PER_*} ]]; then
    options=(${memory:+"$memory"})
  elif gets_whole_nodes "$@"; then
    # All of their memory. A request for each CPU would count those without a rank too.
    options=(--mem=0)
  else
    local cpus
    cpus=$(value_of --cpus-per-task "$@") || cpus=1
    options=(--mem-per-cpu="$(((estimate_mib + cpus - 1) / cpus))M")
  fi
  while (($#)); do
    case $1 in
      --mem | --mem-per-[cg]pu) shift ;;
      --mem=* | --mem-per-[cg]pu=*) ;;
      *) options+=("$1") ;;
    esac
    shift || refuse "write the amount of memory after an equals sign, like --mem=4G"
  done
}

submit() {
  local script=$1 memory_mib=$2 minutes=$3 options
  shift 3
  [[ -x $program_folder/groundwire ]] ||
    refuse "$program_folder/groundwire is missing; set program_folder in the site file"
  # Slurm may warn a minute early.
  minutes=$((minutes + (warning_seconds + 119) / 60))
  choose_options "$memory_mib"
  # Submitted from within a job, the new one would inherit these.
  unset "${!SLURM_MEM_PER_@}" "${!SLURM_ARRAY_@}" SLURM_RESTART_COUNT
  # Only variables that start with SLURM_ reach a job whatever --export says.
  SLURM_GROUNDWIRE_JOBS=$jobs SLURM_GROUNDWIRE_SITE=${own_site:+$(realpath "$own_site")} \
    sbatch ${account:+"--account=$account"} \
    ${partition:+"--partition=$partition"} --ntasks="$ranks" --time="$minutes" "${options[@]}" \
    "$jobs/$script" "$@"
}

submit_solver() {
  local script=$1 k
  k=$(steps_in "$@")
  shift
  overrides=(--signal="B:USR1@$warning_seconds" "${overrides[@]}")
  submit "$script" "$(memory_mib_per_rank "$edges" "$ranks")" \
    "$(minutes_of_work "$edges" "$ranks" "$k")" "$@"
}

# The tasks of an array share one request, which must suit the largest.
submit_datasets() {
  local names=() rows name file its_edges largest=0 places=()
  while (($#)) && [[ $1 != -* ]]; do
    names+=("$1")
    shift
  done
  rows=$(dataset_rows "${names[@]}")
  while IFS=$'\t' read -r name file _ its_edges _; do
    [[ -f $data_folder/$file ]] || refuse "$data_folder/$file is missing; run jobs/download.sh $name"
    largest=$((its_edges > largest ? its_edges : largest))
    places+=("$(dataset_rows | awk -F '\t' -v name="$name" '$1 == name { print NR }')")
  done <<<"$rows"
  edges=${edges:-$largest}
  overrides=(--array="$(IFS=, && echo "${places[*]}")" "${overrides[@]}")
  submit_solver datasets.sbatch "$@"
}

# One allocation holds all the runs, so that they are timed on the same nodes.
submit_study() {
  local kind=$1 counts count total memory most_memory=0 minutes=0
  IFS=, read -ra counts <<<"$2"
  ranks=1
  for count in "${counts[@]}"; do
    is_count "$count" || refuse "'$2' is no list of rank counts, like 1,2,4"
    total=$edges
    if [[ $kind == weak ]]; then total=$((edges * count)); fi
    memory=$(memory_mib_per_rank "$total" "$count")
    most_memory=$((memory > most_memory ? memory : most_memory))
    minutes=$((minutes + $(minutes_of_work "$total" "$count" "$(steps_in "$@")")))
    ranks=$((count > ranks ? count : ranks))
  done
  local repeats
  repeats=$(value_of --repeats "$@") || repeats=1
  is_count "$repeats" || refuse "--repeats takes a positive whole number"
  submit scaling.sbatch "$most_memory" "$((repeats * minutes))" "$@"
}

while [[ ${1:-} == -* ]]; do
  case $1 in
    -h | --help) print_usage && exit ;;
    -n | -e)
      is_count "${2:-}" || refuse "$1 takes a positive whole number"
      if [[ $1 == -n ]]; then ranks=$2; else edges=$2; fi
      shift
      ;;
    --ntasks=*)
      ranks=${1#*=}
      is_count "$ranks" || refuse "--ntasks takes a positive whole number"
      ;;
    --*) overrides+=("$1") ;;
    *) refuse "$1 is unknown; write sbatch's options in their long form, like --time=30" ;;
  esac
  shift
done
if [[ -z $ranks && " ${overrides[*]}" == *" --ntasks-per-"* ]]; then
  refuse "give the number of all ranks with -n too: the request is sized by it"
fi
ranks=${ranks:-4}

if [[ ${1:-} =~ ^(solve|leaders)$ ]] && (($# >= 2)); then
  [[ -n $edges ]] || edges=$(estimate_edges "$2")
  submit_solver "$1.sbatch" "${@:2}"
elif [[ ${1:-} == datasets ]]; then
  submit_datasets "${@:2}"
elif [[ ${1:-} =~ ^(strong|weak)$ ]] && (($# >= 3)); then
  [[ -n $edges ]] || edges=$(estimate_edges "$3")
  submit_study "$@"
elif [[ $# -gt 0 && ${overrides[*]: -1} =~ ^--[^=]+$ && ! $1 =~ ^(solve|leaders|strong|weak)$ ]]; then
  refuse "'$1' is no job; if it is the value of ${overrides[-1]}, write ${overrides[-1]}=$1"
else
  print_usage >&2
  exit 2
fi
