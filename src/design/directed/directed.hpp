// The methods for a directed graph, where there is no symmetric inverse to judge moves by. They
// rest on the two eigenvectors, and on trial moves. All is collective.
#pragma once

#include "design/certify/certify.hpp"
#include "design/methods/methods.hpp"

namespace groundwire::design::directed {

/// No moves raise λ above `lambda` plus the sum of their rises. For λ is concave in the diagonal
/// (Cohen, 1981), and an arc from a follower does no more than one from a grounded node.
struct Tangent {
  /// The slopes are so much too steep, for what is left of the vectors' errors.
  static constexpr double kMargin = 1 + 1e-4;

  double lambda = 0;
  Values slopes;  ///< By owned node.

  /// By candidate.
  [[nodiscard]] Values rises(const MoveSet& moves) const;
};
Tangent find_tangent(System& system);

/// The move that raises λ most for its price, of so many with the highest scores.
Move best_by_trial(System& system, const MoveSet& moves, GlobalIndex most_trials);

Select select_greedy;
Search search_refine, search_optimum;
Refusal refuse_optimum;

/// Why the method or the candidates have no meaning for arcs, or nothing.
std::string refuse(const Method& method, const MoveSet& moves);

Ceiling prove_ceiling(System& system, const MoveSet& moves, const Limits& limits,
                      const Design& design);

}  // namespace groundwire::design::directed
