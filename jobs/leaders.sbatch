#!/usr/bin/env bash
# Like solve.sbatch, with the arguments of `groundwire leaders`:
#
#   sbatch --ntasks=8 --mem-per-cpu=1G jobs/leaders.sbatch roads.gr.xz --unweighted -k 100
#
#SBATCH --job-name=groundwire
#SBATCH --output=groundwire-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --time=10
set -euo pipefail
# shellcheck source=jobs/common.sh
source "${SLURM_GROUNDWIRE_JOBS:-$SLURM_SUBMIT_DIR/jobs}/common.sh"

run_across_restarts leaders "groundwire-$SLURM_JOB_ID" "$@"
