// Graphs whose nodes are numbered through the ranks, as a file has them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

/// Collective. The same graph with its nodes in the order of their groups, and then of their keys:
/// rank 0 has the first of them, and all ranks about as many. Each owned node has a group.
Graph sort_nodes(const Graph& graph, std::span<const std::int64_t> groups);

/// Collective. For owned nodes and ghosts, numbers from 0 in the order of ranks and places.
std::vector<GlobalIndex> number_nodes(const Graph& graph);

/// Collective, for a partitioned graph. A group for each owned node. In the order of their groups,
/// any run of nodes has few edges to the rest, so the order serves any number of ranks.
std::vector<std::int64_t> nested_order(const Graph& graph);

}  // namespace groundwire::graph
