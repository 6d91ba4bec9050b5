#pragma once

#include <algorithm>

#include "linalg/basics.hpp"

namespace groundwire::objective {

/// What the gain of a new arc is estimated from. The three vectors share their indices.
struct Sensitivity {
  double lambda = 0;
  linalg::Values left;  ///< With lᵀr = 1.
  linalg::Values right;
  linalg::Values diagonal;

  /// The gain w·lₜ(rₜ − rₛ) of an arc from s to t to first order, damped by (Aₜₜ − λ)/(Aₜₜ − λ + w)
  /// because rₜ gives way. The source is kNoIndex for a grounded node.
  [[nodiscard]] double gain(LocalIndex source, LocalIndex target, double weight) const {
    if (left[target] == 0) return 0;
    // A node that is a block by itself has Aₜₜ = λ, and gains the whole weight.
    const double entry = diagonal[target];
    const double rest = entry > lambda ? entry - lambda : std::max(entry, 1.0);
    return left[target] * (right[target] - (source == kNoIndex ? 0 : right[source])) /
           (1 / weight + 1 / rest);
  }
};

}  // namespace groundwire::objective
