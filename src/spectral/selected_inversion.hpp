#pragma once

#include <vector>

#include "spectral/factor.hpp"

namespace groundwire::spectral {

/// The entries of an inverse that lie in a factor's pattern.
struct SelectedInverse {
  explicit SelectedInverse(const FactorPattern& pattern)
      : diagonal(pattern.size()), off_diagonal(pattern.rows.size()) {}

  std::vector<double> diagonal;      ///< By position.
  std::vector<double> off_diagonal;  ///< By slot.
};

/// Fills in the eliminated nodes' entries from those of the core, at about the cost of eliminating.
/// Nothing is subtracted, so lower bounds for the core give lower bounds for all.
void invert_eliminated(const Factor& factor, SelectedInverse& inverse);

}  // namespace groundwire::spectral
