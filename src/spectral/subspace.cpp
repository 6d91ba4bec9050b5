#include "spectral/subspace.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "parallel/phase.hpp"

namespace groundwire::spectral {
namespace {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

// What is left of a vector after orthogonalising is noise below this part of its norm.
constexpr double kLeastNewPart = 1e-9;

Eigen::Map<Vector> view(CoreVector& vector) { return {vector.data(), std::ssize(vector)}; }
Eigen::Map<const Vector> view(const CoreVector& vector) {
  return {vector.data(), std::ssize(vector)};
}

template <class Dense>
Dense summed(const parallel::Comm& comm, Dense local) {
  std::span<double> entries(local.data(), local.size());
  comm.sum_each(entries);
  return local;
}

}  // namespace

struct Subspace::Dense {
  auto basis() { return vectors.leftCols(energy.cols()); }
  auto image() { return images.leftCols(energy.cols()); }
  [[nodiscard]] Matrix ritz_coefficients() const {
    return Eigen::GeneralizedSelfAdjointEigenSolver<Matrix>(energy, gram).eigenvectors();
  }

  Matrix vectors;  // V, this rank's rows.
  Matrix images;   // S V, with S the core's matrix less its shift.
  Matrix energy;   // VᵀS V
  Matrix gram;     // VᵀM V, near the identity.
  CoreVector masses;
  double unshifted_theta = 0;
  Eigen::LLT<Matrix> prepared;
};

Subspace::Subspace(const Core& core, int capacity)
    : core_(core), dense_(std::make_unique<Dense>()) {
  dense_->vectors.resize(core.owned(), capacity);
  dense_->images.resize(core.owned(), capacity);
  dense_->masses = core.masses();
}

Subspace::~Subspace() = default;

void Subspace::follow_masses() {
  Dense& d = *dense_;
  // An edge changes only a few masses.
  std::vector<LocalIndex> rows;
  std::vector<double> changes;
  for (LocalIndex row = 0; row < core_.owned(); ++row) {
    if (core_.masses()[row] == d.masses[row]) continue;
    rows.push_back(row);
    changes.push_back(core_.masses()[row] - d.masses[row]);
  }
  if (!core_.comm().any(!rows.empty())) return;
  const Matrix changed = d.basis()(rows, Eigen::seqN(0, d.energy.cols()));
  const Matrix weighted = view(changes).asDiagonal() * changed;
  d.gram += summed<Matrix>(core_.comm(), changed.transpose() * weighted);
  d.masses = core_.masses();
}

void Subspace::shrink() {
  Dense& d = *dense_;
  const Matrix kept = d.ritz_coefficients().leftCols(d.vectors.cols() / 2);
  d.vectors.leftCols(kept.cols()) = (d.basis() * kept).eval();
  d.images.leftCols(kept.cols()) = (d.image() * kept).eval();
  d.energy = kept.transpose() * d.energy * kept;
  d.gram = kept.transpose() * d.gram * kept;
}

void Subspace::add(CoreVector vector) {
  const parallel::LoggedPhase phase("GwRecycle");
  Dense& d = *dense_;
  const parallel::Comm& comm = core_.comm();
  follow_masses();
  if (d.energy.cols() == d.vectors.cols()) shrink();
  const auto overlaps = [&] {
    const Vector weighted = view(d.masses).cwiseProduct(view(vector));
    return summed<Vector>(comm, d.basis().transpose() * weighted);
  };
  const double whole = core_.mass_of(vector);
  const Eigen::LLT<Matrix> gram(d.gram);
  for (int pass = 0; pass < 2; ++pass) view(vector).noalias() -= d.basis() * gram.solve(overlaps());
  const double rest = core_.mass_of(vector);
  const bool is_new = rest > kLeastNewPart * kLeastNewPart * whole;
  if (!is_new) return;

  const Eigen::Index last = d.energy.cols();
  view(vector) /= std::sqrt(rest);
  d.vectors.col(last) = view(vector);
  d.images.col(last) = view(core_.residual(vector, core_.shift()));
  d.energy.conservativeResize(last + 1, last + 1);
  d.gram.conservativeResizeLike(Matrix::Identity(last + 1, last + 1));
  const auto energies = summed<Vector>(comm, d.basis().transpose() * d.images.col(last));
  d.energy.col(last) = energies;
  d.energy.row(last) = energies;
}

void Subspace::apply(const RankOneChange& change) {
  Dense& d = *dense_;
  Vector overlaps = Vector::Zero(d.energy.cols());
  for (const auto& [row, z] : change.entries) overlaps += z * d.basis().row(row);
  overlaps = summed(core_.comm(), overlaps);
  for (const auto& [row, z] : change.entries) d.image().row(row) += change.scale * z * overlaps;
  d.energy += change.scale * overlaps * overlaps.transpose();
}

void Subspace::reload() {
  const parallel::LoggedPhase phase("GwRecycle");
  Dense& d = *dense_;
  for (Eigen::Index column = 0; column < d.energy.cols(); ++column) {
    const CoreVector vector(d.vectors.col(column).begin(), d.vectors.col(column).end());
    d.images.col(column) = view(core_.residual(vector, core_.shift()));
  }
  d.energy = summed<Matrix>(core_.comm(), d.basis().transpose() * d.image());
}

CoreVector Subspace::lowest() {
  const parallel::LoggedPhase phase("GwRecycle");
  follow_masses();
  CoreVector vector(core_.owned());
  view(vector).noalias() = dense_->basis() * dense_->ritz_coefficients().col(0);
  return vector;
}

bool Subspace::prepare(double theta) {
  Dense& d = *dense_;
  follow_masses();
  d.unshifted_theta = theta - core_.shift();
  d.prepared.compute(d.energy - d.unshifted_theta * d.gram);
  return core_.comm().all(d.prepared.info() == Eigen::Success);
}

void Subspace::absorb(CoreVector& residual, CoreVector& solution) const {
  Dense& d = *dense_;
  const Vector coefficients =
      d.prepared.solve(summed<Vector>(core_.comm(), d.basis().transpose() * view(residual)));
  const Vector step = d.basis() * coefficients;
  view(solution) += step;
  view(residual).noalias() -= d.image() * coefficients;
  view(residual) += d.unshifted_theta * view(d.masses).cwiseProduct(step);
}

void Subspace::deflate(CoreVector& direction) const {
  Dense& d = *dense_;
  const Vector weighted = d.unshifted_theta * view(d.masses).cwiseProduct(view(direction));
  Vector overlaps = d.image().transpose() * view(direction);
  overlaps.noalias() -= d.basis().transpose() * weighted;
  view(direction).noalias() -= d.basis() * d.prepared.solve(summed(core_.comm(), overlaps));
}

}  // namespace groundwire::spectral
