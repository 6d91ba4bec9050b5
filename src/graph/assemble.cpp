// From the rows of an edge list to a simple graph. Each row goes to the ranks of both its ends,
// marked with its direction, so that one pass over a node's arcs merges the repeats and sees how
// each pair was listed.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "graph/edge_list.hpp"
#include "graph/hash.hpp"
#include "graph/numbering.hpp"
#include "parallel/exchange.hpp"
#include "parallel/phase.hpp"

namespace groundwire::graph {
namespace {

constexpr std::size_t kLookAhead = 8;
// An array by key then takes no more memory than a hash table would.
constexpr std::size_t kSmallKeysPerItem = 3;
// No rank has 2³¹ nodes, so an index has a bit to spare: whether the row leads into the node.
constexpr LocalIndex kInward = LocalIndex{1} << 31U;
// Weights that differ by less than this share of their size differ by rounding.
constexpr double kWeightRounding = 1e-12;

struct Homes {
  std::vector<Key> owned_keys;
  std::vector<Address> addresses;  // Of the keys that this rank asked about.
};

Homes find_homes(const parallel::Comm& comm, const std::vector<Key>& keys) {
  std::vector<int> ranks(keys.size());
  std::ranges::transform(keys, ranks.begin(), [&](Key key) { return home_rank(key, comm.size()); });
  const parallel::Route route(comm, ranks);
  const std::vector<Key> arrived = route.send<Key>(keys);
  Numbering<Key> owned(kSmallKeysPerItem * arrived.size());
  std::vector<Address> answers(arrived.size());
  for (std::size_t i = 0; i < arrived.size(); ++i) {
    owned.prefetch(arrived[std::min(i + kLookAhead, arrived.size() - 1)]);
    answers[i] = {comm.rank(), owned(arrived[i])};
  }
  return {owned.release(), route.reply(std::move(answers))};
}

// Each distinct key travels once, however many edges it has here. Afterwards the list's edges are
// pairs of places in the addresses.
Homes place_nodes(const parallel::Comm& comm, EdgeList& list) {
  std::vector<KeyPair>& edges = list.edges;
  Numbering<Key> seen(kSmallKeysPerItem * edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const KeyPair& ahead = edges[std::min(i + kLookAhead, edges.size() - 1)];
    seen.prefetch(ahead.first);
    seen.prefetch(ahead.second);
    edges[i] = {seen(edges[i].first), seen(edges[i].second)};
  }
  for (const Key key : std::exchange(list.declared_nodes, {})) seen(key);
  return find_homes(comm, seen.release());
}

bool is_loop(const KeyPair& edge) { return edge.first == edge.second; }

Arcs send_to_both_ends(const parallel::Comm& comm, EdgeList& list, std::vector<Address> addresses) {
  const std::vector<KeyPair> edges = std::exchange(list.edges, {});
  const Weights weights = std::exchange(list.weights, {});
  return exchange_arcs(comm, weights.has_value(), [&](const auto& send) {
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (is_loop(edges[i])) continue;
      const Address source = addresses[edges[i].first];
      const Address target = addresses[edges[i].second];
      const double weight = weights ? (*weights)[i] : 1;
      send(source.rank, Arc{source.index, target}, weight);
      send(target.rank, Arc{target.index | kInward, source}, weight);
    }
  });
}

// The arcs of each owned node, one node after another.
struct Adjacency {
  std::vector<LocalIndex> ends;  // Where each node's arcs end.
  std::vector<LocalIndex> heads{};
  Weights weights{};
  std::vector<Address> ghosts{};
};

// A counting sort. The heads get this rank's numbers, and take over the mark of the direction.
Adjacency sort_by_tail(const parallel::Comm& comm, LocalIndex owned, Arcs arcs) {
  Adjacency sorted{.ends = std::vector<LocalIndex>(owned + 1),
                   .ghosts = number_ghosts(comm, owned, arcs.list)};
  for (const Arc& arc : arcs.list) ++sorted.ends[(arc.tail & ~kInward) + 1];
  narrow<int>(owned + sorted.ghosts.size());
  std::partial_sum(sorted.ends.begin(), sorted.ends.end(), sorted.ends.begin());
  sorted.heads.resize(narrow<LocalIndex>(arcs.list.size()));
  if (arcs.weights) sorted.weights.emplace(arcs.list.size());
  for (std::size_t i = 0; i < arcs.list.size(); ++i) {
    const auto& [tail, head] = arcs.list[i];
    const LocalIndex slot = sorted.ends[tail & ~kInward]++;
    sorted.heads[slot] = head.index | (tail & kInward);
    if (sorted.weights) (*sorted.weights)[slot] = (*arcs.weights)[i];
  }
  sorted.ends.pop_back();
  return sorted;
}

// Counts pairs of one kind, and finds the least of them as an example.
class PairCounter {
 public:
  void add(Key node, LocalIndex neighbour) {
    ++count_;
    if (node > least_) return;
    if (node < least_) neighbours_.clear();
    least_ = node;
    neighbours_.push_back(neighbour);
  }

