// The slow and obvious twin of a pencil: a dense matrix by keys, made anew for each set of moves.
#pragma once

#include <Eigen/Dense>
#include <cmath>

#include "internals/built.hpp"
#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::test {

/// A move at `target` alone, if `source` is this.
constexpr Id kGround = -1;

inline graph::Network build_weighted(const Sketch& sketch) {
  graph::EdgeList list{graph::Labels(world())};
  list.weights.emplace();
  for (const Edge& edge : sketch.edges) {
    if (!world().is_root()) break;
    list.edges.push_back({edge.source, edge.target});
    list.weights->push_back(edge.weight);
  }
  return graph::build_network(world(), std::move(list));
}

inline std::vector<matrix::Update> moves_of(const graph::GroundedGraph& grounded,
                                            const std::vector<Edge>& edges) {
  std::vector<matrix::Update> moves;
  for (const Edge& edge : edges) {
    moves.push_back({.node = address_of(grounded, edge.target), .weight = edge.weight});
    if (edge.source != kGround) moves.back().other = address_of(grounded, edge.source);
  }
  return moves;
}

inline void assign(objective::Objective& objective, std::span<const matrix::Update> updates) {
  std::vector<matrix::Change> changes;
  for (const matrix::Update& update : updates) changes.push_back({update});
  objective.assign(changes);
}

inline void apply(objective::LowestEigenvalue& lowest, const matrix::Update& update) {
  std::vector<matrix::Update> updates = lowest.pencil().updates();
  updates.push_back(update);
  assign(lowest, updates);
}

inline void undo(objective::LowestEigenvalue& lowest, const matrix::Update& update) {
  std::vector<matrix::Update> updates = lowest.pencil().updates();
  updates.erase(std::ranges::find(updates, update));
  assign(lowest, updates);
}

class DenseMatrix {
 public:
  /// An infinite weight removes its node.
  DenseMatrix(const Sketch& sketch, const std::vector<Edge>& moves)
      : whole_(Eigen::MatrixXd::Zero(sketch.nodes, sketch.nodes)) {
    for (const Edge& edge : sketch.edges)
      add({edge.source, edge.target,
           std::max(0.0, edge.weight + whole_(edge.source, edge.target))});
    for (const Edge& move : moves) add(move);
    for (Id node = 0; node < sketch.nodes; ++node) {
      if (std::isfinite(whole_(node, node))) rows_.push_back(node);
    }
  }

  [[nodiscard]] double lambda() const {
    return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(whole_(rows_, rows_),
                                                          Eigen::EigenvaluesOnly)
        .eigenvalues()[0];
  }

  /// Collective. The row sums and the diagonal of (A − shift)⁻¹ must be the inverse's.
  void expect_inverse(const graph::GroundedGraph& grounded, linalg::Inverse& inverse,
                      double shift) const {
    Eigen::MatrixXd shifted = whole_(rows_, rows_);
    shifted.diagonal().array() -= shift;
    Eigen::MatrixXd exact = Eigen::MatrixXd::Zero(whole_.rows(), whole_.rows());
    exact(rows_, rows_) = shifted.inverse().eval();
    const linalg::Values sums = inverse.solve(linalg::Values(grounded.graph().owned(), 1));
    const linalg::Values diagonal = inverse.diagonal();
    for (LocalIndex node = 0; node < sums.size(); ++node) {
      const Id key = grounded.graph().keys()[node];
      EXPECT_NEAR(sums[node], exact.row(key).sum(), 1e-7 * exact.row(key).sum()) << key;
      EXPECT_LE(diagonal[node], exact(key, key) * (1 + 1e-7)) << key;
      EXPECT_GE(diagonal[node], inverse.is_direct() ? exact(key, key) * (1 - 1e-7) : 0) << key;
    }
  }

 private:
  void add(const Edge& edge) {
    if (edge.source == edge.target) return;
    whole_(edge.target, edge.target) += edge.weight;
    if (edge.source == kGround) return;
    whole_(edge.source, edge.source) += edge.weight;
    whole_(edge.source, edge.target) = whole_(edge.target, edge.source) -= edge.weight;
  }

  Eigen::MatrixXd whole_;
  std::vector<Id> rows_;
};

}  // namespace groundwire::test
