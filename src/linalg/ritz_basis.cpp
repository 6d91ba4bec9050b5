#include "linalg/ritz_basis.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <cmath>
#include <utility>

namespace groundwire::linalg {

using Eigen::MatrixXd;
using Eigen::VectorXd;

RitzBasis::RitzBasis(const parallel::Comm& comm, Operator apply, LocalIndex rows, int capacity,
                     Wanted wanted)
    : comm_(comm), apply_(std::move(apply)), wanted_(wanted), vectors_(rows, capacity) {}

const RitzBasis::Pairs& RitzBasis::pairs() const {
  if (pairs_) return *pairs_;
  const Eigen::GeneralizedSelfAdjointEigenSolver<MatrixXd> solver(projection_, gram_);
  if (wanted_ == Wanted::lowest)
    return pairs_.emplace(Pairs{solver.eigenvalues(), solver.eigenvectors()});
  return pairs_.emplace(
      Pairs{solver.eigenvalues().reverse(), solver.eigenvectors().rowwise().reverse()});
}

Values RitzBasis::residual(const VectorXd& x, double value) const {
  Values residual(vectors_.rows());
  as_eigen(residual).noalias() = images().topRows(vectors_.rows()) * x;
  as_eigen(residual).noalias() -= vectors() * (value * x).eval();
  return residual;
}

void RitzBasis::clear() {
  projection_ = gram_ = MatrixXd();
  pairs_.reset();
}

void RitzBasis::shrink(const MatrixXd& kept) {
  vectors_.leftCols(kept.cols()) = (vectors() * kept).eval();
  images_.leftCols(kept.cols()) = (images() * kept).eval();
  projection_ = kept.transpose() * projection_ * kept;
  gram_ = kept.transpose() * gram_ * kept;
  pairs_.reset();
}

bool RitzBasis::add(Values vector) {
  // What is left of a vector after orthogonalising is noise below this part of its norm.
  constexpr double kLeastNewPart = 1e-9;
  if (is_full()) shrink(pairs().coefficients.leftCols(size() / 2));
  const auto find_norm = [&] { return std::sqrt(dot(comm_, vector, vector)); };
  const Eigen::LLT<MatrixXd> gram(gram_);
  double norm = find_norm();
  // Twice is enough; what still shrinks then is rounding error.
  for (int pass = 0;; ++pass) {
    const VectorXd parts = gram.solve(summed<VectorXd>(vectors().transpose() * as_eigen(vector)));
    as_eigen(vector).noalias() -= vectors() * parts;
    const double before = std::exchange(norm, find_norm());
    if (norm > before / 2) break;
    if (pass == 1 || norm <= kLeastNewPart * before) return false;
  }
  as_eigen(vector) /= norm;
  Values image = apply_(vector);
  const Eigen::Index last = size();
  images_.resize(std::ssize(image), vectors_.cols());
  vectors_.col(last) = as_eigen(vector);
  images_.col(last) = as_eigen(image);
  projection_.conservativeResize(last + 1, last + 1);
  gram_.conservativeResizeLike(MatrixXd::Identity(last + 1, last + 1));
  const auto products =
      summed<VectorXd>(vectors().transpose() * as_eigen(image).head(vectors_.rows()));
  projection_.col(last) = products;
  projection_.row(last) = products;
  pairs_.reset();
  return true;
}

}  // namespace groundwire::linalg
