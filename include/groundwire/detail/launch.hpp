// Starting MPI in a task of Slurm's srun, for the library and the command alike.
#pragma once

namespace groundwire::detail {

/// Whether start_mpi will make this process a run of one rank, which no launcher knows of.
bool starts_alone();

/// MPI_Init. Throws, with MPI not running, if srun has started this process as one of several
/// copies that know nothing of each other, unless GROUNDWIRE_SEPARATE_RUNS says that this is meant.
void start_mpi();

}  // namespace groundwire::detail
