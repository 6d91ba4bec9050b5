// Starting MPI in a task of Slurm's srun, for the library, the command and Python alike.
#pragma once

namespace groundwire::detail {

/// Whether start_mpi will make this process a run of one rank, which no launcher knows of.
bool starts_alone();

/// Open MPI spends 0.2 s probing for network hardware, which ranks on one machine do not use. This
/// sets the variables that tell it so, and that spare a run without a launcher its daemon.
void skip_network_probe_on_one_machine();

/// MPI_Init. Throws, with MPI not running, if srun has started this process as one of several
/// copies that know nothing of each other, unless GROUNDWIRE_SEPARATE_RUNS says that this is meant.
void start_mpi();

}  // namespace groundwire::detail
