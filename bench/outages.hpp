#pragma once

#include <string>

#include "groundwire/session.hpp"

namespace groundwire::bench {

/// Registers a study of single outages on a System. The session must outlive the run.
void register_outage_cases(const Session& session, const std::string& name,
                           const std::string& graph);

}  // namespace groundwire::bench
