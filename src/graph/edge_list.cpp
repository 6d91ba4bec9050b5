#include "graph/edge_list.hpp"

#include <absl/strings/string_view.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "graph/hash.hpp"
#include "graph/numbering.hpp"
#include "parallel/error.hpp"
#include "parallel/exchange.hpp"
#include "parallel/phase.hpp"

namespace groundwire::graph {
namespace {

constexpr std::size_t kLookAhead = 8;

struct Homes {
  std::vector<Key> owned_keys;
  std::vector<Address> addresses;  // Of the keys that this rank asked about.
};

Homes find_homes(const parallel::Comm& comm, const std::vector<Key>& keys) {
  std::vector<int> ranks(keys.size());
  std::ranges::transform(keys, ranks.begin(), [&](Key key) { return home_rank(key, comm.size()); });
  const parallel::Route route(comm, ranks);
  const std::vector<Key> arrived = route.send<Key>(keys);
  Numbering<Key> owned;
  owned.reserve(std::ranges::max(route.incoming().counts));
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
  Numbering<Key> seen;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const KeyPair& ahead = edges[std::min(i + kLookAhead, edges.size() - 1)];
    seen.prefetch(ahead.first);
    seen.prefetch(ahead.second);
    edges[i] = {seen(edges[i].first), seen(edges[i].second)};
  }
  for (const Key key : std::exchange(list.declared_nodes, {})) seen(key);
  return find_homes(comm, seen.release());
}

// Each edge in the direction in which it is listed, with the weights of repeats added up.
Graph one_way_graph(const parallel::Comm& comm, const EdgeList& list, const Homes& homes) {
  Arcs arcs = exchange_arcs(comm, list.weights.has_value(), [&](const auto& send) {
    for (std::size_t i = 0; i < list.edges.size(); ++i) {
      Address tail = homes.addresses[list.edges[i].first];
      Address head = homes.addresses[list.edges[i].second];
      if (list.direction == Direction::undirected && head < tail) std::swap(tail, head);
      if (tail != head)
        send(tail.rank, Arc{tail.index, head}, list.weights ? (*list.weights)[i] : 1);
    }
  });
  return Graph::from_arcs(comm, homes.owned_keys, std::move(arcs), Graph::Repeats::add_up);
}

// `produce(emit)` calls `emit(first, second, weight)` for each edge.
template <class Produce>
Arcs both_ways(const parallel::Comm& comm, bool is_weighted, const Produce& produce) {
  return exchange_arcs(comm, is_weighted, [&](const auto& send) {
    produce([&](Address first, Address second, double weight) {
      send(first.rank, Arc{first.index, second}, weight);
      send(second.rank, Arc{second.index, first}, weight);
    });
  });
}

Arcs both_ways(const Graph& one_way) {
  return both_ways(one_way.comm(), one_way.is_weighted(), [&](const auto& emit) {
    for (LocalIndex node = 0; node < one_way.owned(); ++node) {
      one_way.for_each_edge(node, [&](LocalIndex head, double weight) {
        emit(one_way.halo().address(node), one_way.halo().address(head), weight);
      });
    }
  });
}

bool is_loop(const KeyPair& edge) { return edge.first == edge.second; }

// The same for two graphs that have the same weights on their arcs, in any order.
std::uint64_t digest_weights(const Graph& graph) {
  std::uint64_t digest = 0;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    graph.for_each_edge(node, [&](LocalIndex /*head*/, double weight) {
      digest += mix(std::bit_cast<std::uint64_t>(weight));
    });
  }
  const std::vector<std::uint64_t> parts = graph.comm().gather_everywhere(std::vector{digest});
  return std::reduce(parts.begin(), parts.end());
}

// `merged` rows do not add to their edge. That is no loss if each edge is simply listed both ways.
void warn_of_merges(GlobalIndex merged, bool is_weighted, InputCounts& counts) {
  warn_of_directions(counts);
  if (merged <= 0) return;
  counts.caveats.push_back(
      is_weighted
          ? fmt::format("opposite rows are merged ({}), and only the heavier counts; --repeats add "
                        "adds them up",
                        merged)
          : fmt::format(
                "repeated or opposite rows are merged ({}); --repeats add counts each as an edge",
                merged));
}

