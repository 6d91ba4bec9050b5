#pragma once

#include "spectral/conjugate_gradients.hpp"

namespace groundwire::spectral {

/// A lower bound on the core's second eigenvalue, which stays valid as edges are added.
///
/// By interlacing, the lowest eigenvalue with one more node grounded is such a bound, and any
/// positive vector bounds that in turn (see witness.hpp). Where grounding a hub raises λ
/// severalfold, as in social networks, this gap lets a residual norm alone prove each step. All is
/// collective.
class GapBound {
 public:
  /// Grounds the node that matters most to the vector, and solves one linear system roughly.
  GapBound(const Core& core, const ConjugateGradients::Precondition& precondition,
           const CoreVector& eigenvector, int most_iterations);

  /// Whether the linear solve converged. If not, the bound is valid but poor.
  [[nodiscard]] bool has_converged() const { return has_converged_; }

  /// Follows Core::load.
  void reload();

  /// The bound for the core's present masses.
  [[nodiscard]] double second_eigenvalue() const;

 private:
  const Core& core_;
  LocalIndex grounded_ = kNoIndex;
  bool has_converged_ = false;
  CoreVector witness_;
  CoreVector stiffness_;  // (S w)ᵢ/wᵢ. As a diagonal matrix it is below S, and edges only raise S.
};

/// Collective. Temple's lower bound on the lowest eigenvalue, from a vector with that Rayleigh
/// quotient and Core::residual at the shift, and a larger lower bound on the second eigenvalue.
double temple_bound(const Core& core, const CoreVector& vector, const CoreVector& residual,
                    double quotient, double second_eigenvalue);

}  // namespace groundwire::spectral
