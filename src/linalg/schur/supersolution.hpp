// The core's matrix has no positive entry off the diagonal. So a positive supersolution, a vector
// w > 0 with (K − θM)w > 0 in every entry, proves that all eigenvalues exceed θ (Collatz and
// Wielandt). It exposes a wrong eigenpair however small the right one's share in the start was,
// which no test of a residual can. Everything here is collective.
#pragma once

#include <functional>

#include "linalg/schur/definiteness.hpp"

namespace groundwire::linalg {

class RecycledBasis;

using Precondition = std::function<void(const Values& residual, Values& correction)>;

struct ProofAttempt {
  bool is_proven = false;
  int iterations = 0;
};

/// Tries to prove that the lowest eigenvalue exceeds θ, from an approximate eigenvector in the
/// basis and its `image`, Core::residual at the shift. It corrects the vector towards a
/// supersolution until it passes the test or is one. What it learns goes into the basis: the
/// correction, or else a vector that refutes the claim.
ProofAttempt prove_definite(const Core& core, const Precondition& precondition,
                            RecycledBasis& basis, DefinitenessTest& test, const Values& eigenvector,
                            Values image, double theta);

/// A lower bound on the core's second eigenvalue, which stays valid as moves are made. By
/// interlacing, a supersolution with one more node grounded gives one. Where grounding a hub raises
/// λ severalfold, as in social networks, this gap lets a residual's norm alone prove each step.
class GapBound {
 public:
  /// Grounds the node that matters most to the vector, and solves one linear system roughly.
  GapBound(const Core& core, const Precondition& precondition, const Values& eigenvector,
           int most_iterations);

  /// Whether the linear solve converged. If not, the bound is valid but poor.
  [[nodiscard]] bool has_converged() const { return has_converged_; }
  /// Follows a new shift of the core.
  void reproject();
  /// The bound for the core's present masses.
  [[nodiscard]] double second_eigenvalue() const;

 private:
  const Core& core_;
  LocalIndex grounded_ = kNoIndex;
  bool has_converged_ = false;
  Values supersolution_;
  Values stiffness_;  // (S w)ᵢ/wᵢ. As a diagonal matrix it is below S, and moves only raise S.
};

}  // namespace groundwire::linalg
