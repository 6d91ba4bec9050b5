#include "objective/worst_outage/backups.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "objective/worst_outage/cover.hpp"

namespace groundwire::objective {
namespace {

// A lead in the scores that no price makes up for.
constexpr double kFarAhead = 1e9;

}  // namespace

std::vector<Contingency> gather_bridges(const graph::GroundedGraph& grounded) {
  struct Bridge {
    Contingency outage;
    GlobalIndex cut_off;
  };
  const std::vector<graph::Circuit>& circuits = grounded.circuits()->own;
  std::vector<Bridge> bridges;
  for (LocalIndex place = 0; place < circuits.size(); ++place) {
    if (circuits[place].cut_off > 0)
      bridges.push_back({Contingency::of(grounded, place), circuits[place].cut_off});
  }
  bridges = grounded.comm().gather_everywhere(bridges);
  std::ranges::sort(bridges, {}, [](const Bridge& bridge) {
    const graph::NewEdge& edge = bridge.outage.circuit;
    return std::tuple(bridge.cut_off, edge.source.key, edge.target.key);
  });
  std::vector<Contingency> outages(bridges.size());
  std::ranges::transform(bridges, outages.begin(), &Bridge::outage);
  return outages;
}

Backups::Backups(const graph::GroundedGraph& grounded, const OutageRanker& ranker)
    : grounded_(grounded), ranker_(ranker), zones_(grounded.graph().owned()) {
  const std::vector<Contingency> bridges = gather_bridges(grounded);
  std::vector<graph::NewEdge> removed;
  std::vector<matrix::Update> ends;
  for (const Contingency& bridge : bridges) {
    removed.push_back({bridge.circuit.source, bridge.circuit.target, 0});
    ends.push_back({bridge.circuit.source.address, bridge.circuit.target.address});
  }
  const graph::GroundedGraph apart = grounded.with_weights(removed);
  std::vector<graph::Key> firsts;
  for (LocalIndex node = 0; node < zones_.size(); ++node) {
    if (const graph::Key key = apart.graph().keys()[node]; apart.floating_component(node) == key)
      firsts.push_back(key);
  }
  firsts = grounded.comm().gather_everywhere(firsts);
  std::ranges::sort(firsts);
  zone_count_ += firsts.size();
  for (LocalIndex node = 0; node < zones_.size(); ++node) {
    if (const std::optional<graph::Key> first = apart.floating_component(node))
      zones_[node] = static_cast<double>(std::ranges::upper_bound(firsts, *first) - firsts.begin());
  }
  for (const auto& [zone, other] : at_ends_of(grounded.comm(), ends, zones_)) {
    bridges_.push_back({{static_cast<LocalIndex>(zone), static_cast<LocalIndex>(other)},
                        bridges[bridges_.size()]});
  }
}

LocalIndex Backups::group_of(LocalIndex zone) const {
  while (towards_top_[zone] != zone) zone = towards_top_[zone] = towards_top_[towards_top_[zone]];
  return zone;
}

std::vector<LocalIndex> Backups::path(LocalIndex zone, LocalIndex other) const {
  std::vector<LocalIndex> groups;
  for (zone = group_of(zone), other = group_of(other); zone != other;
       zone = group_of(parents_[zone])) {
    if (depths_[zone] < depths_[other]) std::swap(zone, other);
    groups.push_back(zone);
  }
  return groups;
}

// Returns the edge above each zone.
std::vector<LocalIndex> Backups::span_zones(const std::vector<ZoneEdge>& edges) {
  std::vector<std::vector<LocalIndex>> edges_at(zone_count_);
  for (LocalIndex edge = 0; edge < edges.size(); ++edge) {
    for (const LocalIndex zone : edges[edge].zones) edges_at[zone].push_back(edge);
  }
  parents_.assign(zone_count_, 0);
  depths_.assign(zone_count_, 0);
  std::vector<LocalIndex> above(zone_count_, kNoIndex);
  std::vector<LocalIndex> queue = {0};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const LocalIndex zone = queue[next];
    for (const LocalIndex edge : edges_at[zone]) {
      const LocalIndex child = edges[edge].zones[0] + edges[edge].zones[1] - zone;
      if (child == 0 || above[child] != kNoIndex) continue;
      above[child] = edge;
      parents_[child] = zone;
      depths_[child] = depths_[zone] + 1;
      queue.push_back(child);
    }
  }
  return above;
}

