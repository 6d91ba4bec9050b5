#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

/// At most one candidate of each group is chosen. A group goes by the hash of its name, which is
/// the same on all ranks and in every run.
using Group = std::uint64_t;
inline constexpr Group kNoGroup = 0;

struct PricedNode {
  Address address;
  double cost = 1;
  double weight = 1;  ///< It counts only if the list has gains.
  Group group = kNoGroup;
};

/// Its `source` is the grounded end if it has one, and its target is a follower.
struct PricedEdge : NewEdge {
  double cost = 1;
  Group group = kNoGroup;
};

/// The candidates that a user lists. Each rank has any part of them, in any order. A list is set on
/// all ranks or on none.
struct CandidateLists {
  std::optional<std::vector<PricedNode>> nodes{};  ///< Followers. Repeats differ only in cost.
  std::optional<std::vector<PricedEdge>> edges{};
  bool has_costs = false;  ///< Whether the list gives any.
  bool has_gains = false;  ///< Whether each node has a weight of its own.
  bool has_groups = false;
};

}  // namespace groundwire::graph
