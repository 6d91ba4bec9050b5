#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "linalg/elimination/order.hpp"
#include "matrix/floating.hpp"
#include "matrix/reweighed_graph.hpp"

namespace groundwire::matrix {

/// A value for each owned node, and 0 where a node is no follower.
using linalg::Values;

/// The pencil A u = λ M u of an undirected graph with changes made on it. A is the grounded
/// Laplacian, kept as its weights, and M the diagonal matrix of the followers' masses, which may be
/// 0. All but the accessors are collective, with the same changes on all ranks.
class Pencil {
 public:
  /// (A − shift·M)v, and for each entry a bound on its rounding error.
  struct Product {
    Values value;
    Values error;
  };

  /// The graph must outlive this.
  explicit Pencil(const graph::GroundedGraph& graph);

  /// With the weights that changes have set.
  [[nodiscard]] const graph::GroundedGraph& graph() const { return graph_.get(); }
  [[nodiscard]] const parallel::Comm& comm() const { return graph().comm(); }
  /// The changes that add, in order.
  [[nodiscard]] const std::vector<Update>& updates() const { return updates_; }
  [[nodiscard]] const std::vector<Update>& weights_set() const { return graph_.weights_set(); }
  /// For owned nodes and ghosts. A leader is none.
  [[nodiscard]] bool is_follower(LocalIndex node) const { return is_follower_[node] != 0; }
  /// Over all ranks.
  [[nodiscard]] GlobalIndex followers() const { return followers_; }
  /// The weight of each follower's edges to grounded nodes and leaders, and its pinning gain.
  [[nodiscard]] const Values& ground() const { return ground_; }
  [[nodiscard]] const Values& diagonal() const { return diagonal_; }
  [[nodiscard]] bool has_masses() const { return graph().has_masses(); }
  [[nodiscard]] double mass(LocalIndex node) const { return graph().mass(node); }
  [[nodiscard]] const Floating& floating() const { return floating_; }
  [[nodiscard]] Values ones() const;
  /// Entries between −1 and 1, which depend on the nodes' keys alone.
  [[nodiscard]] Values random_vector() const;
  // M v and M^½ v. Entries after those of the owned nodes stay as they are.
  [[nodiscard]] Values times_masses(Values vector) const;
  [[nodiscard]] Values times_root_masses(Values vector) const;
  /// How many are finite: one for each follower whose mass is not 0. It is collective.
  [[nodiscard]] GlobalIndex eigenvalues() const;

  /// It sums differences, and so stays accurate where v is nearly constant.
  [[nodiscard]] Product multiply(Values vector, double shift) const;
  /// vᵀAv, as a sum of squares.
  [[nodiscard]] double energy(Values vector) const;
  /// vᵀM v.
  [[nodiscard]] double norm_squared(const Values& vector) const;
  /// Rayleigh's quotient, which is never below λ.
  [[nodiscard]] double quotient(const Values& vector) const {
    return energy(vector) / norm_squared(vector);
  }
  /// Bounds the relative error of any sum of positive terms over the nodes and edges, and of an
  /// elimination that subtracts nothing.
  [[nodiscard]] double rounding() const;
  /// This rank's share of the pencil without the updates. A cut edge goes to the rank of its lesser
  /// end, by degree, and puts the other end on the interface. With `copies`, each node stands for
  /// so many twins. With `rows`, it has only those and their couplings to later nodes.
  [[nodiscard]] linalg::Subdomain subdomain(
      const Tuning& tuning, std::span<const LocalIndex> copies = {},
      std::optional<std::span<const LocalIndex>> rows = {}) const;

  /// Makes these the changes. If they only go on from the present ones, it costs just the further
  /// updates and returns those. Otherwise the weights are summed anew, so that a heavy update that
  /// is gone leaves no rounding error behind.
  std::optional<std::span<const Update>> assign(std::span<const Change> changes);

 private:
  void sum_weights();
  void apply(const Update& update);
  void make_leader(Address leader);
  [[nodiscard]] double own_ground(LocalIndex node) const;
  [[nodiscard]] Values across_links(const Values& vector) const;

  ReweighedGraph graph_;
  std::vector<Update> updates_;
  Floating floating_;
  std::vector<std::uint8_t> is_follower_;
  GlobalIndex followers_ = 0;
  Values ground_;
  Values diagonal_;
};

}  // namespace groundwire::matrix
