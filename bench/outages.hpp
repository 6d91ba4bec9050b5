#pragma once

#include <string>

#include "groundwire/session.hpp"

namespace groundwire::bench {

/// Registers the ranking of single outages. The session must outlive the run.
void register_outage_cases(const Session& session, const std::string& name,
                           const std::string& graph);

}  // namespace groundwire::bench
