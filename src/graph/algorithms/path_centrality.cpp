// Brandes's algorithm (2001), level by level: count the shortest paths from a source on the way
// out, and sum the dependencies on the way back. The way out goes against the arcs, so that
// closeness is by the hops from a node to those that it leads. Betweenness is the same in both
// directions.
#include "graph/algorithms/path_centrality.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "graph/hash.hpp"
#include "graph/partition/partition.hpp"
#include "parallel/neighbours.hpp"

namespace groundwire::graph {
namespace {

constexpr LocalIndex kSearchesPerPulse = 16;
constexpr std::size_t kSampledSources = 128;

// A road network has more shortest paths than a double can count.
using PathCount = long double;

class PathSearch {
 public:
  PathSearch(const Graph& graph, PathCentrality kind)
      : graph_(graph),
        ranks_(graph.comm(), graph.halo()),
        kind_(kind),
        weights_out_(graph.is_directed() ? graph.opposite_weights() : std::vector<double>()),
        hops_(graph.owned(), kNoIndex),
        paths_(graph.owned()),
        sums_(graph.known()),
        totals_(2 * std::size_t{graph.owned()}) {}

  /// Collective over the graph's ranks.
  void search_from(Address source) {
    order_.clear();
    level_starts_.assign(1, 0);
    if (source.rank == graph_.comm().rank()) reach(source.index, 0, 1);
    go_out();
    kind_ == PathCentrality::betweenness ? come_back() : add_distances();
    for (const LocalIndex node : order_) hops_[node] = kNoIndex;
  }

  /// Two sums for each node, which add up over sources.
  std::vector<double>& totals() { return totals_; }

  [[nodiscard]] double centrality(LocalIndex node) const {
    const double sum = totals_[2 * std::size_t{node}];
    const double sources = totals_[2 * std::size_t{node} + 1];
    return kind_ == PathCentrality::betweenness || sum == 0 ? sum : sources * sources / sum;
  }

 private:
  void reach(LocalIndex node, LocalIndex level, PathCount paths) {
    if (hops_[node] == level) paths_[node] += paths;
    if (hops_[node] != kNoIndex) return;
    hops_[node] = level;
    paths_[node] = paths;
    order_.push_back(node);
  }

  enum class Way { out, back };

  [[nodiscard]] bool is_open(LocalIndex slot, Way way) const {
    return !graph_.is_directed() ||
           (way == Way::out ? graph_.weight(slot) : weights_out_[slot]) > 0;
  }

  // Calls `receive(owned node, sum)` with the values of its neighbours on one level.
  template <class Value, class Receive>
  void spread(LocalIndex level, Way way, const Value& value_of, const Receive& receive) {
    for (std::size_t place = level_starts_[level]; place < level_starts_[level + 1]; ++place) {
      const PathCount value = value_of(order_[place]);
      LocalIndex slot = graph_.first_slot(order_[place]);
      for (const LocalIndex neighbour : graph_.neighbours(order_[place])) {
        if (!is_open(slot++, way)) continue;
        if (neighbour < graph_.owned()) {
          receive(neighbour, value);
          continue;
        }
        if (sums_[neighbour] == 0) ghosts_.push_back(neighbour);
        sums_[neighbour] += value;
      }
    }
    for (const auto& [node, sum] : ranks_.send_to_owners(ghosts_, sums_)) receive(node, sum);
    for (const LocalIndex ghost : ghosts_) sums_[ghost] = 0;
    ghosts_.clear();
  }

  void go_out() {
    for (LocalIndex level = 0; ranks_.goes_on(level, order_.size() > level_starts_.back());
         ++level) {
      level_starts_.push_back(order_.size());
      spread(
          level, Way::out, [&](LocalIndex node) { return paths_[node]; },
          [&](LocalIndex node, PathCount paths) { reach(node, level + 1, paths); });
    }
  }

