#pragma once

#include <string_view>

#include "groundwire/session.hpp"

namespace groundwire::bench {

/// Registers the kinds of graph on which a method is at risk of being far slower than usual.
/// `option` is --cliffs, or --cliffs=DIVISOR for graphs that many times smaller. The session must
/// outlive the run.
void register_cliffs(const Session& session, std::string_view option);

}  // namespace groundwire::bench
