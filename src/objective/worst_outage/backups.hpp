#pragma once

#include <vector>

#include "objective/worst_outage/ranker.hpp"

namespace groundwire::objective {

/// Collective. The circuits that can fail and that cut followers off without any move, those that
/// cut off fewest first.
std::vector<Contingency> gather_bridges(const graph::GroundedGraph& grounded);

/// Knows which outages of an undirected graph cut followers off, as moves back bridges up.
///
/// Without the bridges that can fail, the graph falls into *zones*, which no single outage splits.
/// Every rank has the small graph of the zones, the bridges and the moves. Zones that lie on a
/// cycle there form a *group*, and the groups form a tree whose edges are *exposed*. A move backs
/// up those on the path between its ends. All but the accessors are collective.
class Backups {
 public:
  /// The ranker must outlive this.
  Backups(const graph::GroundedGraph& grounded, const OutageRanker& ranker);

  /// Follows the ranker's moves, which must leave no follower cut off while nothing fails.
  void follow();
  /// An outage that cuts followers off, if there is one.
  [[nodiscard]] const std::optional<Contingency>& exposed() const { return exposed_; }
  /// By owned node, a number for its group, which is 0 for that of the grounded nodes.
  [[nodiscard]] Values groups() const;
  /// By candidate, far more than 1 for those of a small or cheap set that backs up all it can.
  /// Others get at most 1, by how much they back up.
  [[nodiscard]] Values scores(const Candidates& candidates, bool minds_costs) const;
  /// A zone with just one bridge needs a move of its own in any case. So while parts float, this
  /// puts the other candidates' scores far behind.
  void prefer_dead_ends(const Candidates& candidates, Values& scores) const;

 private:
  struct ZoneEdge {
    std::array<LocalIndex, 2> zones;
    std::optional<Contingency> outage;  // Unless it cannot fail.
  };

  [[nodiscard]] LocalIndex group_of(LocalIndex zone) const;
  /// The groups below the exposed edges between two zones.
  [[nodiscard]] std::vector<LocalIndex> path(LocalIndex zone, LocalIndex other) const;
  [[nodiscard]] std::vector<LocalIndex> span_zones(const std::vector<ZoneEdge>& edges);

  const graph::GroundedGraph& grounded_;
  const OutageRanker& ranker_;
  Values zones_;  // By owned node. Zone 0 has the grounded nodes.
  LocalIndex zone_count_ = 1;
  std::vector<ZoneEdge> bridges_;
  std::optional<Contingency> exposed_;
  // By zone, in a spanning tree from zone 0.
  std::vector<LocalIndex> parents_;
  std::vector<LocalIndex> depths_;
  mutable std::vector<LocalIndex> towards_top_;  // A union-find forest. A group goes by its top.
};

}  // namespace groundwire::objective
