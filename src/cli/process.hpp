// Settings of the whole process, which a command may make but a library may not.
#pragma once

namespace groundwire::cli {

/// Call first, before MPI starts.
void prepare_process();

/// False, with MPI not running, if srun has started this process as one of several copies that know
/// nothing of each other. The first of them says so.
[[nodiscard]] bool start_mpi();

/// Collective once MPI runs. Hosts may see different files, but all ranks must act alike, so rank 0
/// answers each question about a file for all.
[[nodiscard]] bool as_rank_0_sees(bool is_true);

}  // namespace groundwire::cli
