// Cells grow breadth first from random seeds. A hub is a cell of its own and passes nothing on, for
// it would swallow a large part of the graph, and its edges can be cut at no cost to condensation.
// What no seed reaches are small pieces, which go whole into buckets. Where a cell comes out too
// heavy to balance the ranks with, it gets more seeds and all grow again.
#include "graph/partition/cells.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "graph/algorithms/flood.hpp"
#include "graph/hash.hpp"
#include "tuning.hpp"

namespace groundwire::graph {
namespace {

constexpr GlobalIndex kPreferredCellSize = 300;
constexpr GlobalIndex kLeastCellsPerRank = 64;
constexpr GlobalIndex kMostCellsOfAKind = 100'000;
// A cell is too heavy if fewer than so many like it make up a rank's share.
constexpr GlobalIndex kHeaviestCellsPerRank = 8;
constexpr GlobalIndex kSeedsPerHeaviestCell = 4;
constexpr int kMostRounds = 4;

GlobalIndex choose_cell_size(const Graph& graph) {
  const GlobalIndex nodes = graph.count_nodes();
  const GlobalIndex for_balance = nodes / (kLeastCellsPerRank * graph.comm().size());
  return std::max(
      {std::min(kPreferredCellSize, for_balance), nodes / kMostCellsOfAKind, GlobalIndex{1}});
}

std::vector<bool> seed_evenly(const Graph& graph, GlobalIndex cell_size) {
  std::vector<bool> is_seed(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    is_seed[node] = bucket(mix(mix(graph.keys()[node])), cell_size) == 0;
  }
  return is_seed;
}

void grow_from_seeds(const Graph& graph, const std::vector<bool>& is_seed, Cells& cells) {
  const GlobalIndex hub_degree =
      std::max(Tuning().most_eliminated_degree, 2 * graph.count_edges() / kMostCellsOfAKind);
  std::vector<LocalIndex> seeds;
  std::vector<LocalIndex> hubs;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (graph.degree(node) > hub_degree) {
      hubs.push_back(node);
    } else if (is_seed[node]) {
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
  cells.first_bucket = open_cells(hubs);
  flood(graph, cells.of_node, std::move(seeds), std::identity(),
        [](LocalIndex /*offered*/, LocalIndex held) { return held == kNoIndex; });
}

void bucket_the_rest(const Graph& graph, GlobalIndex cell_size, Cells& cells) {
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

  const auto buckets = narrow<LocalIndex>(loose_nodes / cell_size + 1);
  for (const LocalIndex node : loose) {
    cells.of_node[node] = cells.first_bucket + bucket(mix(least[node]), buckets);
  }
  cells.count += buckets;
}

std::vector<GlobalIndex> cell_weights(const Graph& graph, const Cells& cells) {
  std::vector<GlobalIndex> weights(cells.count);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    weights[cells.of_node[node]] += 1 + graph.degree(node);
  }
  graph.comm().sum_each(weights);
  return weights;
}

// A node's chance goes by its weight, for it is nodes of high degree that make a cell spread fast.
// Returns whether there are new seeds.
bool seed_heavy_cells(const Graph& graph, const Cells& cells, int round,
                      std::vector<bool>& is_seed) {
  const GlobalIndex heaviest = std::reduce(cells.weights.begin(), cells.weights.end()) /
                               (kHeaviestCellsPerRank * graph.comm().size());
  const auto weight_per_seed = static_cast<std::uint64_t>(heaviest / kSeedsPerHeaviestCell + 1);
  bool has_seeded = false;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const LocalIndex cell = cells.of_node[node];
    const bool is_hub = cell >= cells.first_hub && cell < cells.first_bucket;
    if (cells.weights[cell] <= heaviest || is_hub || is_seed[node]) continue;
    if (mix(round, graph.keys()[node]) % weight_per_seed > graph.degree(node)) continue;
    is_seed[node] = has_seeded = true;
  }
  return graph.comm().any(has_seeded);
}

}  // namespace

Cells grow_cells(const Graph& graph) {
  const GlobalIndex cell_size = choose_cell_size(graph);
  std::vector<bool> is_seed = seed_evenly(graph, cell_size);
  for (int round = 1;; ++round) {
    Cells cells;
    grow_from_seeds(graph, is_seed, cells);
    bucket_the_rest(graph, cell_size, cells);
    cells.weights = cell_weights(graph, cells);
    const bool may_reseed = graph.comm().size() > 1 && round < kMostRounds;
    if (may_reseed && seed_heavy_cells(graph, cells, round, is_seed)) continue;
    graph.halo().copy_to_ghosts(cells.of_node);
    return cells;
  }
}

}  // namespace groundwire::graph
