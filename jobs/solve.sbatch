#!/usr/bin/env bash
# One run under Slurm. The arguments are those of `groundwire solve`:
#
#   sbatch --ntasks=8 jobs/solve.sbatch roads.gr.xz --random-grounded 5 -k 50
#
# The result goes to groundwire-JOB.json. GROUNDWIRE names the program if it is not in ./build.
#SBATCH --job-name=groundwire
#SBATCH --output=groundwire-%j.log
#SBATCH --mem-per-cpu=1G
#SBATCH --time=00:10:00
set -euo pipefail

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
mpirun -n "${SLURM_NTASKS:-1}" "${GROUNDWIRE:-build/groundwire}" solve "$@" \
  --result "groundwire-${SLURM_JOB_ID:-local}.json"
