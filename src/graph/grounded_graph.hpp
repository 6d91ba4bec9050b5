#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "graph/network.hpp"

namespace groundwire::graph {

enum class Role : std::uint8_t { follower, grounded, left_out };

/// The graph that is solved: a network's grounded nodes and the components that they reach.
class GroundedGraph {
 public:
  /// Collective. `grounded` are distinct nodes of the network, which must outlive this. `joined`
  /// are edges between the network's nodes, which become part of the graph.
  GroundedGraph(const Network& network, std::span<const Key> grounded,
                std::span<const NewEdge> joined = {});

  [[nodiscard]] const Graph& graph() const { return *graph_; }
  [[nodiscard]] const parallel::Comm& comm() const { return graph_->comm(); }
  /// In label order.
  [[nodiscard]] std::span<const Node> grounded() const { return grounded_; }
  [[nodiscard]] bool is_grounded(Key key) const;

  // These two are for owned nodes and ghosts.
  [[nodiscard]] Role role(LocalIndex node) const { return roles_[node]; }
  [[nodiscard]] bool is_follower(LocalIndex node) const { return roles_[node] == Role::follower; }

  /// How many grounded nodes are next to an owned node.
  [[nodiscard]] LocalIndex grounded_degree(LocalIndex node) const {
    return grounded_degrees_[node];
  }
  /// The grounded nodes next to an owned node, as places in grounded().
  [[nodiscard]] std::vector<LocalIndex> grounded_neighbours(LocalIndex node) const;

  // Counts over all ranks, without what is left out.
  [[nodiscard]] GlobalIndex nodes() const { return nodes_; }
  [[nodiscard]] GlobalIndex edges() const { return edges_; }
  [[nodiscard]] GlobalIndex followers() const { return nodes_ - std::ssize(grounded_); }
  /// The largest rank's share of the Laplacian's nonzeros, over the mean.
  [[nodiscard]] double imbalance() const { return imbalance_; }

 private:
  void measure(const std::vector<bool>& kept);
  void assign_roles(const std::vector<bool>& kept, std::span<const Key> grounded);

  const Graph* graph_;
  std::unique_ptr<Graph> own_graph_;  // If it differs from the network's.
  std::vector<Node> grounded_;
  std::vector<Role> roles_;
  std::vector<LocalIndex> grounded_degrees_;
  std::vector<std::pair<LocalIndex, LocalIndex>> place_of_grounded_;  // Sorted by local node.
  GlobalIndex nodes_ = 0;
  GlobalIndex edges_ = 0;
  double imbalance_ = 1;
};

}  // namespace groundwire::graph
