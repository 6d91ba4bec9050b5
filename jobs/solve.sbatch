#!/usr/bin/env bash
# One run, which requeues itself near its time limit. The arguments are those of `groundwire solve`.
# It writes groundwire-JOB.json, .csv and .checkpoint. jobs/submit.sh sizes the request; or, from
# the top of the checkout:
#
#   sbatch --ntasks=8 --mem-per-cpu=1G jobs/solve.sbatch roads.gr.xz --unweighted --random-grounded 5 -k 50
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

run_across_restarts solve "groundwire-$SLURM_JOB_ID" "$@"