void Backups::follow() {
  const std::vector<matrix::Update>& moves = ranker_.moves();
  std::vector<ZoneEdge> edges = bridges_;
  for (LocalIndex move = 0;
       const auto& [zone, other] : at_ends_of(grounded_.comm(), moves, zones_)) {
    edges.push_back({{static_cast<LocalIndex>(zone), static_cast<LocalIndex>(other)}, {}});
    if (ranker_.can_fail(moves[move])) edges.back().outage = {{0, move}, /*is_move=*/true};
    ++move;
  }
  const std::vector<LocalIndex> above = span_zones(edges);
  towards_top_.resize(zone_count_);
  std::iota(towards_top_.begin(), towards_top_.end(), 0);
  for (LocalIndex edge = 0; edge < edges.size(); ++edge) {
    const auto [zone, other] = edges[edge].zones;
    if (edges[edge].outage && (above[zone] == edge || above[other] == edge)) continue;
    for (const LocalIndex group : path(zone, other)) towards_top_[group] = parents_[group];
  }
  // The bridges that cut off most come last, and then the moves.
  LocalIndex largest = kNoIndex;
  for (LocalIndex zone = 1; zone < zone_count_; ++zone) {
    if (group_of(zone) == zone)
      largest = largest == kNoIndex ? above[zone] : std::max(largest, above[zone]);
  }
  exposed_ = largest == kNoIndex ? std::nullopt : edges[largest].outage;
}

Values Backups::groups() const {
  Values groups = zones_;
  for (double& zone : groups) zone = group_of(static_cast<LocalIndex>(zone));
  return groups;
}

void Backups::prefer_dead_ends(const Candidates& candidates, Values& scores) const {
  std::vector<int> degrees(zone_count_);
  for (const ZoneEdge& bridge : bridges_) {
    for (const LocalIndex zone : bridge.zones) ++degrees[zone];
  }
  const Values by_end = candidates.at_ends(zones_);
  const auto is_dead_end = [&](LocalIndex end) {
    return end != kNoIndex && by_end[end] > 0 && degrees[static_cast<LocalIndex>(by_end[end])] <= 1;
  };
  for (LocalIndex candidate = 0; candidate < scores.size(); ++candidate) {
    if (std::ranges::none_of(candidates.ends(candidate), is_dead_end))
      scores[candidate] /= kFarAhead;
  }
}

Values Backups::scores(const Candidates& candidates, bool minds_costs) const {
  using Groups = std::pair<LocalIndex, LocalIndex>;
  const Values by_end = candidates.at_ends(groups());
  const auto groups_of = [&](LocalIndex candidate) -> Groups {
    const auto [end, far_end] = candidates.ends(candidate);
    return std::minmax({static_cast<LocalIndex>(by_end[end]),
                        far_end == kNoIndex ? 0 : static_cast<LocalIndex>(by_end[far_end])});
  };
  const auto cost_of = [&](LocalIndex candidate) {
    return minds_costs ? candidates.cost(candidate) : 1;
  };

  // Of all candidates between two groups, only the cheapest matter.
  struct Offer {
    std::array<LocalIndex, 2> groups;
    double cost;
  };
  std::map<Groups, double> cheapest;
  const auto note = [&](const Groups& groups, double cost) {
    double& least = cheapest.try_emplace(groups, cost).first->second;
    least = std::min(least, cost);
  };
  for (LocalIndex candidate = candidates.first(); candidate < candidates.size(); ++candidate) {
    if (candidates.copies()[candidate] > 0) note(groups_of(candidate), cost_of(candidate));
  }
  std::vector<Offer> offers;
  offers.reserve(cheapest.size());
  for (const auto& [groups, cost] : cheapest)
    offers.push_back({{groups.first, groups.second}, cost});
  for (const auto& [groups, cost] : grounded_.comm().gather_everywhere(offers))
    note({groups[0], groups[1]}, cost);

  std::vector<CoverSet> sets;
  sets.reserve(cheapest.size());
  for (const auto& [groups, cost] : cheapest)
    sets.push_back({path(groups.first, groups.second), cost});
  const std::vector<bool> is_planned = find_cheap_cover(sets, zone_count_);
  std::map<Groups, std::size_t> places;
  for (const auto& [groups, cost] : cheapest) places.emplace(groups, places.size());
  Values scores(candidates.size());
  for (LocalIndex candidate = candidates.first(); candidate < scores.size(); ++candidate) {
    if (candidates.copies()[candidate] == 0) continue;
    const std::size_t place = places.at(groups_of(candidate));
    scores[candidate] = is_planned[place] && cost_of(candidate) == sets[place].cost
                            ? kFarAhead
                            : static_cast<double>(sets[place].items.size()) / zone_count_;
  }
  return scores;
}

}  // namespace groundwire::objective
