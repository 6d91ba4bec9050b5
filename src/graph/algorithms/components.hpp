#pragma once

#include <vector>

#include "graph/graph.hpp"

namespace groundwire::graph {

/// A connected component goes by the least key in it.
struct Components {
  std::vector<Key> of_node;  ///< For owned nodes.
  GlobalIndex count = 0;
  Key largest = 0;  ///< Among equally large ones, that with the first label.
  GlobalIndex largest_size = 0;
};

/// Collective. Takes a few rounds on a partitioned graph.
Components find_components(const Graph& graph);

/// Collective. From the component of each owned node.
Components count_components(const parallel::Comm& comm, std::vector<Key> of_node);

}  // namespace groundwire::graph
