// Edges on their way to the ranks that will own them.
#pragma once

#include <optional>
#include <vector>

#include "parallel/exchange.hpp"

namespace groundwire::graph {

/// One direction of an edge, at the rank that owns its tail.
struct Arc {
  LocalIndex tail = 0;
  Address head;
};

/// An edge's weight for each of a list's items, or nothing on any rank if all weights are 1.
using Weights = std::optional<std::vector<double>>;

struct Arcs {
  std::vector<Arc> list;
  Weights weights;
};

/// Collective. Like parallel::exchange, with `send(rank, arc, weight)`.
template <class Produce>
Arcs exchange_arcs(const parallel::Comm& comm, bool is_weighted, const Produce& produce) {
  Arcs arcs;
  arcs.list = parallel::exchange<Arc>(comm, [&](const auto& send) {
    produce([&](int rank, const Arc& arc, double /*weight*/) { send(rank, arc); });
  });
  if (!is_weighted) return arcs;
  arcs.weights = parallel::exchange<double>(comm, [&](const auto& send) {
    produce([&](int rank, const Arc& /*arc*/, double weight) { send(rank, weight); });
  });
  return arcs;
}

}  // namespace groundwire::graph
