#pragma once

#include <optional>

#include "graph/grounded_graph.hpp"
#include "matrix/change.hpp"

namespace groundwire::matrix {

/// A graph with the weights that changes have set. It shares the original's nodes and edges.
class ReweighedGraph {
 public:
  /// The original must outlive this.
  explicit ReweighedGraph(const graph::GroundedGraph& original) : original_(original) {}

  /// Valid until the weights change.
  [[nodiscard]] const graph::GroundedGraph& get() const { return own_ ? *own_ : original_; }
  [[nodiscard]] const std::vector<Update>& weights_set() const { return weights_set_; }

  /// Collective. False if the changes set the same weights as before; else it costs a few passes
  /// over the edges.
  bool follow(std::span<const Change> changes) {
    std::vector<Update> wanted = updates_of(changes, Change::Kind::set);
    if (wanted == weights_set_) return false;
    weights_set_ = std::move(wanted);
    own_.reset();
    if (!weights_set_.empty()) own_ = original_.with_weights(edges_of(weights_set_));
    return true;
  }

  /// The updates that have two ends, as edges whose nodes have addresses but no keys.
  static std::vector<graph::NewEdge> edges_of(std::span<const Update> updates) {
    std::vector<graph::NewEdge> edges;
    for (const Update& update : updates) {
      if (update.is_link()) edges.push_back({{0, update.node}, {0, update.other}, update.weight});
    }
    return edges;
  }

 private:
  const graph::GroundedGraph& original_;
  std::vector<Update> weights_set_;
  std::optional<graph::GroundedGraph> own_;
};

}  // namespace groundwire::matrix
