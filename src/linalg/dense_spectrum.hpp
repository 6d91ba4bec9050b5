#pragma once

#include <Eigen/Core>

namespace groundwire::linalg {

/// All eigenpairs of a small symmetric matrix, the lowest first. Eigen's solver is slow to compile,
/// so only this folder does.
struct DenseSpectrum {
  DenseSpectrum() = default;
  explicit DenseSpectrum(const Eigen::MatrixXd& matrix);

  Eigen::VectorXd values;
  Eigen::MatrixXd vectors;
};

}  // namespace groundwire::linalg
