#pragma once

#include <vector>

#include "graph/graph.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::graph {

/// Collective. Spreads values from the frontier, level by level. A node offers `pass_on(value)` to
/// its neighbours, which take it if `replaces(offered, held)`. `values` covers the ghosts, whose
/// entries record what their owners have been offered already.
template <class T, class PassOn, class Replaces>
void flood(const Graph& graph, std::vector<T>& values, std::vector<LocalIndex> frontier,
           const PassOn& pass_on, const Replaces& replaces) {
  struct Offer {
    LocalIndex node;
    T value;
  };
  std::vector<LocalIndex> next;
  std::vector<LocalIndex> ghosts;
  const auto offer = [&](LocalIndex node, T value) {
    if (!replaces(value, values[node])) return;
    values[node] = value;
    (node < graph.owned() ? next : ghosts).push_back(node);
  };
  const auto offer_to_owners = [&](const auto& send) {
    for (const LocalIndex ghost : ghosts) {
      const Address owner = graph.halo().address(ghost);
      send(owner.rank, Offer{owner.index, values[ghost]});
    }
  };
  while (graph.comm().any(!frontier.empty())) {
    for (const LocalIndex node : frontier) {
      const T value = pass_on(values[node]);
      for (const LocalIndex neighbour : graph.neighbours(node)) offer(neighbour, value);
    }
    for (const Offer& arrived : parallel::exchange<Offer>(graph.comm(), offer_to_owners)) {
      offer(arrived.node, arrived.value);
    }
    frontier.swap(next);
    next.clear();
    ghosts.clear();
  }
}

}  // namespace groundwire::graph
