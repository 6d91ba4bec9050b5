#pragma once

#include "spectral/grounded_matrix.hpp"
#include "spectral/settings.hpp"

namespace groundwire::certify {

/// Collective. A value within 0.2% of `lambda` that the matrix's smallest eigenvalue is proven to
/// exceed, rounding included. Throws if there is no such proof.
double prove_lower_bound(const spectral::GroundedMatrix& matrix, const spectral::Settings& settings,
                         double lambda);

}  // namespace groundwire::certify
