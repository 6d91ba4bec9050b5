#pragma once

#include "design/budget.hpp"
#include "design/certify/proven_bounds.hpp"

namespace groundwire::design {

/// Collective. Offers ProvenBounds the mixtures that a fractional choice of lines leads to. The
/// system has no moves, and the set has its limits. The search starts from the design.
void relax(System& system, const MoveSet& moves, const Design& design, ProvenBounds& proven);

}  // namespace groundwire::design
