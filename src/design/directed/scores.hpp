#pragma once

#include "design/moves/move_set.hpp"

namespace groundwire::design::directed {

// Both are collective.
/// By candidate, its gain as estimated.
Values scores(System& system, const MoveSet& moves);
/// The same by owned node, for an arc of weight 1 from a grounded node.
Values node_scores(System& system);

}  // namespace groundwire::design::directed