  // Collective. `keys` are those of the owned nodes and the ghosts.
  [[nodiscard]] Listing::Pairs finish(const parallel::Comm& comm, std::span<const Key> keys,
                                      int times_seen) const {
    const Key first = comm.min(least_);
    Key second = kNone;
    for (const LocalIndex neighbour : neighbours_) second = std::min(second, keys[neighbour]);
    return {comm.sum(count_) / times_seen, {first, comm.min(first == least_ ? second : kNone)}};
  }

 private:
  static constexpr Key kNone = std::numeric_limits<Key>::max();
  GlobalIndex count_ = 0;
  Key least_ = kNone;
  std::vector<LocalIndex> neighbours_;
};

class Merger {
 public:
  Merger(const EdgeList& list, Adjacency listed)
      : is_undirected_(list.direction == Direction::undirected),
        keeps_directions_(list.keeps_directions),
        adds_(list.adds_repeats && listed.weights),
        rows_(std::move(listed)),
        end_of_last_(rows_.ends.size() + rows_.ghosts.size()) {
    if (keeps_directions_ && !rows_.weights) rows_.weights.emplace(rows_.heads.size(), 1);
  }

  // Collective.
  Graph merge(const parallel::Comm& comm, std::vector<Key> keys, EdgeList& list) && {
    LocalIndex start = 0;
    std::vector<LocalIndex>& degrees = rows_.ends;
    for (LocalIndex node = 0; node < keys.size(); ++node) {
      const LocalIndex end = rows_.ends[node];
      gather_pairs(start, end);
      if (adds_ && pairs_.size() < end - start) note_parallel_rows(node, start, end);
      start = end;
      for (const Pair& pair : pairs_) keep(keys[node], pair);
      degrees[node] = pairs_.size();
    }
    rows_.heads.resize(kept_);
    if (rows_.weights) rows_.weights->resize(kept_);
    Graph graph = Graph::from_rows(comm, std::move(keys), degrees, std::move(rows_.heads),
                                   std::nullopt, std::move(rows_.ghosts));
    graph.set_weights(std::move(rows_.weights), keeps_directions_);
    const std::vector<Key> known = graph.keys_with_ghosts();
    for (const auto& [node, neighbour, weight] : parallel_rows_) {
      // Both ends of an edge have seen its rows.
      if (keeps_directions_ || known[neighbour] < known[node])
        list.parallel_circuits.push_back({{known[neighbour], known[node]}, weight});
    }
    list.listing = {repeated_.finish(comm, known, 1), one_way_.finish(comm, known, 1),
                    mutual_.finish(comm, known, 2), unequal_.finish(comm, known, 2)};
    return graph;
  }

 private:
  // What is listed from a node to a neighbour, and then from the neighbour to it.
  struct Pair {
    LocalIndex neighbour = 0;
    std::array<LocalIndex, 2> rows{};
    std::array<double, 2> weights{};
  };

  struct ParallelRow {
    LocalIndex node;
    LocalIndex neighbour;
    double weight;
  };

  [[nodiscard]] double combine(double first, double second) const {
    return adds_ ? first + second : std::max(first, second);
  }

