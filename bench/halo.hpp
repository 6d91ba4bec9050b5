#pragma once

#include <string>

#include "groundwire/session.hpp"

namespace groundwire::bench {

/// Registers the cases that set Halo and Route against PetscSF. The session must outlive the run.
void register_halo_cases(const Session& session, const std::string& name, const std::string& graph);

}  // namespace groundwire::bench
