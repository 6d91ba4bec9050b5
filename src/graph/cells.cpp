// Cells grow breadth first from random seeds. A hub is a cell of its own and passes nothing on, for
// it would swallow a large part of the graph, and its edges can be cut at no cost to condensation.
// What no seed reaches are small pieces, which go whole into bags.
#include "graph/cells.hpp"

#include <algorithm>
#include <functional>

#include "graph/flood.hpp"
#include "graph/hash.hpp"

namespace groundwire::graph {
namespace {

constexpr GlobalIndex kPreferredCellSize = 300;
constexpr GlobalIndex kLeastCellsPerRank = 64;
constexpr GlobalIndex kMostCellsOfAKind = 100'000;
constexpr GlobalIndex kLeastHubDegree = 300;

GlobalIndex choose_cell_size(const Graph& graph) {
  const GlobalIndex nodes = graph.count_nodes();
  const GlobalIndex for_balance = nodes / (kLeastCellsPerRank * graph.comm().size());
  return std::max(
      {std::min(kPreferredCellSize, for_balance), nodes / kMostCellsOfAKind, GlobalIndex{1}});
}

void grow_from_seeds(const Graph& graph, GlobalIndex cell_size, Cells& cells) {
  const GlobalIndex hub_degree =
      std::max(kLeastHubDegree, 2 * graph.count_edges() / kMostCellsOfAKind);
  std::vector<LocalIndex> seeds;
  std::vector<LocalIndex> hubs;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (graph.degree(node) > hub_degree) {
      hubs.push_back(node);
    } else if (bucket(mix(mix(graph.keys()[node])), cell_size) == 0) {
      seeds.push_back(node);
    }
  }
  cells.of_node.assign(graph.known(), kNoIndex);
  const auto open_cells = [&](const std::vector<LocalIndex>& centres) {
    auto next = narrow<LocalIndex>(cells.count + graph.comm().sum_before(std::ssize(centres)));
    for (const LocalIndex centre : centres) cells.of_node[centre] = next++;
    return cells.count += narrow<LocalIndex>(graph.comm().sum(std::ssize(centres)));
  };
  cells.first_hub = open_cells(seeds);
  cells.first_bag = open_cells(hubs);
  flood(graph, cells.of_node, std::move(seeds), std::identity(),
        [](LocalIndex /*offered*/, LocalIndex held) { return held == kNoIndex; });
}

void bag_the_rest(const Graph& graph, GlobalIndex cell_size, Cells& cells) {
  // The least hash in a piece takes it over. Nodes that have a cell hold 0 and stop the flood.
  std::vector<std::uint64_t> least(graph.owned());
  std::vector<LocalIndex> loose;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (cells.of_node[node] != kNoIndex) continue;
    least[node] = mix(mix(graph.keys()[node])) | 1U;
    loose.push_back(node);
  }
  const GlobalIndex loose_nodes = graph.comm().sum(std::ssize(loose));
  if (loose_nodes == 0) return;
  graph.halo().copy_to_ghosts(least);
  flood(graph, least, loose, std::identity(), std::less<>());

  const auto bags = narrow<LocalIndex>(loose_nodes / cell_size + 1);
  for (const LocalIndex node : loose) {
    cells.of_node[node] = cells.first_bag + bucket(mix(least[node]), bags);
  }
  cells.count += bags;
}

}  // namespace

Cells grow_cells(const Graph& graph) {
  const GlobalIndex cell_size = choose_cell_size(graph);
  Cells cells;
  grow_from_seeds(graph, cell_size, cells);
  bag_the_rest(graph, cell_size, cells);
  graph.halo().copy_to_ghosts(cells.of_node);
  return cells;
}

}  // namespace groundwire::graph
