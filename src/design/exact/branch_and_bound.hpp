#pragma once

#include <cmath>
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

inline double log10_binomial(double all, double chosen) {
  return (std::lgamma(all + 1) - std::lgamma(chosen + 1) - std::lgamma(all - chosen + 1)) /
         std::log(10.0);
}

class Subspace;

/// What the search starts from.
struct Start {
  double floor = 0;  ///< What a design must exceed.
  double shift = 0;  ///< Makes A positive definite.
  Values probe;      ///< In the subspace. The nearer to the best design's eigenvector, the better.
};

/// Collective. The best unsolved design in the subspace and within the set's limits, which allow
/// two moves or more, and among equals the first; an empty one if none exceeds the floor. `report`
/// is called now and then on all ranks.
Design branch_and_bound(System& system, const MoveSet& moves, const Subspace& subspace,
                        const Start& start, const std::function<void(const Design&)>& report);

}  // namespace groundwire::design
