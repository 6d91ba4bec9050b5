#include "graph/graph.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <numeric>

#include "graph/numbering.hpp"

namespace groundwire::graph {

std::vector<Address> number_ghosts(const parallel::Comm& comm, LocalIndex owned,
                                   std::span<Arc> arcs) {
  const int rank = comm.rank();
  const std::uint64_t ranks = comm.size();
  // An address is keyed as index·ranks + rank, which is small if the ranks own about equally many.
  Numbering<std::uint64_t> numbers(ranks == 1 ? 0 : std::min(arcs.size(), 2 * ranks * owned));
  for (auto& [tail, head] : arcs) {
    if (head.rank != rank) head.index = owned + numbers(head.index * ranks + head.rank);
  }
  std::vector<Address> ghosts;
  ghosts.reserve(numbers.size());
  for (const std::uint64_t both : numbers.release())
    ghosts.push_back({static_cast<int>(both % ranks), static_cast<LocalIndex>(both / ranks)});
  return ghosts;
}

Graph Graph::from_arcs(const parallel::Comm& comm, std::vector<Key> keys, Arcs arcs,
                       Repeats repeats) {
  const auto owned = narrow<LocalIndex>(keys.size());
  std::vector<LocalIndex> starts(owned + 2);
  for (const Arc& arc : arcs.list) ++starts[arc.tail + 2];
  Pattern pattern{
      std::move(keys), parallel::Halo(comm, owned, number_ghosts(comm, owned, arcs.list)), {}, {}};
  Weights weights;
  // A counting sort, in which each row's cursor ends as the start of the next row.
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  pattern.neighbours.resize(narrow<LocalIndex>(arcs.list.size()));
  if (arcs.weights) weights.emplace(arcs.list.size());
  for (std::size_t i = 0; i < arcs.list.size(); ++i) {
    const LocalIndex slot = starts[arcs.list[i].tail + 1]++;
    pattern.neighbours[slot] = arcs.list[i].head.index;
    if (arcs.weights) (*weights)[slot] = (*arcs.weights)[i];
  }
  starts.pop_back();
  pattern.starts = std::move(starts);
  merge_repeats(repeats, pattern, weights);
  return {comm, std::move(pattern), std::move(weights), arcs.is_directed};
}

Graph Graph::from_rows(const parallel::Comm& comm, std::vector<Key> keys,
                       std::span<const LocalIndex> degrees, std::vector<LocalIndex> neighbours,
                       Weights weights, std::vector<Address> ghosts) {
  Pattern pattern{std::move(keys),
                  parallel::Halo(comm, narrow<int>(degrees.size()), std::move(ghosts)),
                  std::vector<LocalIndex>(degrees.size() + 1), std::move(neighbours)};
  std::partial_sum(degrees.begin(), degrees.end(), pattern.starts.begin() + 1);
  return {comm, std::move(pattern), std::move(weights), /*is_directed=*/false};
}

void Graph::merge_repeats(Repeats repeats, Pattern& pattern, Weights& weights) {
  // One past the slot where each head was last kept.
  std::vector<LocalIndex> end_of_last(pattern.halo.size());
  LocalIndex kept = 0;
  for (LocalIndex node = 0; node < pattern.halo.owned(); ++node) {
    const LocalIndex row_start = kept;
    for (LocalIndex slot = pattern.starts[node], end = pattern.starts[node + 1]; slot < end;
         ++slot) {
      const LocalIndex head = pattern.neighbours[slot];
      if (end_of_last[head] <= row_start) {
        if (weights) (*weights)[kept] = (*weights)[slot];
        pattern.neighbours[kept] = head;
        end_of_last[head] = ++kept;
      } else if (weights) {
        double& merged = (*weights)[end_of_last[head] - 1];
        merged = repeats == Repeats::add_up ? merged + (*weights)[slot]
                                            : std::max(merged, (*weights)[slot]);
      }
    }
    pattern.starts[node] = row_start;
  }
  pattern.starts.back() = kept;
  pattern.neighbours.resize(kept);
  if (weights) weights->resize(kept);
}

// Nothing on the ranks that do not own the row.
std::optional<LocalIndex> Graph::slot_of(Address row, Address column) const {
  if (row.rank != comm_.rank()) return std::nullopt;
  for (LocalIndex slot = first_slot(row.index); const LocalIndex other : neighbours(row.index)) {
    if (halo().address(other) == column) return slot;
    ++slot;
  }
  return std::nullopt;
}

std::optional<double> Graph::weight_between(Address source, Address target) const {
  const std::optional<LocalIndex> slot = slot_of(target, source);
  return comm_.broadcast(slot ? std::optional(weight(*slot)) : std::nullopt, target.rank);
}

Graph Graph::with_weights(std::span<const NewEdge> edges) const {
  Graph changed = *this;
  if (!weights_) changed.weights_.emplace(local_arcs(), 1.0);
  const auto set = [&](Address row, Address column, double weight) {
    if (const auto slot = slot_of(row, column)) (*changed.weights_)[*slot] = weight;
  };
  for (const auto& [source, target, weight] : edges) {
    set(target.address, source.address, weight);
    if (!is_directed_) set(source.address, target.address, weight);
  }
  return changed;
}

GlobalIndex Graph::count_edges() const {
  if (!is_directed_) return comm_.sum(std::ssize(pattern_->neighbours)) / 2;
  return comm_.sum(std::ssize(pattern_->neighbours) - std::ranges::count(*weights_, 0.0));
}

std::vector<double> Graph::opposite_weights() const {
  struct Opposite {
    Arc arc;
    double weight;
  };
  std::vector<Opposite> arrived = parallel::exchange<Opposite>(comm_, [&](const auto& send) {
    for (LocalIndex node = 0; node < owned(); ++node) {
      for_each_edge(node, [&](LocalIndex neighbour, double weight) {
        const Address owner = pattern_->halo.address(neighbour);
        send(owner.rank, Opposite{{owner.index, pattern_->halo.address(node)}, weight});
      });
    }
  });
  // They arrive in the order of their heads' addresses, which each row's slots are put in too.
  std::vector<LocalIndex> slots(pattern_->neighbours.size());
  std::iota(slots.begin(), slots.end(), 0);
  for (LocalIndex node = 0; node < owned(); ++node) {
    std::ranges::sort(
        std::span(slots).subspan(pattern_->starts[node], degree(node)), {},
        [&](LocalIndex slot) { return pattern_->halo.address(pattern_->neighbours[slot]); });
  }
  std::vector<LocalIndex> next = pattern_->starts;
  std::vector<double> weights(pattern_->neighbours.size());
  for (const auto& [arc, weight] : arrived) weights[slots[next[arc.tail]++]] = weight;
  return weights;
}

std::vector<Key> Graph::keys_with_ghosts() const {
  std::vector<Key> keys = pattern_->keys;
  halo().copy_to_ghosts(keys);
  return keys;
}

std::vector<std::optional<Address>> Graph::locate(std::span<const Key> keys) const {
  absl::flat_hash_map<Key, std::optional<Address>> wanted;
  for (const Key key : keys) wanted[key];
  std::vector<Node> mine;
  for (LocalIndex node = 0; node < owned(); ++node) {
    if (wanted.contains(pattern_->keys[node]))
      mine.push_back({pattern_->keys[node], pattern_->halo.address(node)});
  }
  for (const Node& node : comm_.gather_everywhere(mine)) wanted[node.key] = node.address;
  std::vector<std::optional<Address>> addresses;
  addresses.reserve(keys.size());
  for (const Key key : keys) addresses.push_back(wanted[key]);
  return addresses;
}

namespace {

Graph join_edges(const Graph& graph, std::span<const NewEdge> edges, bool is_weighted) {
  const int rank = graph.comm().rank();
  Arcs arcs = exchange_arcs(graph.comm(), is_weighted, [&](const auto& send) {
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      graph.for_each_edge(node, [&](LocalIndex head, double weight) {
        send(rank, Arc{node, graph.halo().address(head)}, weight);
      });
    }
    for (const auto& [source, target, weight] : edges) {
      if (source.address.rank == rank)
        send(rank, Arc{source.address.index, target.address}, graph.is_directed() ? 0 : weight);
      if (target.address.rank == rank)
        send(rank, Arc{target.address.index, source.address}, weight);
    }
  });
  arcs.is_directed = graph.is_directed();
  return Graph::from_arcs(graph.comm(), {graph.keys().begin(), graph.keys().end()}, std::move(arcs),
                          Graph::Repeats::add_up);
}

}  // namespace

