// The core's matrix has no positive entry off the diagonal. So a vector w > 0 with (K − θM)w > 0 in
// every entry is a witness that all eigenvalues exceed θ (Collatz and Wielandt). It exposes a wrong
// eigenpair however small the right one's share in the start was, which no test of a residual can.
#pragma once

#include "spectral/conjugate_gradients.hpp"
#include "spectral/subspace.hpp"

namespace groundwire::spectral {

struct WitnessSearch {
  bool is_proven = false;
  int iterations = 0;
};

/// Collective. Tries to prove that the lowest eigenvalue exceeds θ, from an approximate eigenvector
/// in the subspace and its `image`, Core::residual at the shift. What it learns goes into the
/// subspace: the witness, or else a vector that refutes the claim.
WitnessSearch search_witness(const Core& core, const ConjugateGradients::Precondition& precondition,
                             Subspace& subspace, const CoreVector& eigenvector, CoreVector image,
                             double theta, int most_iterations);

}  // namespace groundwire::spectral
