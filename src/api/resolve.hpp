// From the labels that a user gives to nodes of the graph. Whatever cannot be meant throws. All is
// collective.
#pragma once

#include <optional>
#include <vector>

#include "graph/grounded_graph.hpp"
#include "groundwire/options.hpp"

namespace groundwire::detail {

/// The grounded nodes, in the order given.
std::vector<graph::Key> resolve_grounding(const graph::Network& network, const Grounding& grounding,
                                          bool largest_component_only);

/// Nothing if none are given.
std::optional<std::vector<graph::Node>> resolve_candidates(const graph::Labels& labels,
                                                           const graph::GroundedGraph& grounded,
                                                           const GivenNodes& given);

/// Edges that are to become part of the graph.
std::vector<graph::NewEdge> resolve_joined_edges(const graph::Network& network,
                                                 const GivenEdges& given,
                                                 bool largest_component_only);

/// Edges that are to be added one by one, each with its grounded end first if it has one.
std::vector<graph::NewEdge> resolve_added_edges(const graph::Labels& labels,
                                                const graph::GroundedGraph& grounded,
                                                const GivenEdges& given, double default_weight);

}  // namespace groundwire::detail
