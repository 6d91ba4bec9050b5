#pragma once

#include <vector>

#include "graph/graph.hpp"
#include "parallel/neighbours.hpp"

namespace groundwire::graph {

/// Collective. Spreads values from the frontier, level by level. A node offers `pass_on(value)` to
/// its neighbours, which take it if `replaces(offered, held)`. `values` covers the ghosts, whose
/// entries record what their owners have been offered already. Values pass only the slots that are
/// `open`.
template <class T, class PassOn, class Replaces, class Open>
void flood(const Graph& graph, std::vector<T>& values, std::vector<LocalIndex> frontier,
           const PassOn& pass_on, const Replaces& replaces, const Open& open) {
  const parallel::NeighbourRanks ranks(graph.comm(), graph.halo());
  std::vector<LocalIndex> next;
  std::vector<LocalIndex> ghosts;
  const auto offer = [&](LocalIndex node, T value) {
    if (!replaces(value, values[node])) return;
    values[node] = value;
    (node < graph.owned() ? next : ghosts).push_back(node);
  };
  for (LocalIndex level = 0; ranks.goes_on(level, !frontier.empty()); ++level) {
    for (const LocalIndex node : frontier) {
      const T value = pass_on(values[node]);
      for (LocalIndex slot = graph.first_slot(node);
           const LocalIndex neighbour : graph.neighbours(node)) {
        if (open(slot++)) offer(neighbour, value);
      }
    }
    for (const auto& [node, value] : ranks.send_to_owners(ghosts, values)) offer(node, value);
    frontier.swap(next);
    next.clear();
    ghosts.clear();
  }
}

/// The same along all edges, and along arcs both ways.
template <class T, class PassOn, class Replaces>
void flood(const Graph& graph, std::vector<T>& values, std::vector<LocalIndex> frontier,
           const PassOn& pass_on, const Replaces& replaces) {
  flood(graph, values, std::move(frontier), pass_on, replaces,
        [](LocalIndex /*slot*/) { return true; });
}

}  // namespace groundwire::graph
