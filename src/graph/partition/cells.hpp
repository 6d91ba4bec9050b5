#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

/// The graph cut into small clusters, numbered over all ranks.
struct Cells {
  // First come the cells that grew from seeds, then the hubs, then the buckets of loose pieces.
  LocalIndex first_hub = 0;
  LocalIndex first_bucket = 0;
  LocalIndex count = 0;
  std::vector<LocalIndex> of_node;   ///< For owned nodes and ghosts.
  std::vector<GlobalIndex> weights;  ///< Each cell's nodes plus arcs.
};

/// Collective. Makes at most about 300,000 cells, whatever the size of the graph.
Cells grow_cells(const Graph& graph);

}  // namespace groundwire::graph