  void come_back() {
    for (auto level = static_cast<LocalIndex>(level_starts_.size() - 2); level > 0; --level) {
      const auto share_of = [&](LocalIndex node) {
        const PathCount onward = std::exchange(sums_[node], 0);
        totals_[2 * std::size_t{node}] += static_cast<double>(paths_[node] * onward);
        return 1 / paths_[node] + onward;
      };
      spread(level, Way::back, share_of, [&](LocalIndex node, PathCount share) {
        if (level > 1 && hops_[node] == level - 1) sums_[node] += share;
      });
    }
  }

  void add_distances() {
    for (const LocalIndex node : order_) {
      totals_[2 * std::size_t{node}] += hops_[node];
      totals_[2 * std::size_t{node} + 1] += hops_[node] > 0 ? 1 : 0;
    }
  }

  const Graph& graph_;
  parallel::NeighbourRanks ranks_;
  PathCentrality kind_;
  std::vector<double> weights_out_;  // By slot, of a directed graph.
  std::vector<LocalIndex> hops_;
  std::vector<PathCount> paths_;
  std::vector<PathCount>
      sums_;  // Of owned nodes, what lies beyond them; of ghosts, what is to be sent.
  std::vector<double> totals_;
  std::vector<LocalIndex> order_;
  std::vector<std::size_t> level_starts_;
  std::vector<LocalIndex> ghosts_;
};

Centralities from_all_sources(const GroundedGraph& grounded, PathCentrality kind,
                              const std::function<void()>& poll) {
  const Graph& graph = grounded.graph();
  std::vector<bool> kept(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    kept[node] = grounded.role(node) != Role::left_out;
  const Graph whole = replicate(keep_components(graph, kept));
  PathSearch search(whole, kind);
  absl::flat_hash_map<Key, LocalIndex> place_of;
  for (LocalIndex node = 0; node < whole.owned(); ++node) {
    place_of[whole.keys()[node]] = node;
    if (node % (kSearchesPerPulse * graph.comm().size()) == 0) poll();
    if (static_cast<int>(node) % graph.comm().size() == graph.comm().rank())
      search.search_from({0, node});
  }
  graph.comm().sum_each(search.totals());
  Centralities found{std::vector<double>(graph.owned()), std::nullopt};
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (kept[node]) found.of_node[node] = search.centrality(place_of[graph.keys()[node]]);
  }
  return found;
}

Centralities from_sampled_sources(const GroundedGraph& grounded, PathCentrality kind,
                                  std::uint64_t seed, const std::function<void()>& poll) {
  struct Lot {
    std::uint64_t number;
    Address node;
  };
  const auto lowest = [](std::vector<Lot> lots) {
    const std::size_t count = std::min(lots.size(), kSampledSources);
    std::ranges::partial_sort(lots, lots.begin() + static_cast<std::ptrdiff_t>(count), {},
                              &Lot::number);
    lots.resize(count);
    return lots;
  };
  const Graph& graph = grounded.graph();
  std::vector<Lot> lots;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (grounded.role(node) != Role::left_out)
      lots.push_back({mix(mix(seed, graph.keys()[node])), graph.halo().address(node)});
  }
  lots = lowest(graph.comm().gather(lowest(std::move(lots))));
  graph.comm().broadcast_range(lots);

  PathSearch search(graph, kind);
  for (const Lot& lot : lots) {
    poll();
    search.search_from(lot.node);
  }
  Centralities found{std::vector<double>(graph.owned()), std::ssize(lots)};
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    found.of_node[node] = search.centrality(node);
  return found;
}

}  // namespace

Centralities path_centralities(const GroundedGraph& grounded, PathCentrality kind, bool is_exact,
                               std::uint64_t seed, const std::function<void()>& poll) {
  return is_exact ? from_all_sources(grounded, kind, poll)
                  : from_sampled_sources(grounded, kind, seed, poll);
}

}  // namespace groundwire::graph
