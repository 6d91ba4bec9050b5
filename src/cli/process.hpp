// Settings of the whole process, which a command may make but a library may not.
#pragma once

namespace groundwire::cli {

/// Call first, before MPI starts.
void prepare_process();

}  // namespace groundwire::cli
