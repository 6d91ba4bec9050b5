#pragma once

#include <span>
#include <vector>

#include "matrix/pencil.hpp"

namespace groundwire::matrix {

/// Followers on one rank that have the same neighbours, by the same weights, as the unknowns at one
/// node of a stiffness matrix or the members of a clique do. They have the same entry of the lowest
/// eigenvector until a move touches one, so one node of their joint mass can stand for them. The
/// first labels of each class stay apart, since ties give the moves to them.
class Twins {
 public:
  /// None.
  Twins() = default;
  /// Collective. No class has a node that one of the moves touches. There are none unless merging
  /// them takes a good part of all edges away.
  Twins(const graph::GroundedGraph& grounded, std::span<const Update> updates,
        GlobalIndex expected_updates, const Tuning& tuning);

  /// The same on all ranks.
  [[nodiscard]] bool empty() const { return copies_.empty(); }
  /// For owned nodes and ghosts: how many followers each stands for, which is 0 for a merged one.
  /// It is empty if this is.
  [[nodiscard]] std::span<const LocalIndex> copies() const { return copies_; }
  /// About how many of the nodes belong to classes, counting those that stay apart.
  [[nodiscard]] GlobalIndex count_among(std::span<const LocalIndex> nodes) const;
  /// Collective. Whether the move leaves the merged nodes alone.
  [[nodiscard]] bool allows(const parallel::Comm& comm, const Update& update) const;
  /// Fills in the merged nodes' entries.
  void spread(const Pencil& pencil, Values& vector) const;

 private:
  struct Class {
    std::vector<LocalIndex> apart;
    std::vector<LocalIndex> merged;  // The first stands for all.
  };

  std::vector<LocalIndex> copies_;
  std::vector<Class> classes_;
};

}  // namespace groundwire::matrix
