#pragma once

#include <span>
#include <vector>

#include "graph/grounded_graph.hpp"

namespace groundwire::spectral {

/// A value for each owned node, and 0 where a node is no follower.
using NodeVector = std::vector<double>;

/// Collective.
double dot(const parallel::Comm& comm, std::span<const double> left, std::span<const double> right);

struct Eigenpair {
  double lambda = 0;
  NodeVector vector;
};

/// An edge between two followers that was not in the graph. Its weight is 0 until it is added.
struct Link {
  Address first;
  Address second;
  double weight = 0;
};

/// The grounded Laplacian A of a graph and of the edges added to it, kept as its weights. All but
/// the accessors are collective, with the same nodes and weights on all ranks.
class GroundedMatrix {
 public:
  /// (A − shift)v, and for each entry a bound on its rounding error.
  struct Product {
    NodeVector value;
    NodeVector error;
  };

  /// The graph must outlive this.
  explicit GroundedMatrix(const graph::GroundedGraph& graph);

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] const parallel::Comm& comm() const { return graph_.comm(); }
  /// The weight of each follower's edges to grounded nodes.
  [[nodiscard]] const NodeVector& ground() const { return ground_; }
  [[nodiscard]] const NodeVector& diagonal() const { return diagonal_; }
  [[nodiscard]] std::span<const Link> links() const { return links_; }
  [[nodiscard]] NodeVector ones() const;

  /// The geometric mean of the graph's weights.
  [[nodiscard]] double typical_weight() const;
  /// It sums differences, and so stays accurate where v is nearly constant.
  [[nodiscard]] Product multiply(NodeVector vector, double shift) const;

  void add_ground(Address node, double weight);
  /// Returns the link's place in links().
  std::size_t add_link(const Link& addition);

 private:
  const graph::GroundedGraph& graph_;
  NodeVector ground_;
  NodeVector diagonal_;
  std::vector<Link> links_;
};

}  // namespace groundwire::spectral
