#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

/// The graph cut into small clusters, numbered over all ranks.
struct Cells {
  LocalIndex count = 0;
  /// Cells from this number on are bags of loose pieces, whose edges say nothing about place.
  LocalIndex first_bag = 0;
  std::vector<LocalIndex> of_node;  ///< For owned nodes and ghosts.
};

/// Collective. Makes at most about 300,000 cells, whatever the size of the graph.
Cells grow_cells(const Graph& graph);

}  // namespace groundwire::graph
