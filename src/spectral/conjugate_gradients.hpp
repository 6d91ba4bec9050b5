#pragma once

#include <functional>

#include "spectral/core.hpp"

namespace groundwire::spectral {

/// Preconditioned conjugate gradients for (K − θM)x = b on the core, a step at a time. The proofs
/// need what KSPCG does not offer: a test of every entry of the residual at no further product, and
/// the direction along which the matrix turns out not to be positive. Everything is collective.
class ConjugateGradients {
 public:
  using Precondition = std::function<void(const CoreVector& residual, CoreVector& correction)>;

  ConjugateGradients(const Core& core, double theta, Precondition precondition, CoreVector start,
                     CoreVector start_residual);

  [[nodiscard]] const CoreVector& solution() const { return solution_; }
  [[nodiscard]] const CoreVector& direction() const { return direction_; }
  /// Whether each entry of the residual is less than that part of the limit's.
  [[nodiscard]] bool residual_is_below(double part, const CoreVector& limit) const;

  /// False, and nothing moves, if the matrix is not positive along the new direction.
  [[nodiscard]] bool step();

 private:
  const Core& core_;
  double theta_;
  Precondition precondition_;
  CoreVector solution_;
  CoreVector residual_;
  CoreVector direction_;
  CoreVector work_;
  double last_weight_ = 0;
};

}  // namespace groundwire::spectral