Graph with_edges(const Graph& graph, std::span<const NewEdge> edges) {
  if (!graph.is_weighted() &&
      std::ranges::all_of(edges, [](const NewEdge& edge) { return edge.weight == 1; })) {
    Graph plain = join_edges(graph, edges, false);
    if (plain.count_edges() == graph.count_edges() + std::ssize(edges)) return plain;
  }
  return join_edges(graph, edges, true);
}

Graph replicate(const Graph& graph) {
  const parallel::Comm& comm = graph.comm();
  std::vector<LocalIndex> places(graph.owned());
  std::iota(places.begin(), places.end(), comm.sum_before(graph.owned()));
  graph.halo().copy_to_ghosts(places);
  std::vector<Arc> arcs;
  std::vector<double> weights;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    graph.for_each_edge(node, [&](LocalIndex head, double weight) {
      arcs.push_back({places[node], {0, places[head]}});
      if (graph.is_directed()) weights.push_back(weight);
    });
  }
  std::vector<Key> keys =
      comm.gather_everywhere(std::vector(graph.keys().begin(), graph.keys().end()));
  Arcs all{comm.gather_everywhere(arcs), std::nullopt, graph.is_directed()};
  if (graph.is_directed()) all.weights = comm.gather_everywhere(weights);
  return Graph::from_arcs(parallel::Comm(MPI_COMM_SELF), std::move(keys), std::move(all));
}

}  // namespace groundwire::graph
