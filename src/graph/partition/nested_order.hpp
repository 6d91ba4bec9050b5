#pragma once

#include <cstdint>
#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

/// Collective, for a partitioned graph. A group for each owned node. In the order of their groups,
/// any run of nodes has few edges to the rest, so the order serves any number of ranks.
std::vector<std::int64_t> nested_order(const Graph& graph);

}  // namespace groundwire::graph
