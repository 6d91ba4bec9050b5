// What the candidate edges can take off a quadratic form, for the upper bounds.
#pragma once

#include <span>
#include <vector>

#include "select/candidates.hpp"

namespace groundwire::certify {

/// Collective. Entry j bounds the sum of any j gains, for j from 0 to `edges`. The t-th edge at the
/// node i gains Wxᵢ²/((1 + tWhᵢ)(1 + (t − 1)Whᵢ)), and without `h` every one gains Wxᵢ².
std::vector<double> largest_gain_sums(const select::Candidates& candidates, GlobalIndex edges,
                                      std::span<const double> x, std::span<const double> h = {});

}  // namespace groundwire::certify
