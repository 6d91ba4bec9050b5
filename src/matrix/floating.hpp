#pragma once

#include <map>
#include <optional>

#include "graph/grounded_graph.hpp"
#include "linalg/basics.hpp"

namespace groundwire::matrix {

/// The components that have no ground, as moves ground and join them. While there is one, the
/// matrix is singular.
class Floating {
 public:
  /// The graph must outlive this.
  explicit Floating(const graph::GroundedGraph& graph) : graph_(&graph), count_(graph.floating()) {}

  /// The same on all ranks.
  [[nodiscard]] GlobalIndex count() const { return count_; }
  /// 1 at each owned node of theirs, and 0 elsewhere.
  [[nodiscard]] linalg::Values indicator() const;

  /// Collective, and free once there are none.
  void apply(const linalg::Update& update);

 private:
  using Component = std::optional<graph::Key>;  // Nothing stands for all that have ground.

  [[nodiscard]] Component root_of(Component component) const;

  const graph::GroundedGraph* graph_;
  GlobalIndex count_;
  std::map<Component, Component> parents_;  // A union-find forest of those that moves have touched.
};

}  // namespace groundwire::matrix
