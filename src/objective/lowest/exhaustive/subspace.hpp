#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// The orthonormal basis Q in which Optimum holds its dense matrices QᵀGQ. It has the unit vectors
/// of all followers, or of the candidates' ends and a few smooth vectors more. Then λ is bounded
/// from above for every design, by Rayleigh and Ritz, and is exact if its eigenvector is in the
/// span. A last row of zeros stands for ground. All but the accessors are collective.
class Subspace {
 public:
  /// How many rows it would have. It is not collective.
  static GlobalIndex rows_for(GlobalIndex followers, GlobalIndex choices);

  /// The objective must outlive this. A + shift is positive definite.
  Subspace(LowestEigenvalue& lowest, std::span<const moves::Choice> choices, double shift);

  [[nodiscard]] bool is_whole() const { return std::ssize(ports_) == lowest_.graph().followers(); }
  [[nodiscard]] Eigen::Index ground() const { return std::ssize(ports_) + smooth_.cols(); }
  [[nodiscard]] Eigen::Index row_of(Address node) const;

  void add(Values vector);
  /// Of M^½u, for a vector u of the pencil.
  [[nodiscard]] Eigen::VectorXd coordinates(const Values& vector) const;
  /// The diagonal of a matrix D: the root of each end's mass, and 1 for each smooth vector.
  [[nodiscard]] Eigen::VectorXd scales() const;
  /// The matrix H for which DHD is QᵀM^½(A + σM)⁻¹M^½Q. At the ends it has the inverse's own
  /// entries, which tell what a move does even at a node without a mass.
  [[nodiscard]] Eigen::MatrixXd inverse(double sigma) const;

 private:
  [[nodiscard]] Eigen::VectorXd summed_coordinates(const Values& vector) const;
  [[nodiscard]] Eigen::VectorXd own_coordinates(const Values& vector) const;

  LowestEigenvalue& lowest_;
  std::vector<Address> ports_;  // Sorted.
  Eigen::MatrixXd smooth_;      // This rank's rows. They are 0 at the ports.
};

}  // namespace groundwire::objective
