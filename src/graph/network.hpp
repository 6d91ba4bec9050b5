#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "graph/algorithms/components.hpp"
#include "graph/edge_list.hpp"
#include "graph/graph.hpp"

namespace groundwire::graph {

/// A partitioned graph with its labels and components: all that a run needs of its input.
struct Network {
  Labels labels;
  Graph graph;
  Components components;  ///< Of a directed graph, the strongly connected ones.
  InputCounts counts;
  Origin origin{};
  GlobalIndex lone_nodes = 0;  ///< Declared without an edge, and only counted.
  Listing listing{};
  std::vector<ParallelCircuit> parallel_circuits{};  ///< Each is on one rank, which may be any.
};

/// Collective.
Network build_network(const parallel::Comm& comm, EdgeList list);

/// Collective, with the same arguments on all ranks. Nothing for a label that names no node.
/// One that no node spells so finds the only node that is another spelling of it.
std::vector<std::optional<Node>> find_nodes(const Labels& labels, const Graph& graph,
                                            std::span<const std::string> wanted);

/// Collective. `count` nodes of the largest component, in label order. The draw depends on the seed
/// and on that component's labels only.
std::vector<Key> draw_nodes(const Network& network, GlobalIndex count, std::uint64_t seed);

}  // namespace groundwire::graph
