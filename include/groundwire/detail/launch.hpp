// Starting MPI under a launcher (mpirun or srun) or without one, for the library, the command and
// Python alike.
#pragma once

namespace groundwire::detail {

/// Whether start_mpi will make this process a run of one rank, which no launcher knows of.
bool starts_alone();

/// Whether this process is rank 0, or will be once MPI has started.
bool is_first_rank();

/// Call before start_mpi in a child of a rank. It has inherited the launcher's variables, but must
/// not take its parent's place.
void leave_launcher();

/// Without a launcher, Open MPI would start a daemon and spend 0.2 s probing for network hardware.
/// This sets the variables that spare it both. Under a launcher the site's settings hold.
void shorten_start_without_launcher();

/// Starts MPI for calls from one thread at a time. Throws, with MPI not running, if srun has
/// started this process as one of several copies that know nothing of each other, unless
/// GROUNDWIRE_SEPARATE_RUNS says that this is meant.
void start_mpi();

}  // namespace groundwire::detail
