#pragma once

#include "run/monitor.hpp"

namespace groundwire::detail {

/// Collective. Gives each of the result's steps the value of the design without that one move,
/// until the monitor stops it. The objective is left with any changes.
void explain_moves(objective::Objective& objective, const moves::Design& design, Monitor& monitor,
                   Result& result);

}  // namespace groundwire::detail
