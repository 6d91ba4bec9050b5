// The elimination of a distributed matrix, in its symbolic and its numeric half. All but the
// accessors are collective, with the same updates on all ranks.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "linalg/elimination/factor.hpp"
#include "parallel/halo.hpp"

namespace groundwire::linalg {

/// The ordering and the pattern of each rank's factor, with the matrix laid out in it. Any number
/// of Eliminations share one, whatever their shifts and updates.
class Analysis {
 public:
  /// The order is made for the matrix with `updates`, but they do not become part of it. The ends
  /// of their links stay in the core. Without a depth nothing is eliminated.
  Analysis(const parallel::Comm& comm, Subdomain domain, std::span<const Update> updates,
           const std::optional<Depth>& depth, const Tuning& tuning);

  [[nodiscard]] const parallel::Comm& comm() const { return comm_; }
  [[nodiscard]] const FactorPattern& pattern() const { return *pattern_; }
  /// Links the factor's core ghosts with their owners' core nodes.
  [[nodiscard]] const parallel::Halo& halo() const { return *halo_; }
  /// The row in the whole core of each of the halo's nodes.
  [[nodiscard]] const std::vector<GlobalIndex>& rows() const { return rows_; }
  [[nodiscard]] GlobalIndex core_size() const { return core_size_; }
  [[nodiscard]] LocalIndex owned_nodes() const { return owned_nodes_; }
  /// Whether the pattern has room for the update.
  [[nodiscard]] bool covers(const Update& update) const {
    return !update.is_link() || links_.contains(std::minmax(update.node, update.other));
  }

  /// Takes new numbers for the ground of these rows and for the part's couplings, which may be 0.
  /// It does not communicate. An Elimination sees them when it next starts again.
  void reweigh(const Subdomain& part, std::span<const LocalIndex> rows);

 private:
  friend class Elimination;

  void reserve_link(const Update& link, Subdomain& domain);
  void number_core(const Subdomain& domain);

  parallel::Comm comm_;
  LocalIndex owned_nodes_;
  std::map<std::pair<Address, Address>, LocalIndex>
      links_;  // To the first rank's name for the end.
  std::optional<FactorPattern> pattern_;
  Entries matrix_;
  std::optional<parallel::Halo> halo_;
  std::vector<GlobalIndex> rows_;
  GlobalIndex core_size_ = 0;
  bool has_ordered_core_ = false;
  std::optional<FactorPattern> core_pattern_;
};

/// Each rank's Factor of the analysed matrix, plus updates, less a shift.
class Elimination {
 public:
  /// The analysis must cover all updates, these and later ones.
  Elimination(std::shared_ptr<Analysis> analysis, std::span<const Update> updates, double shift);

  [[nodiscard]] const Analysis& analysis() const { return *analysis_; }
  [[nodiscard]] const Factor& factor() const { return factor_; }
  [[nodiscard]] Factor& factor() { return factor_; }
  /// The rows of the whole core that are grounded. The factor has them as if they were not.
  [[nodiscard]] const std::set<GlobalIndex>& leaders() const { return leaders_; }

  /// Starts again from the matrix's own entries, which also clears the rounding errors of updates.
  void eliminate(double shift);
  /// Returns the change of the core, by its rows, on all ranks. A weight that is the negative of an
  /// earlier update's takes that one back.
  RankOneChange apply(const Update& given);

  /// The whole core, on every rank.
  [[nodiscard]] Subdomain gather_core() const;
  /// The pattern that goes on to eliminate the whole core, or null if that would be too large. It
  /// is made once for the analysis.
  [[nodiscard]] const FactorPattern* core_pattern(const Tuning& tuning) const;
  /// An oriented update, as the rank of its first node numbers the ends.
  [[nodiscard]] Subdomain::Coupling by_local_nodes(const Update& update) const;

 private:
  std::shared_ptr<Analysis> analysis_;
  std::vector<Update> updates_;  // Oriented.
  Factor factor_;
  std::set<GlobalIndex> leaders_;
};

}  // namespace groundwire::linalg
