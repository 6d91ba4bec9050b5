#pragma once

#include <cstdint>

namespace groundwire::scaling {

/// What one rank has handed to MPI, from groundwire, PETSc, SLEPc and hypre alike.
struct Traffic {
  std::int64_t messages = 0;  ///< Sends, and the parts of an all-to-all that are not empty.
  std::int64_t bytes = 0;     ///< In those messages.
  /// Calls in which several ranks take part. The messages that MPI makes of them are its own
  /// choice.
  std::int64_t collectives = 0;
  std::int64_t collective_bytes = 0;  ///< What a rank gives or gets in each, whichever is more.
  std::int64_t all_to_alls = 0;       ///< Those of the collectives whose cost grows with the ranks.
  std::int64_t written_bytes = 0;     ///< To files, with MPI-IO.
};

/// Since the last call.
Traffic take_traffic();

}  // namespace groundwire::scaling
