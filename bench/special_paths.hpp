#pragma once

#include <string>

#include "groundwire/session.hpp"

namespace groundwire::bench {

/// Registers the cases that show what each special path gains on the network in that file.
void register_special_paths(const Session& session, const std::string& name,
                            const std::string& file);

}  // namespace groundwire::bench
