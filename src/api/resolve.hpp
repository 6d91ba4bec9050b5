// From the labels that a user gives to nodes of the graph. Whatever cannot be meant throws.
#pragma once

#include <vector>

#include "graph/grounded_graph.hpp"
#include "groundwire/solve.hpp"

namespace groundwire::detail {

/// Collective. The grounded nodes, in the order given.
std::vector<graph::Key> resolve_grounding(const graph::Network& network, const Grounding& grounding,
                                          bool largest_component_only);

/// Collective. The edges in the order given, each with its grounded end first if it has one.
std::vector<graph::NewEdge> resolve_edges(const graph::Labels& labels,
                                          const graph::GroundedGraph& grounded,
                                          const GivenEdges& given);

}  // namespace groundwire::detail
