# shellcheck shell=bash disable=SC2034
# All that differs from one cluster to the next. Edit this file, or name in GROUNDWIRE_SITE a file
# of your own that sets some of it again.

# Commands that make MPI, PETSc and SLEPc available, such as: module load openmpi petsc slepc
load_modules() { :; }

account=   # Empty for your default.
partition= # Likewise.
sbatch_options=() # Such as (--qos=long --constraint=ib).

launcher=srun                # Or mpirun.
srun_options=(--mpi=pmix)    # `srun --mpi=list` shows what there is.
mpirun_options=(--bind-to core)

# Has groundwire and groundwire_scaling: the checkout's build folder, or the installation's bin.
program_folder=${jobs:?}/../build
[[ -d $program_folder ]] || program_folder=$jobs/../../../bin
data_folder=$PWD/datasets         # The compute nodes must see it.
dataset_table=$jobs/datasets.tsv

warning_seconds=120 # A job saves this long before its time limit. One step must fit in it.
most_restarts=10
