#pragma once

#include "objective/lowest/bounds/proofs.hpp"

namespace groundwire::objective {

/// Collective. Seeks the vectors that give the best proof by resolvents for the limits of a
/// selection without lines, and offers them as it goes. `lambda` is a guess of the best design's.
/// The search ends once the bound is `enough`.
void search_resolvents(LowestEigenvalue& lowest, const Selection& selection, double lambda,
                       double enough, Proofs& proofs);

}  // namespace groundwire::objective
