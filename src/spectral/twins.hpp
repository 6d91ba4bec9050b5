#pragma once

#include <span>
#include <vector>

#include "spectral/grounded_matrix.hpp"

namespace groundwire::spectral {

/// Followers on one rank that have the same neighbours, by the same weights, as the unknowns at one
/// node of a stiffness matrix or the members of a clique do. They have the same entry of the lowest
/// eigenvector until a move touches one, so one node of their joint mass can stand for them. The
/// first label of each class stays apart, since it is the one that a tie gives a move to.
class Twins {
 public:
  /// None.
  Twins() = default;
  /// Collective. No class has a node that one of the moves touches. There are none unless merging
  /// them takes a good part of all edges away.
  Twins(const graph::GroundedGraph& grounded, std::span<const Move> moves, const Tuning& tuning);

  /// The same on all ranks.
  [[nodiscard]] bool empty() const { return copies_.empty(); }
  /// For owned nodes and ghosts: how many followers each stands for, which is 0 for a merged one.
  /// It is empty if this is.
  [[nodiscard]] std::span<const LocalIndex> copies() const { return copies_; }
  /// Collective. Whether the move leaves the merged nodes alone.
  [[nodiscard]] bool allows(const parallel::Comm& comm, const Move& move) const;
  /// Fills in the merged nodes' entries.
  void spread(const GroundedMatrix& matrix, Values& vector) const;

 private:
  std::vector<LocalIndex> copies_;
  // Each class's first label, then the node that stands for the rest, and then those.
  std::vector<LocalIndex> members_;
};

}  // namespace groundwire::spectral
