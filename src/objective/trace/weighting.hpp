#pragma once

#include <span>

#include "matrix/pencil.hpp"

namespace groundwire::objective {

/// The matrix W of the trace of WA⁻¹. It is M, the followers' masses m. In a network without any
/// ground it is M − mmᵀ/Σm, which measures each node against the mean of all. The trace is then the
/// same whichever one node is grounded, and with equal masses it is that of the pseudoinverse.
/// Vectors go by owned node, and may have further entries. All but the accessors are collective.
class Weighting {
 public:
  Weighting(const matrix::Pencil& pencil, bool is_centred);

  [[nodiscard]] bool is_centred() const { return is_centred_; }
  /// 0 where a node is no follower.
  [[nodiscard]] const linalg::Values& masses() const { return masses_; }
  [[nodiscard]] double total_mass() const { return total_mass_; }

  /// What each entry is measured against: the mean by mass, or 0.
  [[nodiscard]] double centre(std::span<const double> vector) const;
  /// W x.
  [[nodiscard]] linalg::Values times(std::span<const double> vector) const;
  /// xᵀW x, as a sum of squares.
  [[nodiscard]] double square(std::span<const double> vector) const;
  /// Turns independent signs into a vector with the covariance W.
  [[nodiscard]] linalg::Values colour(linalg::Values signs) const;

 private:
  parallel::Comm comm_;
  bool is_centred_;
  linalg::Values masses_;
  double total_mass_;
};

}  // namespace groundwire::objective
