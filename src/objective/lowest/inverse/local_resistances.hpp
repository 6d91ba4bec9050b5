#pragma once

#include "matrix/pencil.hpp"

namespace groundwire::objective {

/// Collective. Lower bounds on the diagonal of (A + σ)⁻¹, which are exact on a tree.
linalg::Values local_resistances(const matrix::Pencil& pencil, double sigma);

}  // namespace groundwire::objective
