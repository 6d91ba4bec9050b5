#include "objective/lowest/inverse/local_resistances.hpp"

#include <algorithm>

namespace groundwire::objective {

// Gaussian belief propagation. Each round sums more of the walks that backtrack to their start, and
// the inverse sums all walks (Malioutov, Johnson and Willsky, 2006).
linalg::Values local_resistances(const matrix::Pencil& pencil, double sigma) {
  constexpr int kRounds = 16;
  // Below this part of the diagonal, too many of a pivot's digits have cancelled.
  constexpr double kLeastPivot = 1e-6;
  struct Messages {
    double inwards = 0;  // What the neighbour takes off this node's pivot.
    double outwards = 0;
  };
  const graph::Graph& graph = pencil.graph().graph();
  std::vector<Messages> by_arc(graph.local_arcs());
  linalg::Values pivots = pencil.diagonal();
  for (LocalIndex node = 0; node < pivots.size(); ++node) pivots[node] += sigma * pencil.mass(node);
  for (int round = 0; round < kRounds; ++round) {
    linalg::Values before = pivots;
    graph.halo().copy_to_ghosts(before);
    auto arc = by_arc.begin();
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      if (!pencil.is_follower(node)) continue;
      double pivot = pencil.diagonal()[node] + sigma * pencil.mass(node);
      graph.for_each_edge(node, [&](LocalIndex other, double weight) {
        if (!pencil.is_follower(other)) return;
        *arc = {weight * weight / (before[other] + arc->outwards),
                weight * weight / (before[node] + arc->inwards)};
        pivot -= arc++->inwards;
      });
      pivots[node] = std::max(pivot, kLeastPivot * pencil.diagonal()[node]);
    }
  }
  for (double& pivot : pivots) pivot = 1 / pivot;
  return pivots;
}

}  // namespace groundwire::objective
