#pragma once

#include "objective/lowest/bounds/proofs.hpp"
#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// Collective. Offers the proofs the mixtures that a fractional choice of lines leads to. The
/// objective has no changes, and the selection no moves. The search starts from the design.
void relax(LowestEigenvalue& lowest, const Selection& selection, const Design& design,
           Proofs& proofs);

}  // namespace groundwire::objective
