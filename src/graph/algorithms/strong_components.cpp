// Each rank contracts its own strong components to pieces, by Tarjan's search. That also orders
// them, so one sweep carries a value along all of the rank's paths. Pieces on cycles through
// several ranks are joined by forward and backward search (Fleischer, Hendrickson and Pınar, 2000),
// from all pieces at once with random priorities, which takes a logarithmic number of passes.
#include "graph/algorithms/strong_components.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "graph/hash.hpp"
#include "parallel/phase.hpp"

namespace groundwire::graph {
namespace {

// Tarjan's search against the arcs, without recursion. So a piece's sources get lower numbers.
class PieceSearch {
 public:
  PieceSearch(const Graph& graph, const std::vector<bool>& included)
      : graph_(graph), included_(included), piece_(graph.owned(), kNoIndex), low_(graph.owned()) {
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      if (low_[node] == 0) enter(node);
      while (!path_.empty()) advance();
    }
  }

  [[nodiscard]] LocalIndex count() const { return count_; }
  std::vector<LocalIndex> release() { return std::move(piece_); }

 private:
  struct Visit {
    LocalIndex node;
    LocalIndex time;
    LocalIndex next;  // Among its neighbours.
  };

  void enter(LocalIndex node) {
    low_[node] = ++time_;
    path_.push_back({node, time_, included_[node] ? 0 : graph_.degree(node)});
    open_.push_back(node);
  }

  void advance() {
    const auto [node, time, first] = path_.back();
    for (LocalIndex& next = path_.back().next; next < graph_.degree(node); ++next) {
      const LocalIndex source = graph_.neighbours(node)[next];
      if (source >= graph_.owned() || !included_[source] || piece_[source] != kNoIndex ||
          graph_.weight(graph_.first_slot(node) + next) == 0)
        continue;
      if (low_[source] == 0) return enter(source);
      low_[node] = std::min(low_[node], low_[source]);
    }
    path_.pop_back();
    if (low_[node] < time) return;
    for (; piece_[node] == kNoIndex; open_.pop_back()) piece_[open_.back()] = count_;
    ++count_;
  }

  const Graph& graph_;
  const std::vector<bool>& included_;
  std::vector<LocalIndex> piece_;
  std::vector<LocalIndex> low_;
  std::vector<Visit> path_;
  std::vector<LocalIndex> open_;
  LocalIndex time_ = 0;
  LocalIndex count_ = 0;
};

// The graph of a rank's pieces. An array over it has the pieces first, and then the ghosts.
class Pieces {
 public:
  /// `to` takes values from `from`. In the order of a sweep.
  struct Link {
    LocalIndex to;
    LocalIndex from;
  };
  using Links = std::vector<Link>;

  Pieces(const Graph& graph, const std::vector<bool>& included)
      : graph_(graph), included_(included) {
    PieceSearch search(graph, included);
    count_ = search.count();
    piece_ = search.release();
  }

  [[nodiscard]] LocalIndex count() const { return count_; }
  [[nodiscard]] LocalIndex of(LocalIndex node) const {
    return node < graph_.owned() ? piece_[node] : node - graph_.owned() + count_;
  }

  [[nodiscard]] Links along_arcs() const {
    Links links = list_links([&](LocalIndex slot) { return graph_.weight(slot); });
    std::ranges::sort(links, {}, &Link::to);
    return links;
  }

  /// Collective.
  [[nodiscard]] Links against_arcs() const {
    const std::vector<double> weights = graph_.opposite_weights();
    Links links = list_links([&](LocalIndex slot) { return weights[slot]; });
    std::ranges::sort(links, std::greater(), &Link::to);
    return links;
  }

  /// Collective.
  template <class T>
  void copy_to_ghosts(std::vector<T>& values) const {
    std::vector<T> of_nodes(graph_.owned());
    std::ranges::transform(piece_, of_nodes.begin(), [&](LocalIndex at) { return values[at]; });
    const std::vector<T> of_ghosts = graph_.halo().of_ghosts(of_nodes.data());
    values.resize(count_);
    values.insert(values.end(), of_ghosts.begin(), of_ghosts.end());
  }

