// If v > 0 and (A − σM)v > 0 in every entry, then λ > σ. Such a v is checked against the graph's
// own weights, with a bound on each rounding error, so it does not matter how v was found.
#pragma once

#include "matrix/orderings.hpp"

namespace groundwire::objective {

/// Collective. Whether λ > σ could be proven. It costs a numeric elimination and a few solves.
bool has_supersolution(const matrix::Pencil& pencil, matrix::Orderings& orderings, double sigma);

/// The same, with an inverse that is shifted by σ.
bool finds_supersolution(const matrix::Pencil& pencil, linalg::Inverse& shifted, double sigma);

}  // namespace groundwire::objective
