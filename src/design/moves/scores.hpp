#pragma once

#include "design/directed/scores.hpp"
#include "design/moves/move_set.hpp"

namespace groundwire::design {

/// The paper's score, by owned node: 2uᵢΣuⱼ, summed over the followers next to i. At an eigenpair
/// that equals 2(Aᵢᵢ − λ)uᵢ², which needs no neighbour and so no message. It is 0 for a follower
/// with only grounded neighbours, even if that holds λ down; there λ is not taken off.
inline auto fast_score(System& system) {
  return [&matrix = system.matrix(), &pair = system.eigenpair()](LocalIndex node) {
    const double diagonal = matrix.diagonal()[node];
    const double factor = diagonal == matrix.ground()[node] ? diagonal : diagonal - pair.lambda;
    return 2 * factor * pair.vector[node] * pair.vector[node];
  };
}

/// Collective. By candidate, (vᵀu)²/(1/w + R). R is the resistance of the ends' own edges, without
/// which strong lines would be overrated.
inline auto line_score(System& system, const MoveSet& moves) {
  const Candidates& candidates = moves.candidates();
  return [&candidates, vector = candidates.at_ends(system.eigenpair().vector),
          diagonal = candidates.at_ends(system.matrix().diagonal())](LocalIndex candidate) {
    const auto [end, far_end] = candidates.ends(candidate);
    const bool is_link = far_end != kNoIndex;
    const double across = vector[end] - (is_link ? vector[far_end] : 0);
    return across * across /
           (1 / candidates.weight(candidate) + 1 / diagonal[end] +
            (is_link ? 1 / diagonal[far_end] : 0));
  };
}

/// Collective. The move that would raise λ most for its price, to first order.
inline Move most_promising(System& system, const MoveSet& moves) {
  if (system.directed() != nullptr) {
    const Values scores = directed::scores(system, moves);
    return moves.best(system, [&](LocalIndex candidate) { return scores[candidate]; });
  }
  return moves.has_lines() ? moves.best(system, line_score(system, moves))
                           : moves.best(system, fast_score(system));
}

}  // namespace groundwire::design
