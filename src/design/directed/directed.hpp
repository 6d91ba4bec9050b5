// The methods for a directed graph, where there is no symmetric inverse to judge moves by. They
// rest on the two eigenvectors, and on trial moves. All is collective.
#pragma once

#include "design/certify/certify.hpp"
#include "design/methods/methods.hpp"

namespace groundwire::design::directed {

using spectral::Tangent;

/// For the system with its present moves.
Tangent find_tangent(System& system);
/// By candidate. No moves raise λ above the tangent's height plus the sum of their rises.
Values rises_of(const Tangent& tangent, const MoveSet& moves);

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
