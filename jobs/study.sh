#!/usr/bin/env bash
# usage: jobs/study.sh strong|weak RANKS,RANKS,... GRAPH [--name NAME] [ARGUMENTS]
#
# Solves once for each rank count, here or in the present Slurm allocation, and writes NAME.csv and
# NAME.html. A weak study takes gen:KIND:NODES[:SEED], with the nodes for each rank. ARGUMENTS are
# --repeats N and those of `groundwire solve`, or with --leaders those of `groundwire leaders`.
set -euo pipefail
# shellcheck source=jobs/common.sh
source "$(dirname "$0")/common.sh"

if (($# < 3)) || [[ ! $1 =~ ^(strong|weak)$ ]]; then
  print_usage >&2
  exit 2
fi
kind=$1
IFS=, read -ra counts <<<"$2"
graph=$3
for ranks in "${counts[@]:-}"; do
  is_count "$ranks" || refuse "'$2' is no list of rank counts, like 1,2,4"
done
shift 3

name=scaling-$kind${SLURM_JOB_ID:+-$SLURM_JOB_ID}
repeats=1
arguments=()
while (($#)); do
  case $1 in
    --name) name=${2:?--name needs a value} && shift ;;
    --repeats) repeats=${2:-} && shift ;;
    *) arguments+=("$1") ;;
  esac
  shift
done
is_count "$repeats" || refuse "--repeats takes a positive whole number"

graph_for() {
  if [[ $kind == strong ]]; then
    echo "$graph"
  elif [[ $graph =~ ^(gen:[a-z0-9]+:)([1-9][0-9]*)(:.*)?$ ]]; then
    echo "${BASH_REMATCH[1]}$((BASH_REMATCH[2] * $1))${BASH_REMATCH[3]}"
  else
    refuse "a weak study needs a graph that can grow: gen:KIND:NODES"
  fi
}

program=$program_folder/groundwire_scaling
[[ -x $program ]] || refuse "$program is missing; build with -DGROUNDWIRE_BENCHMARKS=ON"
# The report follows each run, so a study that is cut short keeps what it has. Repeats take turns,
# so that a slow spell of the machine does not fall on one rank count alone.
mode=()
for ((round = 0; round < repeats; ++round)); do
  for ranks in "${counts[@]}"; do
    this_graph=$(graph_for "$ranks")
    choose_launch "$ranks"
    "${launch[@]}" "$program" "$kind" "$this_graph" "$name" "${mode[@]}" "${arguments[@]}"
    mode=(--append)
  done
done
say "wrote $name.csv and $name.html"
