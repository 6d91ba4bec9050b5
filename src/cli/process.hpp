// Settings of the whole process, which a command may make but a library may not.
#pragma once

namespace groundwire::cli {

/// Call first, before MPI starts.
void prepare_process();

/// False, with MPI not running, if srun has started this process as one of several copies that know
/// nothing of each other. The first of them says so.
[[nodiscard]] bool start_mpi();

}  // namespace groundwire::cli
