#pragma once

#include <functional>
#include <vector>

#include "design/budget.hpp"

namespace groundwire::design {

/// A candidate as all ranks know it.
struct Choice {
  Move move;
  GlobalIndex copies = 1;
};

/// Collective. The candidates of all ranks that have room, in the order in which ties are decided.
std::vector<Choice> gather_choices(const MoveSet& moves);

/// Collective. The best unsolved design of `count` ≥ 2 moves, and among equals the first; an empty
/// one if none exceeds `floor`. `report` is called now and then on all ranks, with the best so far.
Design branch_and_bound(System& system, const MoveSet& moves, GlobalIndex count, double floor,
                        const std::function<void(const Design&)>& report);

}  // namespace groundwire::design