  void gather_pairs(LocalIndex start, LocalIndex end) {
    pairs_.clear();
    for (LocalIndex slot = start; slot < end; ++slot) {
      const LocalIndex head = rows_.heads[slot] & ~kInward;
      const std::size_t side = rows_.heads[slot] / kInward;
      if (end_of_last_[head] <= kept_) {
        pairs_.push_back({head});
        end_of_last_[head] = kept_ + pairs_.size();
      }
      Pair& pair = pairs_[end_of_last_[head] - kept_ - 1];
      ++pair.rows.at(side);
      if (rows_.weights)
        pair.weights.at(side) = combine(pair.weights.at(side), (*rows_.weights)[slot]);
    }
  }

  // Notes the rows that add up to a pair's weight, where there are several.
  void note_parallel_rows(LocalIndex node, LocalIndex start, LocalIndex end) {
    for (LocalIndex slot = start; slot < end; ++slot) {
      const LocalIndex head = rows_.heads[slot] & ~kInward;
      const Pair& pair = pairs_[end_of_last_[head] - kept_ - 1];
      const std::size_t side = keeps_directions_ || pair.weights[1] >= pair.weights[0] ? 1 : 0;
      const bool is_one_of_several =
          is_undirected_ ? pair.rows[0] + pair.rows[1] > 1
                         : rows_.heads[slot] / kInward == side && pair.rows.at(side) > 1;
      if (is_one_of_several) parallel_rows_.push_back({node, head, (*rows_.weights)[slot]});
    }
  }

  void keep(Key node, const Pair& pair) {
    const auto [outward, inward] = pair.weights;
    const double heavier = std::max(outward, inward);
    if (pair.rows[0] > 1) repeated_.add(node, pair.neighbour);
    if (pair.rows[1] == 0) {
      one_way_.add(node, pair.neighbour);
    } else if (pair.rows[0] > 0) {
      mutual_.add(node, pair.neighbour);
      if (std::abs(outward - inward) > kWeightRounding * heavier)
        unequal_.add(node, pair.neighbour);
    }
    // An arc weighs in its target's row, and leaves a 0 in its source's.
    const double of_arcs = keeps_directions_ ? inward : heavier;
    if (rows_.weights)
      (*rows_.weights)[kept_] = is_undirected_ ? combine(outward, inward) : of_arcs;
    rows_.heads[kept_++] = pair.neighbour;
  }

  bool is_undirected_;
  bool keeps_directions_;
  bool adds_;
  Adjacency rows_;  // Merged in place.
  LocalIndex kept_ = 0;
  std::vector<LocalIndex> end_of_last_;  // One past the slot where each head was last kept.
  std::vector<Pair> pairs_;              // Of the present node.
  std::vector<ParallelRow> parallel_rows_;
  PairCounter repeated_;
  PairCounter one_way_;
  PairCounter mutual_;
  PairCounter unequal_;
};

}  // namespace

Graph assemble(const parallel::Comm& comm, EdgeList& list) {
  const parallel::LoggedPhase phase("GwAssemble");
  Homes homes = place_nodes(comm, list);
  InputCounts& counts = list.counts;
  counts.self_loops = comm.sum<GlobalIndex>(std::ranges::count_if(list.edges, is_loop));
  const GlobalIndex listed = comm.sum(std::ssize(list.edges)) - counts.self_loops;
  Arcs arcs = send_to_both_ends(comm, list, std::move(homes.addresses));
  Adjacency sorted = sort_by_tail(comm, homes.owned_keys.size(), std::move(arcs));
  Graph graph = Merger(list, std::move(sorted)).merge(comm, std::move(homes.owned_keys), list);

  const bool is_undirected = list.direction == Direction::undirected;
  if (list.keeps_directions) {
    counts.merged_edges = listed - graph.count_edges() / (is_undirected ? 2 : 1);
    if (is_undirected && listed > 0)
      counts.notes.emplace_back("the network's edges are undirected, so each is two arcs");
  } else {
    counts.merged_edges += listed - graph.count_edges();
    if (list.direction == Direction::directed)
      counts.symmetrised_edges = list.listing.one_way.count;
  }
  return graph;
}

}  // namespace groundwire::graph
