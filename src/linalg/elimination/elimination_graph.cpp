#include "linalg/elimination/elimination_graph.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

namespace groundwire::linalg {
namespace {

constexpr LocalIndex kSpareEntries = 2;
constexpr std::uint32_t kInterfacePerSample = 16;

}  // namespace

inline bool EliminationGraph::has_list(LocalIndex node) const {
  constexpr std::uint32_t kGoldenRatio = 0x9e3779b9;  // Its multiples spread evenly.
  return is_free(node) || node * kGoldenRatio < kNoIndex / kInterfacePerSample;
}

EliminationGraph::EliminationGraph(const Subdomain& domain, double mass_ratio_limit)
    : mass_ratio_limit_(mass_ratio_limit),
      kinds_(domain.kinds),
      lists_(domain.size()),
      place_(domain.size()),
      sums_(domain.size()) {
  for (const Subdomain::Coupling& edge : domain.couplings) {
    ++place_[edge.first];
    ++place_[edge.second];
  }
  std::size_t total = 0;
  for (LocalIndex node = 0; node < domain.size(); ++node) {
    List& list = lists_[node];
    list.start = total;
    list.least_degree = has_list(node) ? place_[node] : 0;
    list.capacity = list.least_degree <= 1 ? list.least_degree : list.least_degree + kSpareEntries;
    list.ground = node < domain.owned ? static_cast<float>(domain.ground[node]) : 0;
    total += list.capacity;
    if (list.capacity > 0) tenants_.push_back(node);
  }
  for (LocalIndex node = 0; node < domain.masses.size(); ++node)
    lists_[node].mass = static_cast<float>(domain.masses[node]);
  pool_.reserve(total + total / 2);
  pool_.resize(total);
  const auto insert = [&](LocalIndex node, LocalIndex neighbour, double weight) {
    List& list = lists_[node];
    if (list.capacity > 0)
      pool_[list.start + list.size++] = {neighbour, static_cast<float>(weight)};
  };
  for (const Subdomain::Coupling& edge : domain.couplings) {
    insert(edge.first, edge.second, edge.weight);
    insert(edge.second, edge.first, edge.weight);
  }
}

void EliminationGraph::remove(LocalIndex node) {
  kinds_[node] = NodeKind::absent;
  sums_[node] = 1;
}

// Merges a list's repeated neighbours and drops the eliminated ones. A branch for those could not
// be predicted, so every entry is copied, and `kept` advances only where sums_ was still 0. The
// least float is added so that a weight of 0 also marks its node as seen.
void EliminationGraph::tidy(List& list) {
  if (list.is_tidy) return;
  Entry* const entries = pool_.data() + list.start;
  LocalIndex kept = 0;
  for (const Entry entry : std::span(entries, list.size)) {
    const float earlier = sums_[entry.node];
    sums_[entry.node] = earlier + (entry.weight + std::numeric_limits<float>::min());
    entries[kept].node = entry.node;
    kept += std::bit_cast<std::uint32_t>(earlier) == 0 ? 1 : 0;
  }
  for (Entry& entry : std::span(entries, kept)) entry.weight = std::exchange(sums_[entry.node], 0);
  list.size = list.least_degree = kept;
  list.is_tidy = true;
}

// Moves the living lists to the front, in the order in which they lie.
void EliminationGraph::collect_garbage(std::size_t more) {
  std::erase_if(tenants_, [&](LocalIndex node) {
    return kinds_[node] == NodeKind::absent || --lists_[node].tenancies > 0;
  });
  std::size_t end = 0;
  for (const LocalIndex node : tenants_) {
    List& list = lists_[node];
    if (list.start != end) std::copy_n(pool_.data() + list.start, list.size, pool_.data() + end);
    list.start = end;
    list.tenancies = 1;
    end += list.capacity;
  }
  pool_.resize(end);
  if (end + end / 8 + more > pool_.capacity()) pool_.reserve(end + end / 2 + more);
}

void EliminationGraph::make_room(LocalIndex node, LocalIndex more) {
  List& list = lists_[node];
  if (list.size + more <= list.capacity) return;
  tidy(list);
  // Without slack, a nearly full list would be tidied at every append.
  const auto wanted = narrow<LocalIndex>(std::size_t{list.size} + list.size / 2 + more);
  if (wanted <= list.capacity) return;
  const LocalIndex capacity = wanted + wanted / 2;
  if (pool_.size() + capacity > pool_.capacity()) collect_garbage(capacity);
  const std::size_t start = pool_.size();
  pool_.resize(start + capacity);
  std::copy_n(pool_.data() + list.start, list.size, pool_.data() + start);
  list.start = start;
  list.capacity = capacity;
  ++list.tenancies;
  tenants_.push_back(node);
}

std::span<const EliminationGraph::Entry> EliminationGraph::neighbours(LocalIndex node) {
  List& list = lists_[node];
  tidy(list);
  return {pool_.data() + list.start, list.size};
}

EliminationGraph::Group EliminationGraph::alone(LocalIndex node) {
  Group group{lists_[node].ground, lists_[node].mass, lists_[node].ground};
  for (const Entry& entry : neighbours(node)) group.pivot += entry.weight;
  return group;
}

bool EliminationGraph::is_in_clique(LocalIndex node) const {
  return place_[node] < clique_.size() && clique_[place_[node]].node == node;
}

// A clique of n twins would otherwise take n³ appends.
void EliminationGraph::take_twins(LocalIndex node, std::size_t most, Group& group) {
  const auto may_be_twin = [&](LocalIndex member) {
    return is_free(member) && least_degree(member) <= clique_.size();
  };
  for (const Entry& member : clique_) {
    if (may_be_twin(member.node)) tidy(lists_[member.node]);
  }
  for (LocalIndex place = 0; place < clique_.size(); ++place) place_[clique_[place].node] = place;
  const auto is_inside = [&](const Entry& entry) {
    return entry.node == node || is_in_clique(entry.node);
  };
  const auto is_outside_group = [&](LocalIndex other) {
    return other != node && kinds_[other] != NodeKind::absent;
  };
  const auto outside_weight = [&](const Entry& entry) {
    return is_outside_group(entry.node) ? entry.weight : 0;
  };
  const auto hand_over = [&](const Entry& entry) {
    if (is_outside_group(entry.node)) clique_[place_[entry.node]].weight += entry.weight;
  };

  most = std::min(most, clique_.size() - 1);
  for (const Entry& member : clique_) {
    if (twins_.size() == most) break;
    if (!may_be_twin(member.node)) continue;
    const std::span<const Entry> entries = neighbours(member.node);
    if (!std::ranges::all_of(entries, is_inside) || !is_light(alone(member.node))) continue;
    const List& list = lists_[member.node];
    Group larger{group.ground + list.ground, group.mass + list.mass,
                 group.pivot + list.ground - member.weight};
    for (const Entry& entry : entries) larger.pivot += outside_weight(entry);
    if (!is_light(larger)) break;
    group = larger;
    twins_.push_back(member.node);
    remove(member.node);
    std::ranges::for_each(entries, hand_over);
  }
  std::erase_if(clique_, [&](const Entry& member) { return !is_outside_group(member.node); });
}

void EliminationGraph::connect_clique(const Group& group) {
  const auto others = static_cast<LocalIndex>(clique_.size() - 1);
  const auto gone = static_cast<LocalIndex>(twins_.size() + 1);
  for (auto member = clique_.begin(); member != clique_.end(); ++member) {
    List& list = lists_[member->node];
    if (list.capacity == 0) continue;
    const float multiplier = member->weight / group.pivot;
    list.ground += multiplier * group.ground;
    list.mass += multiplier * group.mass;
    list.least_degree = std::max(list.least_degree, others + gone) - gone;
    list.is_tidy = false;
    make_room(member->node, others);
    const auto scaled = [multiplier](const Entry& other) {
      return Entry{other.node, multiplier * other.weight};
    };
    Entry* const next =
        std::transform(clique_.begin(), member, pool_.data() + list.start + list.size, scaled);
    std::transform(member + 1, clique_.end(), next, scaled);
    list.size += others;
    list.is_tidy = false;
    work_ += others;
  }
}

bool EliminationGraph::try_eliminate(LocalIndex node, LocalIndex degree_limit,
                                     std::size_t most_twins, EliminationOrder& order) {
  const std::span<const Entry> entries = neighbours(node);
  if (entries.empty() || entries.size() > degree_limit) return false;
  Group group = alone(node);
  if (!is_light(group)) return false;

  clique_.assign(entries.begin(), entries.end());
  twins_.clear();
  if (most_twins > 0) take_twins(node, most_twins, group);
  remove(node);
  for (std::size_t turn = 0; turn <= twins_.size(); ++turn) {
    order.nodes.push_back(turn == 0 ? node : twins_[turn - 1]);
    for (const LocalIndex twin : std::span(twins_).subspan(turn)) order.neighbours.push_back(twin);
    for (const Entry& member : clique_) order.neighbours.push_back(member.node);
    order.starts.push_back(narrow<LocalIndex>(order.neighbours.size()));
  }
  connect_clique(group);
  return true;
}

double EliminationGraph::estimate_nonzeros() {
  std::size_t nonzeros = 0;
  for (LocalIndex node = 0; node < lists_.size(); ++node) {
    if (kinds_[node] == NodeKind::absent || lists_[node].capacity == 0) continue;
    // A free node counts both entries of its edges to interface nodes.
    const std::size_t per_interface = is_free(node) ? 2 : kInterfacePerSample;
    const std::size_t per_free = is_free(node) ? 1 : 0;
    for (const Entry& entry : neighbours(node))
      nonzeros += is_free(entry.node) ? per_free : per_interface;
  }
  return static_cast<double>(nonzeros);
}

}  // namespace groundwire::linalg
