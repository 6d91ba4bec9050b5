#pragma once

#include <span>

#include "spectral/factor_pattern.hpp"

namespace groundwire::spectral {

/// The arithmetic of the elimination that Factor describes. `values` holds a coupling for each slot
/// and `ground` a conductance for each position. Afterwards an eliminated node has its shares and
/// its pivot there, and the core what is left for it. `scratch` has room for each position.
void eliminate_in_place(const FactorPattern& pattern, std::span<double> values,
                        std::span<double> ground, std::span<double> scratch);

}  // namespace groundwire::spectral
