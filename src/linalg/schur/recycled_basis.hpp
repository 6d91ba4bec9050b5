#pragma once

#include <Eigen/Cholesky>

#include "linalg/ritz_basis.hpp"
#include "linalg/schur/core.hpp"

namespace groundwire::linalg {

/// The span of vectors from recent steps, with the core's pencil projected on it. One move changes
/// little, so this span nearly holds the next eigenvector and its rivals: it gives SLEPc its start,
/// and takes the slow directions out of the search for a proof. Everything is collective.
class RecycledBasis : RitzBasis {
 public:
  /// The core must outlive this.
  explicit RecycledBasis(const Core& core);

  void add(Values vector);
  /// Follows Core::apply.
  void apply(const RankOneChange& change);
  /// Keeps the combinations that vanish in a row, which only its owner names, for the core is about
  /// to ground it. False if none is left.
  [[nodiscard]] bool ground(LocalIndex row);
  /// Follows a new shift of the core.
  void reproject();
  /// The vector with the least Rayleigh quotient.
  [[nodiscard]] Values lowest();

  /// Prepares the next two for the matrix K − θM. False if it is not positive definite here.
  [[nodiscard]] bool prepare(double theta);
  /// Moves into the solution what the basis can explain of the residual.
  void absorb(Values& residual, Values& solution);
  /// Makes a direction conjugate to the basis.
  void deflate(Values& direction);

 private:
  void follow_masses();

  const Core& core_;
  double unshifted_theta_ = 0;
  Eigen::LLT<Eigen::MatrixXd> prepared_;
};

}  // namespace groundwire::linalg
