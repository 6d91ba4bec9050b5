#pragma once

#include <optional>
#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

struct PricedNode {
  Address address;
  double cost = 1;
};

/// Its `source` is the grounded end if it has one, and its target is a follower.
struct PricedEdge : NewEdge {
  double cost = 1;
};

/// The candidates that a user lists. Each rank has any part of them, in any order. A list is set on
/// all ranks or on none.
struct CandidateLists {
  std::optional<std::vector<PricedNode>> nodes{};  ///< Followers, which may repeat.
  std::optional<std::vector<PricedEdge>> edges{};
  bool has_costs = false;  ///< Whether the list gives any.
};

}  // namespace groundwire::graph
