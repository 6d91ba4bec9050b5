#pragma once

#include <vector>

#include "graph/partition/cells.hpp"

namespace groundwire::graph {

/// Collective. A rank for each cell, the same on all ranks, that balances nodes plus arcs and cuts
/// few edges.
std::vector<int> place_cells(const Graph& graph, const Cells& cells);

}  // namespace groundwire::graph
