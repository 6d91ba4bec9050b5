#pragma once

#include <metis.h>

#include <csignal>
#include <new>

#include "parallel/error.hpp"
#include "parallel/host_state.hpp"

namespace groundwire::parallel {

/// Runs a call of METIS, which returns its status. METIS catches SIGTERM, drops its work and
/// reports METIS_ERROR, which valid input has no other way to get. The signal is the program's, so
/// it is raised again for the program's own handler. If the program lives on, METIS starts afresh.
template <class Call>
void call_metis(const Call& call) {
  constexpr int kMostAttempts = 10;
  int status = METIS_ERROR;
  for (int attempt = 0; attempt < kMostAttempts && status == METIS_ERROR; ++attempt) {
    if (attempt > 0) std::raise(SIGTERM);
    const HostStateGuard guard;
    status = call();
  }
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) fail(ErrorKind::internal, "METIS failed with the status {}", status);
}

}  // namespace groundwire::parallel
