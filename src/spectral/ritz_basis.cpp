#include "spectral/ritz_basis.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

namespace groundwire::spectral {
namespace {

constexpr Eigen::Index kBasisCapacity = 24;
constexpr Eigen::Index kKeptRitzVectors = 8;
// An eigenvalue's error is about the square of its residual.
constexpr double kRootResidual = 1e-7;
constexpr double kRoundingResidual = 1e-13;
// How near the root may come to the poles on its two sides.
constexpr double kPoleDistance = 1e-12;
constexpr int kMostExpansions = 2000;

Eigen::Map<Eigen::VectorXd> as_eigen(NodeVector& vector) {
  return {vector.data(), std::ssize(vector)};
}

Eigen::VectorXd summed(const parallel::Comm& comm, Eigen::VectorXd parts) {
  comm.sum_each(parts);
  return parts;
}

}  // namespace

RitzBasis::RitzBasis(TrackedInverse& inverse, LocalIndex rows, double weight)
    : inverse_(inverse),
      weight_(weight),
      vectors_(rows, kBasisCapacity),
      images_(rows, kBasisCapacity),
      projection_(kBasisCapacity, kBasisCapacity) {}

bool RitzBasis::add(NodeVector vector) {
  const parallel::Comm& comm = inverse_.comm();
  const auto basis = vectors_.leftCols(size_);
  double norm = std::sqrt(dot(comm, vector, vector));
  // Twice is enough; what still shrinks then is rounding error.
  for (int pass = 0;; ++pass) {
    as_eigen(vector).noalias() -= basis * summed(comm, basis.transpose() * as_eigen(vector));
    const double before = std::exchange(norm, std::sqrt(dot(comm, vector, vector)));
    if (norm > before / 2) break;
    if (pass == 1) return false;
  }
  as_eigen(vector) /= norm;
  NodeVector image = inverse_.solve(vector);
  vectors_.col(size_) = as_eigen(vector);
  images_.col(size_++) = as_eigen(image);
  const Eigen::VectorXd products =
      summed(comm, vectors_.leftCols(size_).transpose() * as_eigen(image));
  projection_.col(size_ - 1).head(size_) = products;
  projection_.row(size_ - 1).head(size_) = products.transpose();
  find_ritz_pairs();
  return true;
}

void RitzBasis::find_ritz_pairs() {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
      projection_.topLeftCorner(size_, size_));
  values_ = solver.eigenvalues().reverse();
  rotation_ = solver.eigenvectors().rowwise().reverse();
}

// Keeps the first Ritz vectors, and the rest of one more that is given in Ritz coordinates.
void RitzBasis::make_room(const Eigen::VectorXd& kept) {
  if (size_ < kBasisCapacity) return;
  const Eigen::Index rest = size_ - kKeptRitzVectors;
  Eigen::MatrixXd change = rotation_.leftCols(kKeptRitzVectors + 1);
  if (kept.tail(rest).norm() > 0)
    change.rightCols(1) = rotation_.rightCols(rest) * kept.tail(rest).normalized();
  size_ = change.cols();
  vectors_.leftCols(size_) = vectors_ * change;
  images_.leftCols(size_) = images_ * change;
  projection_.topLeftCorner(size_, size_) = (change.transpose() * projection_ * change).eval();
  find_ritz_pairs();
}

std::vector<double> RitzBasis::promises(std::span<const LocalIndex> nodes, double t) const {
  constexpr std::size_t kBlock = 256;
  const Eigen::MatrixXd scaled =
      rotation_ * (values_.array() - t).abs().rsqrt().matrix().asDiagonal();
  std::vector<double> promises(nodes.size());
  Eigen::MatrixXd terms;
  for (std::size_t first = 0; first < nodes.size(); first += kBlock) {
    const auto block = nodes.subspan(first, std::min(kBlock, nodes.size() - first));
    const Eigen::MatrixXd rows =
        images_(std::vector<Eigen::Index>(block.begin(), block.end()), Eigen::seqN(0, size_));
    terms.noalias() = rows * scaled;
    const Eigen::VectorXd others = terms.rightCols(size_ - 1).rowwise().squaredNorm();
    for (Eigen::Index i = 0; i < terms.rows(); ++i) {
      promises[first + i] =
          terms(i, 0) * terms(i, 0) / (1 / weight_ + inverse_.diagonal(block[i]) + others[i]);
    }
  }
  return promises;
}

double RitzBasis::floor(std::span<const LocalIndex> nodes) const {
  double drop = 0;
  for (const LocalIndex node : nodes) {
    const double y = images_.row(node).head(size_).dot(rotation_.col(0));
    drop = std::max(drop, y * y / (1 / weight_ + inverse_.diagonal(node)));
  }
  return values_[0] - inverse_.comm().max(drop);
}

double RitzBasis::find_root(const Eigen::VectorXd& y, double c) const {
  double high = values_[0] * (1 - kPoleDistance);
  double low = std::max(value(1) * (1 + kPoleDistance), kRoundingResidual * high);
  for (double middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2) {
    const bool is_above = c + (y.array().square() / (middle - values_.array())).sum() < 0;
    (is_above ? high : low) = middle;
  }
  return low;
}

// Galerkin's solution x of (t − G)x = g is the Ritz vector at a root. Where ν₂ caps the root, it
// still shows what the basis lacks, while the Ritz vector would not.
double RitzBasis::solve(const TrackedInverse::Column& column, double enough) {
  const parallel::Comm& comm = inverse_.comm();
  for (int expansion = 0; expansion < kMostExpansions; ++expansion) {
    Eigen::VectorXd y = Eigen::VectorXd::Zero(size_);
    if (column.node.rank == comm.rank()) y = images_.row(column.node.index).head(size_) * rotation_;
    y = summed(comm, y);
    const double t = find_root(y, 1 / weight_ + column.diagonal);
    if (t > enough) return t;
    const Eigen::VectorXd ritz_x = y.array() / (t - values_.array());
    const Eigen::VectorXd x = rotation_ * ritz_x;
    NodeVector residual = column.entries;
    as_eigen(residual).noalias() += images_.leftCols(size_) * x;
    as_eigen(residual).noalias() -= vectors_.leftCols(size_) * (t * x);
    const double allowed = std::max(kRootResidual * t, kRoundingResidual * values_[0]) * x.norm();
    if (dot(comm, residual, residual) <= allowed * allowed) return t;
    make_room(ritz_x);
    if (!add(std::move(residual))) return t;
  }
  fail(ErrorKind::no_convergence,
       "the eigenvalue with a candidate edge did not converge; use the method refine");
}

}  // namespace groundwire::spectral
