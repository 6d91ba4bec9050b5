#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

/// Collective. The same graph, with neighbours mostly on one rank and near each other in memory.
/// The quality does not depend on the labels or on where the nodes were before.
Graph partition(Graph graph);

/// Collective. The graph without the owned nodes that are not kept, which must be whole components.
Graph keep_components(const Graph& graph, const std::vector<bool>& kept);

}  // namespace groundwire::graph
