#pragma once

#include "linalg/ritz_basis.hpp"
#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// The lowest modes of the pencil without moves. They are the highest Ritz pairs of M^½GM^½, where
/// G is (A + σM)⁻¹ in a unit that gives a good design's λ the Ritz value 1. A move lifts at most
/// one mode, so these are the ones that any design has to deal with. All but the accessors are
/// collective.
class LowModes {
 public:
  /// Whether so many are few enough to be held, and to be treated as dense.
  [[nodiscard]] static bool can_hold(const graph::GroundedGraph& graph, GlobalIndex modes);

  /// Finds those below the ceiling and one more, but no more than `most`. The basis has room for
  /// as many vectors again. The objective must outlive this.
  LowModes(LowestEigenvalue& lowest, double lambda, double ceiling, GlobalIndex most);

  [[nodiscard]] Eigen::Index count() const { return count_; }
  [[nodiscard]] linalg::RitzBasis& basis() { return basis_; }
  /// G·M^½q for each vector q of the basis, by owned node.
  [[nodiscard]] auto potentials() const {
    return basis_.images().bottomRows(basis_.vectors().rows());
  }
  /// What (A + σM)⁻¹ is multiplied by, and so is any other resistance beside G's.
  [[nodiscard]] double unit() const { return unit_; }
  [[nodiscard]] double lambda_of(double ritz_value) const { return unit_ / ritz_value - sigma_; }
  [[nodiscard]] bool is_direct() const { return inverse_.is_direct(); }

  /// By G.
  [[nodiscard]] Values solve(const Values& currents);

 private:
  [[nodiscard]] Values image_of(std::span<const double> vector);
  void add_random_block();
  [[nodiscard]] bool add_residuals();

  const matrix::Pencil& pencil_;
  double sigma_;
  double unit_;
  linalg::Inverse inverse_;
  linalg::RitzBasis basis_;
  Eigen::Index count_ = 0;
};

}  // namespace groundwire::objective
