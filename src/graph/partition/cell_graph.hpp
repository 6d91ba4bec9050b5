#pragma once

#include <vector>

#include "graph/partition/cells.hpp"

namespace groundwire::graph {

/// With fewer a part may come out empty, of which METIS complains on stdout.
inline constexpr GlobalIndex kLeastCellsPerPart = 16;

/// Collective. Cuts the hubs and the cells that grew from seeds into parts of equal weight with few
/// edges between them. The parts of each half, quarter and so on have successive numbers. The root
/// gathers the graph of cells, with at most 40 edges for each.
std::vector<int> cut_cells(const Graph& graph, const Cells& cells, int parts);

/// Collective. A rank for each cell, the same on all ranks, that balances nodes plus arcs and cuts
/// few edges.
std::vector<int> place_cells(const Graph& graph, const Cells& cells);

}  // namespace groundwire::graph
