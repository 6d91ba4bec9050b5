#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "linalg/elimination/order.hpp"

namespace groundwire::linalg {

/// The entries of a matrix or of its inverse, laid out as a FactorPattern says.
struct Entries {
  Values by_position;
  Values by_slot;
};

/// Where the nonzeros of one rank's partial LDLᵀ factorisation lie.
///
/// Nodes take new positions: first the eliminated ones in their order, then the owned core nodes,
/// then the core's ghosts. Column f lists, in ascending order, the later positions that f is
/// coupled to. Its first row is f's parent in the elimination forest, and its other rows are all
/// in the parent's column too. A slot is an index into `rows`. Core nodes also count from 0.
struct FactorPattern {
  FactorPattern(const Subdomain& domain, EliminationOrder order);

  /// The ground and the couplings of a matrix that has this pattern.
  [[nodiscard]] Entries lay_out(const Subdomain& domain) const;

  [[nodiscard]] double mass(LocalIndex position) const {
    return masses.empty() ? 1 : masses[position];
  }
  [[nodiscard]] LocalIndex core_size() const { return size() - eliminated; }
  [[nodiscard]] LocalIndex size() const { return static_cast<LocalIndex>(node_at.size()); }
  [[nodiscard]] std::span<const LocalIndex> column(LocalIndex position) const {
    return {rows.data() + starts[position], rows.data() + starts[position + 1]};
  }
  /// Whether an eliminated node's column is the next node and that one's column. A run of such
  /// columns is a dense block, and is called a supernode.
  [[nodiscard]] bool continues_in_next(LocalIndex position) const {
    return position + 1 < eliminated && column(position).front() == position + 1 &&
           column(position).size() == column(position + 1).size() + 1;
  }
  /// The slot that couples two positions, given in any order.
  [[nodiscard]] LocalIndex slot(LocalIndex first, LocalIndex second) const {
    const auto found =
        std::ranges::lower_bound(column(std::min(first, second)), std::max(first, second));
    return static_cast<LocalIndex>(std::to_address(found) - rows.data());
  }
  /// Calls `visit(first, second, slot)` for each coupling in the core, always in the same order.
  template <class Visit>
  void for_each_core_coupling(const Visit& visit) const {
    for (LocalIndex position = eliminated; position < size(); ++position) {
      for (LocalIndex slot = starts[position]; slot < starts[position + 1]; ++slot)
        visit(position - eliminated, rows[slot] - eliminated, slot);
    }
  }

  LocalIndex eliminated = 0;  ///< Also the position of the first core node.
  LocalIndex owned = 0;       ///< Also the position of the first ghost.
  std::vector<LocalIndex> node_at;
  std::vector<LocalIndex> position_of;  ///< By node; kNoIndex where it is absent.
  std::vector<double> masses;           ///< By owned position. Empty if all are 1.
  std::vector<LocalIndex> starts;
  std::vector<LocalIndex> rows;
};

}  // namespace groundwire::linalg
