#pragma once

#include <map>
#include <span>
#include <vector>

#include "graph/grounded_graph.hpp"
#include "linalg/basics.hpp"

namespace groundwire::matrix {

/// The components without ground that a graph has with a whole list of updates. Unlike Floating, it
/// tells them apart, as a graph without any ground needs, and costs one message for all updates.
class Parts {
 public:
  /// Collective, with the same updates on all ranks. The graph must outlive this.
  Parts(const graph::GroundedGraph& graph, std::span<const linalg::Update> updates);

  /// The same on all ranks.
  [[nodiscard]] GlobalIndex count() const { return count_; }
  /// Whether the update at that place joined two parts, or one to ground, after the earlier ones.
  [[nodiscard]] bool has_joined(std::size_t place) const { return has_joined_[place]; }
  /// By owned node: a positive number that its part alone has, or 0 if that has ground.
  [[nodiscard]] linalg::Values labels() const;

 private:
  graph::Key find_root(graph::Key component);

  const graph::GroundedGraph* graph_;
  GlobalIndex count_;
  std::vector<bool> has_joined_;
  std::map<graph::Key, graph::Key> parents_;  // A union-find forest, flat once it is complete.
};

}  // namespace groundwire::matrix
