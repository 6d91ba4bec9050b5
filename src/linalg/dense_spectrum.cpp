#include "linalg/dense_spectrum.hpp"

#include <Eigen/Eigenvalues>

namespace groundwire::linalg {

DenseSpectrum::DenseSpectrum(const Eigen::MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  values = solver.eigenvalues();
  vectors = solver.eigenvectors();
}

DenseSpectrum::DenseSpectrum(const Eigen::MatrixXd& matrix, const Eigen::MatrixXd& masses) {
  const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix, masses);
  values = solver.eigenvalues();
  vectors = solver.eigenvectors();
}

}  // namespace groundwire::linalg
