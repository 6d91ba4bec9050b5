// Partition by cells: grow small clusters, cut the graph of clusters, and move each to its rank.
// A multilevel partitioner on the graph itself would take longer than the whole solve.
#include "graph/partition/partition.hpp"

#include <numeric>

#include "graph/partition/cell_graph.hpp"
#include "graph/partition/cells.hpp"
#include "parallel/exchange.hpp"
#include "parallel/phase.hpp"

namespace groundwire::graph {
namespace {

struct Move {
  std::vector<Key> new_keys;
  std::vector<Address> new_addresses;  // By the old index; kNoIndex for a node that is left out.
};

Move plan_move(const Graph& graph) {
  const Cells cells = grow_cells(graph);
  const std::vector<int> rank_of_cell = place_cells(graph, cells);
  std::vector<int> ranks(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    ranks[node] = rank_of_cell[cells.of_node[node]];
  }
  const parallel::Route route(graph.comm(), ranks);
  const std::vector<Key> keys = route.send(graph.keys());
  const std::vector<LocalIndex> arrived_cells = route.send<LocalIndex>(cells.of_node);

  // Number the arrivals cell by cell.
  std::vector<LocalIndex> next(cells.count + 1);
  for (const LocalIndex cell : arrived_cells) ++next[cell + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Key> new_keys(keys.size());
  std::vector<Address> addresses(keys.size());
  for (std::size_t i = 0; i < keys.size(); ++i) {
    addresses[i] = {graph.comm().rank(), next[arrived_cells[i]]++};
    new_keys[addresses[i].index] = keys[i];
  }
  return {std::move(new_keys), route.reply(std::move(addresses))};
}

Arcs move_arcs(const Graph& graph, std::vector<Address> new_addresses) {
  graph.halo().copy_to_ghosts(new_addresses);
  Arcs arcs = exchange_arcs(graph.comm(), graph.is_weighted(), [&](const auto& send) {
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      const Address tail = new_addresses[node];
      if (tail.index == kNoIndex) continue;
      graph.for_each_edge(node, [&](LocalIndex head, double weight) {
        if (new_addresses[head].index != kNoIndex)
          send(tail.rank, Arc{tail.index, new_addresses[head]}, weight);
      });
    }
  });
  arcs.is_directed = graph.is_directed();
  return arcs;
}

}  // namespace

Graph partition(Graph graph) {
  const parallel::LoggedPhase phase("GwPartition");
  const parallel::Comm comm = graph.comm();
  Move move = plan_move(graph);
  // The temporary frees the old graph before the new one is built.
  Arcs arcs = move_arcs(Graph(std::move(graph)), std::move(move.new_addresses));
  return Graph::from_arcs(comm, std::move(move.new_keys), std::move(arcs));
}

Graph keep_components(const Graph& graph, const std::vector<bool>& kept) {
  Move move{{}, std::vector<Address>(graph.owned(), {0, kNoIndex})};
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!kept[node]) continue;
    move.new_addresses[node] = {graph.comm().rank(), static_cast<LocalIndex>(move.new_keys.size())};
    move.new_keys.push_back(graph.keys()[node]);
  }
  Arcs arcs = move_arcs(graph, std::move(move.new_addresses));
  return Graph::from_arcs(graph.comm(), std::move(move.new_keys), std::move(arcs));
}

}  // namespace groundwire::graph
