#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "spectral/elimination_order.hpp"
#include "spectral/subdomain.hpp"

namespace groundwire::spectral {

/// Where the nonzeros of one rank's partial LDLᵀ factorisation lie.
///
/// Nodes take new positions: first the eliminated ones in their order, then the owned core nodes,
/// then the core's ghosts. Column f lists, in ascending order, the later positions that f is
/// coupled to. Its first row is f's parent in the elimination forest, and its other rows are all
/// in the parent's column too. A slot is an index into `rows`.
struct FactorPattern {
  FactorPattern(const Subdomain& domain, EliminationOrder order);

  [[nodiscard]] LocalIndex size() const { return static_cast<LocalIndex>(node_at.size()); }
  [[nodiscard]] std::span<const LocalIndex> column(LocalIndex position) const {
    return {rows.data() + starts[position], rows.data() + starts[position + 1]};
  }
  /// The slot that couples two positions, given in any order.
  [[nodiscard]] LocalIndex slot(LocalIndex first, LocalIndex second) const {
    const auto found =
        std::ranges::lower_bound(column(std::min(first, second)), std::max(first, second));
    return static_cast<LocalIndex>(std::to_address(found) - rows.data());
  }

  LocalIndex eliminated = 0;  ///< Also the position of the first core node.
  LocalIndex owned = 0;       ///< Also the position of the first ghost.
  std::vector<LocalIndex> node_at;
  std::vector<LocalIndex> position_of;  ///< By node; kNoIndex where it is absent.
  std::vector<LocalIndex> starts;
  std::vector<LocalIndex> rows;
};

}  // namespace groundwire::spectral
