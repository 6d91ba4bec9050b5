#pragma once

#include "search/task.hpp"

namespace groundwire::search {

/// Collective. The move that raises the value most for its price, of at most so many that are
/// tried. The objective has the selection's moves, and is left so.
Move best_by_trial(Objective& objective, const Selection& selection, GlobalIndex most_trials);

}  // namespace groundwire::search
