#include "graph/assemble.hpp"

#include <algorithm>

#include "graph/hash.hpp"
#include "graph/numbering.hpp"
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

// The edges are pairs of places in `addresses`.
std::vector<Arc> send_arcs(const parallel::Comm& comm, const std::vector<KeyPair>& edges,
                           const std::vector<Address>& addresses, bool with_reverse) {
  return parallel::exchange<Arc>(comm, [&](const auto& send) {
    for (const KeyPair& edge : edges) {
      const Address first = addresses[edge.first];
      const Address second = addresses[edge.second];
      send(first.rank, Arc{first.index, second});
      if (with_reverse) send(second.rank, Arc{second.index, first});
    }
  });
}

GlobalIndex count_distinct_arcs(const parallel::Comm& comm, const std::vector<KeyPair>& edges,
                                const Homes& homes) {
  const Graph one_way =
      Graph::from_arcs(comm, homes.owned_keys, send_arcs(comm, edges, homes.addresses, false));
  return comm.sum(static_cast<GlobalIndex>(one_way.local_arcs()));
}

}  // namespace

Graph assemble(const parallel::Comm& comm, EdgeList& list) {
  const parallel::LoggedPhase phase("GwAssemble");
  // Each distinct key travels once, however many edges it has here.
  std::vector<KeyPair> edges = std::move(list.edges);
  Numbering<Key> seen;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const KeyPair& ahead = edges[std::min(i + kLookAhead, edges.size() - 1)];
    seen.prefetch(ahead.first);
    seen.prefetch(ahead.second);
    edges[i] = {seen(edges[i].first), seen(edges[i].second)};
  }
  for (const Key key : std::exchange(list.declared_nodes, {})) seen(key);
  Homes homes = find_homes(comm, seen.release());

  list.counts.self_loops = comm.sum(static_cast<GlobalIndex>(
      std::erase_if(edges, [](const KeyPair& edge) { return edge.first == edge.second; })));
  const GlobalIndex listed = comm.sum(std::ssize(edges));
  const GlobalIndex distinct_arcs = list.is_directed ? count_distinct_arcs(comm, edges, homes) : 0;
  std::vector<Arc> arcs =
      send_arcs(comm, std::exchange(edges, {}), std::exchange(homes.addresses, {}), true);

  Graph graph = Graph::from_arcs(comm, std::move(homes.owned_keys), std::move(arcs));
  list.counts.merged_edges = listed - graph.count_edges();
  if (list.is_directed) list.counts.symmetrised_edges = 2 * graph.count_edges() - distinct_arcs;
  return graph;
}

}  // namespace groundwire::graph
