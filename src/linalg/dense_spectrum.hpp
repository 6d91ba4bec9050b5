#pragma once

#include <Eigen/Core>

namespace groundwire::linalg {

/// All eigenpairs of a small symmetric matrix, the lowest first. Eigen's solver is slow to compile,
/// so only this folder does.
struct DenseSpectrum {
  DenseSpectrum() = default;
  explicit DenseSpectrum(const Eigen::MatrixXd& matrix);
  /// Those of B x = ν M x, with xᵀM x = 1. M must be positive definite.
  DenseSpectrum(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& masses);

  Eigen::VectorXd values;
  Eigen::MatrixXd vectors;
};

}  // namespace groundwire::linalg
