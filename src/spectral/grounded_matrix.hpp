#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "graph/grounded_graph.hpp"
#include "linalg/elimination/order.hpp"
#include "spectral/floating.hpp"

namespace groundwire::spectral {

using linalg::add_scaled;
using linalg::dot;
using linalg::Eigenpair;
using linalg::largest_entry;
/// A value for each owned node, and 0 where a node is no follower.
using linalg::Values;

/// A rank-one change w vvᵀ of the grounded Laplacian. At one follower it is an edge from any
/// grounded node; as a link, an edge between two followers. With an infinite weight it makes the
/// follower a leader, which is grounded itself.
using Move = linalg::Update;

/// The grounded Laplacian A of a graph with the moves made on it, kept as its weights. All but the
/// accessors are collective, with the same moves on all ranks.
class GroundedMatrix {
 public:
  /// (A − shift)v, and for each entry a bound on its rounding error.
  struct Product {
    Values value;
    Values error;
  };

  /// The graph must outlive this.
  explicit GroundedMatrix(const graph::GroundedGraph& graph) : graph_(graph), floating_(graph) {
    assign({});
  }

  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_; }
  [[nodiscard]] const parallel::Comm& comm() const { return graph_.comm(); }
  [[nodiscard]] const std::vector<Move>& moves() const { return moves_; }
  /// For owned nodes and ghosts. A leader is none.
  [[nodiscard]] bool is_follower(LocalIndex node) const { return is_follower_[node] != 0; }
  /// Over all ranks.
  [[nodiscard]] GlobalIndex followers() const { return followers_; }
  /// The weight of each follower's edges to grounded nodes and leaders, and its gain.
  [[nodiscard]] const Values& ground() const { return ground_; }
  [[nodiscard]] const Values& diagonal() const { return diagonal_; }
  [[nodiscard]] const Floating& floating() const { return floating_; }
  [[nodiscard]] Values ones() const;
  /// Entries between −1 and 1, which depend on the nodes' keys alone.
  [[nodiscard]] Values random_vector() const;

  /// It sums differences, and so stays accurate where v is nearly constant.
  [[nodiscard]] Product multiply(Values vector, double shift) const;
  /// vᵀAv, as a sum of squares.
  [[nodiscard]] double energy(Values vector) const;
  /// This rank's share of the matrix without the moves. A cut edge goes to the rank of its lesser
  /// end, by degree, and puts the other end on the interface. With `copies`, each node stands for
  /// so many twins. With `rows`, it has only those and their couplings to later nodes.
  [[nodiscard]] linalg::Subdomain subdomain(
      const Tuning& tuning, std::span<const LocalIndex> copies = {},
      std::optional<std::span<const LocalIndex>> rows = {}) const;
  /// Lower bounds on the diagonal of (A + σ)⁻¹, which are exact on a tree.
  [[nodiscard]] Values local_resistances(double sigma) const;

  void apply(const Move& move);
  /// Sums the weights anew, so that a heavy move that is gone leaves no rounding error behind.
  void assign(std::span<const Move> moves);

 private:
  void make_leader(Address leader);
  [[nodiscard]] double own_ground(LocalIndex node) const;
  [[nodiscard]] Values across_moves(const Values& vector) const;

  const graph::GroundedGraph& graph_;
  std::vector<Move> moves_;
  Floating floating_;
  std::vector<std::uint8_t> is_follower_;
  GlobalIndex followers_ = 0;
  Values ground_;
  Values diagonal_;
};

}  // namespace groundwire::spectral
