#pragma once

#include <string>

#include "groundwire/session.hpp"

namespace groundwire::bench {

/// Registers a case for each format that a graph can be written in. The session must outlive the
/// run.
void register_reading_cases(const Session& session, const std::string& name,
                            const std::string& graph);

}  // namespace groundwire::bench
