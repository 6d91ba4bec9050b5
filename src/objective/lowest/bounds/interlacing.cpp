// k moves cannot lift λ above the largest Rayleigh quotient in the span of any k + 1 vectors, for
// some vector there is blind to them all: it has no drop along any new edge, and is 0 at each
// leader.
#include <algorithm>

#include "linalg/dense_spectrum.hpp"
#include "linalg/ritz_basis.hpp"
#include "objective/lowest/bounds/proofs.hpp"

namespace groundwire::objective {
namespace {

// XᵀBX for some symmetric B, with a bound on each entry's error.
struct Gram {
  Eigen::MatrixXd value;
  Eigen::MatrixXd error;

  void sum_over(const parallel::Comm& comm) {
    comm.sum_each(value);
    comm.sum_each(error);
  }
  // To the vectors XC.
  void turn(const Eigen::MatrixXd& turn, double rounding) {
    const Eigen::MatrixXd sizes = turn.cwiseAbs();
    const Eigen::MatrixXd doubts = 2 * (error + rounding * value.cwiseAbs());
    const Eigen::MatrixXd turned = turn.transpose();
    const Eigen::MatrixXd turned_sizes = sizes.transpose();
    error = turned_sizes * Eigen::MatrixXd(doubts * sizes);
    value = turned * Eigen::MatrixXd(value * turn);
  }
  // Of the row's Gershgorin disc, with the errors.
  [[nodiscard]] double radius(Eigen::Index row) const {
    return value.row(row).cwiseAbs().sum() - std::abs(value(row, row)) + error.row(row).sum();
  }
};

}  // namespace

// θ bounds the quotients in a span if θXᵀMX − XᵀAX is diagonally dominant. The vectors are first
// turned into Ritz vectors, the lowest first, which need not be exact.
void Proofs::by_interlacing(const Eigen::MatrixXd& vectors) {
  const Eigen::Index count = vectors.cols();
  const Eigen::MatrixXd sizes = vectors.cwiseAbs();
  Gram stiffness{Eigen::MatrixXd(count, count), Eigen::MatrixXd(count, count)};
  Gram mass = stiffness;
  const auto fill = [&](Gram& gram, Eigen::Index column, matrix::Pencil::Product product) {
    const Eigen::VectorXd image = linalg::as_eigen(product.value);
    const Eigen::VectorXd doubt = linalg::as_eigen(product.error) + rounding_ * image.cwiseAbs();
    gram.value.col(column).noalias() = vectors.transpose() * image;
    gram.error.col(column).noalias() = sizes.transpose() * doubt;
  };
  for (Eigen::Index column = 0; column < count; ++column) {
    Values vector(vectors.rows());
    linalg::as_eigen(vector) = vectors.col(column);
    fill(stiffness, column, pencil_.multiply(vector, 0));
    fill(mass, column, {pencil_.times_masses(vector), Values(vector.size())});
  }
  stiffness.sum_over(pencil_.comm());
  mass.sum_over(pencil_.comm());
  const Eigen::MatrixXd turn = linalg::DenseSpectrum(stiffness.value, mass.value).vectors;
  stiffness.turn(turn, rounding_);
  mass.turn(turn, rounding_);
  double bound = 0;
  for (Eigen::Index row = 0; row < count && row <= most_; ++row) {
    const double norm = mass.value(row, row) * (1 - rounding_) - mass.radius(row);
    const double energy = stiffness.value(row, row) * (1 + rounding_) + stiffness.radius(row);
    if (!pencil_.comm().all(norm > 0 && energy >= 0)) return;
    bound = std::max(bound, pencil_.comm().max(energy / norm * (1 + rounding_)));
    bounds_.record(row, bound);
  }
}

}  // namespace groundwire::objective
