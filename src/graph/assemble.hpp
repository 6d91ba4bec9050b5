#pragma once

#include "graph/edge_list.hpp"
#include "graph/graph.hpp"

namespace groundwire::graph {

/// Collective. The simple graph of all ranks' edges. It uses up the list's edges and nodes, and
/// adds to its counts. Nodes are spread by a hash of their keys, which balances any input but keeps
/// no neighbours together: partition the graph next.
Graph assemble(const parallel::Comm& comm, EdgeList& list);

}  // namespace groundwire::graph
