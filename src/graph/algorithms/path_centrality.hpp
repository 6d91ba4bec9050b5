#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "graph/grounded_graph.hpp"

namespace groundwire::graph {

/// Up to this size each rank holds the graph and searches from its share of all nodes.
inline constexpr GlobalIndex kMostNodesForExactPaths = 20'000;

enum class PathCentrality { betweenness, closeness };

struct Centralities {
  std::vector<double> of_node;  ///< For owned nodes, up to a common factor.
  std::optional<GlobalIndex> sampled_sources;
};

/// Collective. By hops, among the nodes that are not left out. Where those are not connected,
/// closeness is scaled by the share that a node reaches, as Wasserman and Faust do.
Centralities path_centralities(const GroundedGraph& grounded, PathCentrality kind,
                               std::uint64_t seed);

}  // namespace groundwire::graph
