#include "linalg/schur/recycled_basis.hpp"

#include <Eigen/Householder>
#include <algorithm>

#include "parallel/phase.hpp"

namespace groundwire::linalg {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// As many vectors as take about the memory and the time of the matrix.
RecycledBasis::RecycledBasis(const Core& core)
    : RitzBasis(
          core.comm(),
          [&core](std::span<const double> vector) { return core.residual(vector, core.shift()); },
          core.owned(),
          static_cast<int>(std::clamp<GlobalIndex>(core.nonzeros() / core.size(), 12, 72)),
          Wanted::lowest),
      core_(core) {
  masses_ = core.masses();
}

void RecycledBasis::follow_masses() {
  // A move changes only a few masses.
  std::vector<LocalIndex> rows;
  Values changes;
  for (LocalIndex row = 0; row < core_.owned(); ++row) {
    if (core_.masses()[row] == masses_[row]) continue;
    rows.push_back(row);
    changes.push_back(core_.masses()[row] - masses_[row]);
  }
  if (!comm_.any(!rows.empty())) return;
  const MatrixXd changed = vectors_(rows, Eigen::seqN(0, size()));
  const MatrixXd weighted = as_eigen(changes).asDiagonal() * changed;
  gram_ += summed<MatrixXd>(changed.transpose() * weighted);
  masses_ = core_.masses();
  pairs_.reset();
}

void RecycledBasis::add(Values vector) {
  const parallel::LoggedPhase phase("GwRecycle");
  follow_masses();
  RitzBasis::add(std::move(vector));
}

void RecycledBasis::apply(const RankOneChange& change) {
  VectorXd overlaps = VectorXd::Zero(size());
  for (const auto& [row, z] : change.entries) overlaps += z * vectors().row(row);
  overlaps = summed(overlaps);
  for (const auto& [row, z] : change.entries)
    images_.row(row).head(size()) += change.scale * z * overlaps;
  projection_ += change.scale * overlaps * overlaps.transpose();
  pairs_.reset();
}

// A reflection leaves only the first vector with an entry in the row.
bool RecycledBasis::ground(LocalIndex row) {
  const parallel::LoggedPhase phase("GwRecycle");
  const Eigen::Index last = size() - 1;
  if (last < 1) return false;
  const auto entries =
      summed(row == kNoIndex ? VectorXd::Zero(size()).eval() : VectorXd(vectors().row(row)));
  VectorXd normal(last);
  double factor = 0;
  double length = 0;
  entries.makeHouseholder(normal, factor, length);
  VectorXd work(std::max(vectors_.rows(), size()));
  for (MatrixXd* columns : {&vectors_, &images_, &projection_, &gram_}) {
    columns->leftCols(last + 1).applyHouseholderOnTheRight(normal, factor, work.data());
    columns->col(0) = columns->col(last);
  }
  for (MatrixXd* square : {&projection_, &gram_}) {
    square->applyHouseholderOnTheLeft(normal, factor, work.data());
    square->row(0) = square->row(last);
    square->conservativeResize(last, last);
  }
  if (row != kNoIndex) {
    vectors_.row(row).setZero();
    images_.row(row).setZero();
  }
  pairs_.reset();
  return true;
}

void RecycledBasis::reproject() {
  const parallel::LoggedPhase phase("GwRecycle");
  for (Eigen::Index column = 0; column < size(); ++column) {
    Values image = apply_({vectors_.col(column).data(), core_.owned()});
    images_.col(column) = as_eigen(image);
  }
  projection_ = summed<MatrixXd>(vectors().transpose() * images());
  pairs_.reset();
}

Values RecycledBasis::lowest() {
  const parallel::LoggedPhase phase("GwRecycle");
  follow_masses();
  Values vector(core_.owned());
  as_eigen(vector).noalias() = vectors() * pairs().coefficients.col(0);
  return vector;
}

bool RecycledBasis::prepare(double theta) {
  follow_masses();
  unshifted_theta_ = theta - core_.shift();
  prepared_.compute(projection_ - unshifted_theta_ * gram_);
  return comm_.all(prepared_.info() == Eigen::Success);
}

void RecycledBasis::absorb(Values& residual, Values& solution) {
  const VectorXd parts =
      prepared_.solve(summed<VectorXd>(vectors().transpose() * as_eigen(residual)));
  const VectorXd step = vectors() * parts;
  as_eigen(solution) += step;
  as_eigen(residual).noalias() -= images() * parts;
  as_eigen(residual) += unshifted_theta_ * as_eigen(masses_).cwiseProduct(step);
}

void RecycledBasis::deflate(Values& direction) {
  const VectorXd weighted = unshifted_theta_ * as_eigen(masses_).cwiseProduct(as_eigen(direction));
  VectorXd overlaps = images().transpose() * as_eigen(direction);
  overlaps.noalias() -= vectors().transpose() * weighted;
  const VectorXd parts = prepared_.solve(summed(overlaps));
  as_eigen(direction).noalias() -= vectors() * parts;
}

}  // namespace groundwire::linalg
