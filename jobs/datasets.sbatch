#!/usr/bin/env bash
# The paper's experiment on its large networks: task N of the array solves row N of datasets.tsv,
# and writes NAME-ARRAY.json, .csv and .checkpoint. Arguments go to `groundwire solve`; without
# others it grounds 5 random nodes and adds 50 edges, without weights or directions.
#
#SBATCH --job-name=groundwire-datasets
#SBATCH --output=groundwire-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --array=1-12
#SBATCH --ntasks=4
#SBATCH --time=10
set -euo pipefail
# shellcheck source=jobs/common.sh
source "${SLURM_GROUNDWIRE_JOBS:-$SLURM_SUBMIT_DIR/jobs}/common.sh"

# shellcheck disable=SC2119
IFS=$'\t' read -r name file _ < <(dataset_rows | sed -n "${SLURM_ARRAY_TASK_ID}p") ||
  refuse "$dataset_table has no row $SLURM_ARRAY_TASK_ID"
[[ " $*" == *" -k"* ]] || set -- "$@" -k 50
[[ " $*" =~ \ --(random-)?grounded ]] || set -- "$@" --random-grounded 5
[[ " $*" =~ \ --(weight|invert-weights|unweighted) ]] || set -- "$@" --unweighted
[[ " $*" =~ \ --(un)?directed ]] || set -- "$@" --undirected
[[ " $*" =~ \ --(reached-only|all-components|largest-component) ]] || set -- "$@" --largest-component
run_across_restarts solve "$name-$SLURM_ARRAY_JOB_ID" "$data_folder/$file" "$@"
