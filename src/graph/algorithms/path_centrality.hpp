#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "graph/grounded_graph.hpp"

namespace groundwire::graph {

enum class PathCentrality { betweenness, closeness };

struct Centralities {
  std::vector<double> of_node;  ///< For owned nodes, up to a common factor.
  std::optional<GlobalIndex> sampled_sources;
};

/// Collective. By hops, among the nodes that are not left out. Where those are not connected,
/// closeness is scaled by the share that a node reaches, as Wasserman and Faust do. To be
/// exact, each rank holds the graph and searches from its share of all nodes; otherwise the sources
/// are drawn by the seed. `poll` is called on all ranks between searches.
Centralities path_centralities(const GroundedGraph& grounded, PathCentrality kind, bool is_exact,
                               std::uint64_t seed, const std::function<void()>& poll);

}  // namespace groundwire::graph
