#include "graph/graph.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "graph/numbering.hpp"

namespace groundwire::graph {

Graph Graph::from_arcs(const parallel::Comm& comm, std::vector<Key> keys, Arcs arcs,
                       Repeats repeats) {
  const auto owned = narrow<LocalIndex>(keys.size());
  std::vector<LocalIndex> starts(owned + 2);
  Numbering<std::uint64_t> ghost_numbers;
  for (Arc& arc : arcs.list) {
    ++starts[arc.tail + 2];
    if (arc.head.rank == comm.rank()) continue;
    arc.head.index = owned + ghost_numbers(std::bit_cast<std::uint64_t>(arc.head));
  }
  std::vector<Address> ghosts;
  ghosts.reserve(ghost_numbers.size());
  for (const std::uint64_t bits : ghost_numbers.release()) {
    ghosts.push_back(std::bit_cast<Address>(bits));
  }

  Graph graph(comm, std::move(keys), parallel::Halo(comm, owned, std::move(ghosts)));
  // A counting sort, in which each row's cursor ends as the start of the next row.
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  graph.neighbours_.resize(narrow<LocalIndex>(arcs.list.size()));
  if (arcs.weights) graph.weights_.emplace(arcs.list.size());
  for (std::size_t i = 0; i < arcs.list.size(); ++i) {
    const LocalIndex slot = starts[arcs.list[i].tail + 1]++;
    graph.neighbours_[slot] = arcs.list[i].head.index;
    if (arcs.weights) (*graph.weights_)[slot] = (*arcs.weights)[i];
  }
  starts.pop_back();
  graph.starts_ = std::move(starts);
  graph.is_directed_ = arcs.is_directed;
  graph.merge_repeats(repeats);
  return graph;
}

Graph Graph::from_rows(const parallel::Comm& comm, std::vector<Key> keys,
                       std::span<const LocalIndex> degrees, std::vector<LocalIndex> neighbours,
                       Weights weights, std::vector<Address> ghosts) {
  Graph graph(comm, std::move(keys),
              parallel::Halo(comm, narrow<int>(degrees.size()), std::move(ghosts)));
  graph.starts_.resize(degrees.size() + 1);
  std::partial_sum(degrees.begin(), degrees.end(), graph.starts_.begin() + 1);
  graph.neighbours_ = std::move(neighbours);
  graph.weights_ = std::move(weights);
  return graph;
}

void Graph::merge_repeats(Repeats repeats) {
  std::vector<LocalIndex> end_of_last(known());  // One past the slot where each head was last kept.
  LocalIndex kept = 0;
  for (LocalIndex node = 0; node < owned(); ++node) {
    const LocalIndex row_start = kept;
    for_each_edge(node, [&](LocalIndex head, double weight) {
      if (end_of_last[head] <= row_start) {
        if (weights_) (*weights_)[kept] = weight;
        neighbours_[kept] = head;
        end_of_last[head] = ++kept;
      } else if (weights_) {
        double& merged = (*weights_)[end_of_last[head] - 1];
        merged = repeats == Repeats::add_up ? merged + weight : std::max(merged, weight);
      }
    });
    starts_[node] = row_start;
  }
  starts_.back() = kept;
  neighbours_.resize(kept);
  if (weights_) weights_->resize(kept);
}

GlobalIndex Graph::count_edges() const {
  if (!is_directed_) return comm_.sum(std::ssize(neighbours_)) / 2;
  return comm_.sum(std::ssize(neighbours_) - std::ranges::count(*weights_, 0.0));
}

std::vector<double> Graph::opposite_weights() const {
  struct Opposite {
    Arc arc;
    double weight;
  };
  std::vector<Opposite> arrived = parallel::exchange<Opposite>(comm_, [&](const auto& send) {
    for (LocalIndex node = 0; node < owned(); ++node) {
      for_each_edge(node, [&](LocalIndex neighbour, double weight) {
        const Address owner = halo_.address(neighbour);
        send(owner.rank, Opposite{{owner.index, halo_.address(node)}, weight});
      });
    }
  });
  // They arrive in the order of their heads' addresses, which each row's slots are put in too.
  std::vector<LocalIndex> slots(neighbours_.size());
  std::iota(slots.begin(), slots.end(), 0);
  for (LocalIndex node = 0; node < owned(); ++node) {
    std::ranges::sort(std::span(slots).subspan(starts_[node], degree(node)), {},
                      [&](LocalIndex slot) { return halo_.address(neighbours_[slot]); });
  }
  std::vector<LocalIndex> next = starts_;
  std::vector<double> weights(neighbours_.size());
  for (const auto& [arc, weight] : arrived) weights[slots[next[arc.tail]++]] = weight;
  return weights;
}

std::vector<Key> Graph::keys_with_ghosts() const {
  std::vector<Key> keys = keys_;
  halo().copy_to_ghosts(keys);
  return keys;
}

std::vector<std::optional<Address>> Graph::locate(std::span<const Key> keys) const {
  absl::flat_hash_map<Key, std::optional<Address>> wanted;
  for (const Key key : keys) wanted[key];
  std::vector<Node> mine;
  for (LocalIndex node = 0; node < owned(); ++node) {
    if (wanted.contains(keys_[node])) mine.push_back({keys_[node], halo_.address(node)});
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
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    for (const LocalIndex head : graph.neighbours(node))
      arcs.push_back({places[node], {0, places[head]}});
  }
  std::vector<Key> keys =
      comm.gather_everywhere(std::vector(graph.keys().begin(), graph.keys().end()));
  return Graph::from_arcs(parallel::Comm(MPI_COMM_SELF), std::move(keys),
                          {comm.gather_everywhere(arcs), std::nullopt});
}

}  // namespace groundwire::graph
