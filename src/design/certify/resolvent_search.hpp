#pragma once

#include "design/certify/proven_bounds.hpp"

namespace groundwire::design {

/// Collective. Seeks the vectors that give the best proof by resolvents for the limits of a set
/// without lines, and offers them as it goes. `lambda` is a guess of the best design's. The search
/// ends once the bound is `enough`.
void search_resolvents(System& system, const MoveSet& moves, double lambda, double enough,
                       ProvenBounds& proven);

}  // namespace groundwire::design
