// What the arcs of a directed graph lead to. A rank goes through its own part at once, so there is
// a round of messages for each time that a path changes ranks, and not for each of its arcs.
#pragma once

#include <vector>

#include "graph/algorithms/components.hpp"

namespace groundwire::graph {

/// Collective. For each owned node, the least key in its strongly connected component. Only arcs
/// between nodes that are `included` count, which covers the ghosts.
std::vector<Key> label_strong_components(const Graph& graph, const std::vector<bool>& included);

/// Collective.
Components find_strong_components(const Graph& graph);

/// Collective. The owned nodes to which a path leads from one of the `sources`, themselves too.
/// If there are `included` nodes, it stays among them.
std::vector<bool> reached_from(const Graph& graph, const std::vector<bool>& sources,
                               std::vector<bool> included = {});

}  // namespace groundwire::graph
