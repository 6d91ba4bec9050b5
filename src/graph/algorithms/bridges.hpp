#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

/// Collective. For each slot, how many nodes no source reaches any more without that edge, or
/// without the arc into the slot's node. An edge with more than 0 is a *bridge*. `is_source` goes
/// by owned node, and edges of the weight 0 are absent.
///
/// In an undirected component without a source, the node with the first label stands in for one.
/// No arc between nodes that no source reaches is a bridge.
std::vector<GlobalIndex> count_cut_offs(const Graph& graph, const std::vector<bool>& is_source);

/// The same, for a directed graph alone. The root rank gathers its arcs.
std::vector<GlobalIndex> count_dominated(const Graph& graph, const std::vector<bool>& is_source);

}  // namespace groundwire::graph
