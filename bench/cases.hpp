#pragma once

#include <string>

#include "groundwire/session.hpp"

namespace groundwire::bench {

/// Registers every case for one graph. `file` is its plain text, or another form that is read.
/// The session must outlive the run.
void register_cases(const Session& session, const std::string& name, const std::string& file);

}  // namespace groundwire::bench