  /// Collective. For each piece and ghost, the least value that the links lead to it.
  [[nodiscard]] std::vector<Key> spread_least(const Links& links, std::vector<Key> values) const {
    for (bool changed = true; graph_.comm().any(changed);) {
      copy_to_ghosts(values);
      changed = false;
      for (const auto [to, from] : links) {
        if (values[from] >= values[to]) continue;
        values[to] = values[from];
        changed = true;
      }
    }
    return values;
  }

 private:
  template <class Weight>
  [[nodiscard]] Links list_links(const Weight& weight) const {
    Links links;
    for (LocalIndex node = 0; node < graph_.owned(); ++node) {
      for (LocalIndex slot = graph_.first_slot(node); LocalIndex other : graph_.neighbours(node)) {
        if (weight(slot++) > 0 && included_[node] && included_[other] && of(other) != of(node))
          links.push_back({of(node), of(other)});
      }
    }
    return links;
  }

  const Graph& graph_;
  const std::vector<bool>& included_;
  std::vector<LocalIndex> piece_;
  LocalIndex count_ = 0;
};

// Pieces of one component have the same first ancestor and the same first descendant, so a link
// between others lies on no cycle. Where the two are one piece, its component is complete.
std::vector<Key> join_pieces(const parallel::Comm& comm, const Pieces& pieces,
                             const std::vector<Key>& least_keys) {
  Pieces::Links forward = pieces.along_arcs();
  Pieces::Links backward = pieces.against_arcs();
  std::vector<Key> priorities(pieces.count());
  for (std::uint64_t pass = 0;; ++pass) {
    std::ranges::transform(least_keys, priorities.begin(),
                           [&](Key key) { return static_cast<Key>(mix(pass, key)); });
    const std::vector<Key> ancestors = pieces.spread_least(forward, priorities);
    const std::vector<Key> descendants = pieces.spread_least(backward, priorities);
    const auto is_on_no_cycle = [&](Pieces::Link link) {
      return ancestors[link.to] != ancestors[link.from] ||
             descendants[link.to] != descendants[link.from];
    };
    std::erase_if(forward, is_on_no_cycle);
    std::erase_if(backward, is_on_no_cycle);
    if (comm.all(std::ranges::all_of(forward, [&](Pieces::Link link) {
          return ancestors[link.to] == descendants[link.to];
        })))
      return pieces.spread_least(forward, least_keys);
  }
}

}  // namespace

std::vector<Key> label_strong_components(const Graph& graph, const std::vector<bool>& included) {
  const parallel::LoggedPhase phase("GwComponents");
  const Pieces pieces(graph, included);
  std::vector<Key> least(pieces.count(), std::numeric_limits<Key>::max());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    least[pieces.of(node)] = std::min(least[pieces.of(node)], graph.keys()[node]);
  if (graph.comm().size() > 1) least = join_pieces(graph.comm(), pieces, least);
  std::vector<Key> labels(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) labels[node] = least[pieces.of(node)];
  return labels;
}

Components find_strong_components(const Graph& graph) {
  return count_components(graph.comm(),
                          label_strong_components(graph, std::vector<bool>(graph.known(), true)));
}

std::vector<bool> reached_from(const Graph& graph, const std::vector<bool>& sources,
                               std::vector<bool> included) {
  included.resize(graph.known(), true);
  const Pieces pieces(graph, included);
  std::vector<Key> is_unreached(pieces.count(), 1);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (sources[node]) is_unreached[pieces.of(node)] = 0;
  }
  is_unreached = pieces.spread_least(pieces.along_arcs(), std::move(is_unreached));
  std::vector<bool> reached(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    reached[node] = is_unreached[pieces.of(node)] == 0;
  return reached;
}

}  // namespace groundwire::graph