// Each arc weighs in its target's row, and leaves a 0 in its source's.
Graph directed_graph(const parallel::Comm& comm, EdgeList& list, Homes homes, GlobalIndex listed) {
  const bool is_mutual = list.direction == Direction::undirected;
  Arcs arcs = exchange_arcs(comm, true, [&](const auto& send) {
    for (std::size_t i = 0; i < list.edges.size(); ++i) {
      if (is_loop(list.edges[i])) continue;
      const Address source = homes.addresses[list.edges[i].first];
      const Address target = homes.addresses[list.edges[i].second];
      const double weight = list.weights ? (*list.weights)[i] : 1;
      send(target.rank, Arc{target.index, source}, weight);
      send(source.rank, Arc{source.index, target}, is_mutual ? weight : 0);
    }
  });
  arcs.is_directed = true;
  const bool is_weighted = list.weights.has_value();
  list.edges = std::vector<KeyPair>();
  list.weights.reset();
  Graph graph =
      Graph::from_arcs(comm, std::move(homes.owned_keys), std::move(arcs),
                       is_weighted ? Graph::Repeats::add_up : Graph::Repeats::heaviest_counts);
  const GlobalIndex distinct = graph.count_edges() / (is_mutual ? 2 : 1);
  const GlobalIndex merged = list.counts.merged_edges = listed - distinct;
  if (is_mutual && listed > 0)
    list.counts.notes.emplace_back("the network's edges are undirected, so each is two arcs");
  if (merged > 0 && !is_weighted && !(is_mutual && merged == distinct)) {
    list.counts.caveats.push_back(
        fmt::format("repeated rows are merged ({}); --repeats add counts each", merged));
  }
  return graph;
}

}  // namespace

void warn_of_directions(InputCounts& counts) {
  if (counts.symmetrised_edges == 0) return;
  counts.caveats.push_back(
      fmt::format("directions are ignored: the file is directed, and its one-way arcs ({}) count "
                  "both ways; --directed keeps them",
                  counts.symmetrised_edges));
}

Key EdgeListBuilder::token(std::string_view label) {
  if (label.size() > kMaxDigits || !is_plain_integer(label)) {
    return kFirstText + texts_(absl::string_view(label.data(), label.size()));
  }
  Key value = 0;
  std::from_chars(label.begin(), label.end(), value);
  return value;
}

EdgeList EdgeListBuilder::finish(const parallel::Comm& comm) && {
  EdgeList list{Labels(comm), std::move(edges_), std::move(declared_nodes_)};
  if (!comm.any(texts_.size() > 0)) return list;
  list.change_keys([&](Key token) -> Key {
    const bool is_text = token < kFirstText + kNoIndex;
    return is_text ? token - kFirstText : texts_(std::to_string(token));
  });
  Labels::Indexed indexed = Labels::index_text(comm, texts_.release());
  list.change_keys([&](Key number) { return indexed.keys[number]; });
  list.labels = std::move(indexed.labels);
  return list;
}

Graph assemble(const parallel::Comm& comm, EdgeList& list) {
  const parallel::LoggedPhase phase("GwAssemble");
  Homes homes = place_nodes(comm, list);
  list.counts.self_loops = comm.sum<GlobalIndex>(std::ranges::count_if(list.edges, is_loop));
  const GlobalIndex listed = comm.sum(std::ssize(list.edges)) - list.counts.self_loops;
  if (list.keeps_directions) return directed_graph(comm, list, std::move(homes), listed);

  const bool is_directed = list.direction == Direction::directed;
  GlobalIndex distinct_arcs = 0;
  const bool is_weighted = list.weights.has_value();
  std::uint64_t listed_weights = 0;
  Arcs arcs;
  if (is_directed || list.weights) {
    const Graph one_way = one_way_graph(comm, list, homes);
    distinct_arcs = comm.sum(static_cast<GlobalIndex>(one_way.local_arcs()));
    if (is_weighted && list.direction != Direction::undirected)
      listed_weights = digest_weights(one_way);
    arcs = both_ways(one_way);
  } else {
    arcs = both_ways(comm, false, [&](const auto& emit) {
      for (const KeyPair& edge : list.edges) {
        if (!is_loop(edge)) emit(homes.addresses[edge.first], homes.addresses[edge.second], 1);
      }
    });
  }
  list.edges = std::vector<KeyPair>();
  list.weights.reset();
  homes.addresses = std::vector<Address>();

  Graph graph = Graph::from_arcs(comm, std::move(homes.owned_keys), std::move(arcs));
  const GlobalIndex edges = graph.count_edges();
  const GlobalIndex merged = list.counts.merged_edges += listed - edges;
  if (is_directed) list.counts.symmetrised_edges = 2 * edges - distinct_arcs;
  if (is_weighted) {
    const GlobalIndex opposite = std::min(merged, distinct_arcs - edges);
    warn_of_merges(opposite > 0 && digest_weights(graph) != listed_weights ? opposite : 0, true,
                   list.counts);
  } else {
    const bool is_mirrored =
        is_directed ? distinct_arcs == listed && listed == 2 * edges : merged == edges;
    warn_of_merges(is_mirrored ? 0 : merged, false, list.counts);
  }
  return graph;
}

}  // namespace groundwire::graph
