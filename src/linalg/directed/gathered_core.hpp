#pragma once

#include <optional>

#include "linalg/directed/directed_factor.hpp"
#include "linalg/elimination/elimination.hpp"

namespace groundwire::linalg {

/// A solution on the owned core rows.
struct CoreSolution {
  Values vector;
  std::optional<double> roundings{};  ///< DirectedFactor's, if it comes from an elimination.
};

/// Some blocks of the core that the ranks' DirectedFactors leave, whole on every rank and ordered
/// for an elimination. All but the accessors are collective.
class GatheredBlocks {
 public:
  /// `counts` tells which of the owned core rows they have. The analysis must outlive this.
  GatheredBlocks(const Analysis& analysis, std::vector<bool> counts, const Tuning& tuning);

  [[nodiscard]] const std::vector<bool>& counts() const { return counts_; }
  /// Whether every rank can hold their factor.
  [[nodiscard]] bool fit() const { return pattern_.has_value(); }
  /// They must fit. It eliminates them with the numbers that the factor has now.
  [[nodiscard]] CoreSolution solve(const DirectedFactor& parts, Side side,
                                   const Values& right_side) const;

 private:
  const Analysis& analysis_;
  std::vector<bool> counts_;
  std::vector<LocalIndex> places_;  // Of the owned core rows and the ghosts, among the gathered.
  std::optional<FactorPattern> pattern_;
};

}  // namespace groundwire::linalg
