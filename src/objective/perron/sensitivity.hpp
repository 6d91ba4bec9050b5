#pragma once

#include <algorithm>

#include "linalg/basics.hpp"

namespace groundwire::objective {

/// What the gain of a new arc is estimated from. The three vectors share their indices.
struct Sensitivity {
  linalg::Values left;  ///< With lᵀMr = 1.
  linalg::Values right;
  linalg::Values rest;  ///< Aₜₜ − λMₜₜ, or a stand-in where that is not positive.

  /// The gain w·lₜ(rₜ − rₛ) of an arc from s to t to first order, damped by rest/(rest + w)
  /// because rₜ gives way. The source is kNoIndex for a grounded node.
  [[nodiscard]] double gain(LocalIndex source, LocalIndex target, double weight) const {
    if (left[target] == 0) return 0;
    return left[target] * (right[target] - (source == kNoIndex ? 0 : right[source])) /
           (1 / weight + 1 / rest[target]);
  }
};

}  // namespace groundwire::objective
