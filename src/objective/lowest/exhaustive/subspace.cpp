#include "objective/lowest/exhaustive/subspace.hpp"

#include <algorithm>

namespace groundwire::objective {
namespace {

constexpr double kSolveTolerance = 1e-13;

}  // namespace

// Each candidate has two ends and two smooth vectors.
GlobalIndex Subspace::rows_for(GlobalIndex followers, GlobalIndex choices) {
  return std::min(followers, 4 * choices + 4);
}

Subspace::Subspace(LowestEigenvalue& lowest, std::span<const moves::Choice> choices, double shift)
    : lowest_(lowest), smooth_(lowest.graph().graph().owned(), 0) {
  const GlobalIndex followers = lowest.graph().followers();
  if (rows_for(followers, std::ssize(choices)) == followers) {
    for (LocalIndex node = 0; node < smooth_.rows(); ++node) {
      if (lowest.graph().is_follower(node)) ports_.push_back({lowest.comm().rank(), node});
    }
    ports_ = lowest.comm().gather_everywhere(ports_);
    return;
  }
  for (const moves::Choice& choice : choices) {
    ports_.push_back(choice.move.node);
    if (choice.move.is_link()) ports_.push_back(choice.move.other);
  }
  std::ranges::sort(ports_);
  ports_.erase(std::unique(ports_.begin(), ports_.end()), ports_.end());

  linalg::Inverse inverse = lowest.inverse({}, -shift, kSolveTolerance);
  Values vector = lowest.pencil().ones();
  const auto add_with_image = [&] {
    add(vector);
    add(inverse.solve(lowest.pencil().times_masses(vector)));
  };
  add_with_image();
  for (const moves::Choice& choice : choices) {
    inverse.solve(choice.move, vector);
    add_with_image();
  }
}

Eigen::Index Subspace::row_of(Address node) const {
  return node.index == kNoIndex ? ground()
                                : std::ranges::lower_bound(ports_, node) - ports_.begin();
}

void Subspace::add(Values vector) {
  constexpr double kLeastNewPart = 1e-8;
  if (is_whole()) return;
  const parallel::Comm& comm = lowest_.comm();
  vector = lowest_.pencil().times_root_masses(std::move(vector));
  const double norm = std::sqrt(dot(comm, vector, vector));
  for (const Address port : ports_) {
    if (port.rank == comm.rank()) vector[port.index] = 0;
  }
  Eigen::Map<Eigen::VectorXd> rest(vector.data(), smooth_.rows());
  for (int pass = 0; pass < 2; ++pass)
    rest -= smooth_ * summed_coordinates(vector).segment(std::ssize(ports_), smooth_.cols());
  const double left = std::sqrt(dot(comm, vector, vector));
  if (left <= kLeastNewPart * norm) return;
  smooth_.conservativeResize(Eigen::NoChange, smooth_.cols() + 1);
  smooth_.rightCols(1) = rest / left;
}

Eigen::VectorXd Subspace::own_coordinates(const Values& vector) const {
  Eigen::VectorXd parts = Eigen::VectorXd::Zero(ground() + 1);
  for (Eigen::Index row = 0; row < std::ssize(ports_); ++row) {
    if (ports_[row].rank == lowest_.comm().rank()) parts[row] = vector[ports_[row].index];
  }
  const Eigen::Map<const Eigen::VectorXd> entries(vector.data(), smooth_.rows());
  for (Eigen::Index column = 0; column < smooth_.cols(); ++column)
    parts[std::ssize(ports_) + column] = smooth_.col(column).dot(entries);
  return parts;
}

Eigen::VectorXd Subspace::summed_coordinates(const Values& vector) const {
  Eigen::VectorXd parts = own_coordinates(vector);
  lowest_.comm().sum_each(parts);
  return parts;
}

Eigen::VectorXd Subspace::coordinates(const Values& vector) const {
  return summed_coordinates(lowest_.pencil().times_root_masses(vector));
}

Eigen::VectorXd Subspace::scales() const {
  Eigen::VectorXd scales = coordinates(lowest_.pencil().ones());
  scales.segment(std::ssize(ports_), smooth_.cols()).setOnes();
  return scales;
}

// The pencil's inverse subtracts nothing, so unlike a dense inversion it suits any weights.
Eigen::MatrixXd Subspace::inverse(double sigma) const {
  linalg::Inverse inverse = lowest_.inverse({}, -sigma, kSolveTolerance);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(ground() + 1, ground() + 1);
  const matrix::Pencil& pencil = lowest_.pencil();
  Values image;
  for (Eigen::Index column = 0; column < ground(); ++column) {
    if (const Eigen::Index smooth = column - std::ssize(ports_); smooth >= 0) {
      image = inverse.solve(
          pencil.times_root_masses({smooth_.col(smooth).begin(), smooth_.col(smooth).end()}));
    } else {
      inverse.solve(matrix::Update{ports_[column]}, image);
    }
    matrix.col(column) = own_coordinates(pencil.times_root_masses(image));
    for (Eigen::Index row = 0; row < std::ssize(ports_); ++row) {
      if (ports_[row].rank == pencil.comm().rank()) matrix(row, column) = image[ports_[row].index];
    }
  }
  lowest_.comm().sum_each(matrix);
  return matrix;
}

}  // namespace groundwire::objective
