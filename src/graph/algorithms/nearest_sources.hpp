#pragma once

#include <span>
#include <vector>

#include "graph/coordinates.hpp"
#include "graph/grounded_graph.hpp"

namespace groundwire::graph {

/// Collective, with the same followers on all ranks. For each in turn, the nearest grounded node
/// that it is not joined to yet, and among equally near ones the first. There must be one.
/// Distance is by `coordinates`, or by hops if that is null.
std::vector<Key> nearest_sources(const GroundedGraph& grounded, const Coordinates* coordinates,
                                 std::span<const Node> followers);

}  // namespace groundwire::graph
