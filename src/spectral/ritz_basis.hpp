// For the exact searches. It is apart from system.hpp because Eigen is slow to compile.
#pragma once

#include "linalg/dense_spectrum.hpp"
#include "linalg/ritz_basis.hpp"

namespace groundwire::spectral {

using linalg::as_eigen;
using linalg::DenseSpectrum;
using linalg::RitzBasis;

}  // namespace groundwire::spectral
