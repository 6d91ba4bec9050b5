#!/usr/bin/env bash
# A strong or weak scaling study in one allocation, which needs a task for each rank of the largest
# run. The arguments are those of study.sh:
#
#   sbatch --ntasks=64 --exclusive --mem=0 jobs/scaling.sbatch weak 1,4,16,64 gen:road:1000000
#
#SBATCH --job-name=groundwire-scaling
#SBATCH --output=groundwire-%j.log
#SBATCH --time=30
set -euo pipefail

exec "${SLURM_GROUNDWIRE_JOBS:-$SLURM_SUBMIT_DIR/jobs}/study.sh" "$@"
