#include "graph/cell_graph.hpp"

#include <absl/container/flat_hash_map.h>
#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>

#include "parallel/agreement.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::graph {
namespace {

constexpr std::size_t kBordersPerCell = 12;
// METIS complains on stdout when a part comes out empty, which needs few or very heavy cells.
constexpr GlobalIndex kLeastCellsPerPart = 16;
constexpr GlobalIndex kLeastHeavyCellsPerPart = 4;
// METIS sums weights in an idx_t, which may have 32 bits.
constexpr double kTotalMetisWeight = 1e8;

constexpr int kUnplaced = -1;

struct Border {
  LocalIndex cell = 0;
  LocalIndex other = 0;
  GlobalIndex edges = 0;
};

std::vector<GlobalIndex> weigh_cells(const Graph& graph, const Cells& cells) {
  std::vector<GlobalIndex> weights(cells.count);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    weights[cells.of_node[node]] += 1 + graph.degree(node);
  }
  graph.comm().sum_each(weights);
  return weights;
}

// Where nearly every edge that closes a cycle leaves its cell, the graph is an expander and has no
// good cut to look for.
bool cells_hold_together(const Graph& graph, const Cells& cells) {
  std::array<GlobalIndex, 3> sums{};
  auto& [nodes, arcs, cut_arcs] = sums;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (cells.of_node[node] >= cells.first_hub) continue;
    ++nodes;
    for (const LocalIndex neighbour : graph.neighbours(node)) {
      if (cells.of_node[neighbour] >= cells.first_hub) continue;
      ++arcs;
      cut_arcs += cells.of_node[neighbour] == cells.of_node[node] ? 0 : 1;
    }
  }
  graph.comm().sum_each(sums);
  const GlobalIndex closing_arcs = arcs - 2 * (nodes - cells.first_hub);
  return cut_arcs > 0 && (20 * cut_arcs <= 19 * closing_arcs || 4 * cut_arcs <= arcs);
}

// Sorts borders by their cells, and adds up those between the same two.
void merge(std::vector<Border>& borders) {
  std::ranges::sort(borders, {}, [](const Border& b) { return std::pair(b.cell, b.other); });
  std::size_t kept = 0;
  for (const Border& border : borders) {
    if (kept > 0 && borders[kept - 1].cell == border.cell &&
        borders[kept - 1].other == border.other) {
      borders[kept - 1].edges += border.edges;
    } else {
      borders[kept++] = border;
    }
  }
  borders.resize(kept);
}

std::vector<Border> longest_borders(const Graph& graph, const Cells& cells) {
  absl::flat_hash_map<std::pair<LocalIndex, LocalIndex>, GlobalIndex> lengths;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const LocalIndex cell = cells.of_node[node];
    for (const LocalIndex neighbour : graph.neighbours(node)) {
      const LocalIndex other = cells.of_node[neighbour];
      if (other != cell && std::max(cell, other) < cells.first_hub) ++lengths[{cell, other}];
    }
  }
  std::vector<Border> borders = parallel::exchange<Border>(graph.comm(), [&](const auto& send) {
    for (const auto& [ends, edges] : lengths) {
      send(static_cast<int>(ends.first % graph.comm().size()),
           Border{ends.first, ends.second, edges});
    }
  });
  merge(borders);
  std::ranges::stable_sort(borders, {},
                           [](const Border& b) { return std::pair(b.cell, -b.edges); });
  std::vector<Border> longest;
  for (std::size_t i = 0; i < borders.size(); ++i) {
    if (i < kBordersPerCell || borders[i - kBordersPerCell].cell != borders[i].cell) {
      longest.push_back(borders[i]);
    }
  }
  return longest;
}

std::vector<int> cut_with_metis(std::span<const GlobalIndex> weights, std::vector<Border> borders,
                                int ranks) {
  const std::size_t one_way = borders.size();
  for (std::size_t i = 0; i < one_way; ++i) {
    borders.push_back({borders[i].other, borders[i].cell, borders[i].edges});
  }
  merge(borders);

  const GlobalIndex total = std::reduce(weights.begin(), weights.end());
  const double scale = std::min(1.0, kTotalMetisWeight / static_cast<double>(total));
  const auto scaled = [&](GlobalIndex weight) {
    return static_cast<idx_t>(1 + scale * static_cast<double>(weight));
  };
  std::vector<idx_t> cell_weights;
  cell_weights.reserve(weights.size());
  for (const GlobalIndex weight : weights) {
    cell_weights.push_back(scaled(std::min(weight, total / (kLeastHeavyCellsPerPart * ranks))));
  }
  std::vector<idx_t> starts(weights.size() + 1);
  std::vector<idx_t> others;
  std::vector<idx_t> lengths;
  for (const Border& border : borders) {
    ++starts[border.cell + 1];
    others.push_back(narrow<idx_t>(border.other));
    lengths.push_back(scaled(border.edges));
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  auto count = narrow<idx_t>(weights.size());
  idx_t constraints = 1;
  idx_t parts = ranks;
  idx_t cut = 0;
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  options[METIS_OPTION_UFACTOR] = 10;
  std::vector<idx_t> part(weights.size());
  if (METIS_PartGraphRecursive(&count, &constraints, starts.data(), others.data(),
                               cell_weights.data(), nullptr, lengths.data(), &parts, nullptr,
                               nullptr, options.data(), &cut, part.data()) != METIS_OK) {
    fail(ErrorKind::internal, "METIS could not partition {} cells for {} ranks", count, ranks);
  }
  return {part.begin(), part.end()};
}

// Places the cells from `begin` up to `end`: heaviest first, each on the rank that has least so
// far.
void deal_out(LocalIndex begin, LocalIndex end, const std::vector<GlobalIndex>& weights, int ranks,
              std::vector<int>& rank_of_cell) {
  std::vector<std::pair<GlobalIndex, int>> loads(ranks);
  for (int rank = 0; rank < ranks; ++rank) loads[rank].second = rank;
  for (std::size_t cell = 0; cell < weights.size(); ++cell) {
    if (rank_of_cell[cell] != kUnplaced) loads[rank_of_cell[cell]].first += weights[cell];
  }
  std::priority_queue lightest(std::greater<>(), std::move(loads));
  std::vector<LocalIndex> order(end - begin);
  std::iota(order.begin(), order.end(), begin);
  std::ranges::stable_sort(order, std::greater<>(), [&](LocalIndex cell) { return weights[cell]; });
  for (const LocalIndex cell : order) {
    const auto [load, rank] = lightest.top();
    lightest.pop();
    rank_of_cell[cell] = rank;
    lightest.emplace(load + weights[cell], rank);
  }
}

}  // namespace

std::vector<int> place_cells(const Graph& graph, const Cells& cells) {
  const parallel::Comm& comm = graph.comm();
  if (comm.size() == 1) return std::vector<int>(cells.count);
  const std::vector<GlobalIndex> weights = weigh_cells(graph, cells);
  std::vector<int> rank_of_cell;
  if (cells.first_hub >= kLeastCellsPerPart * comm.size() && cells_hold_together(graph, cells)) {
    std::vector<Border> borders = comm.gather(longest_borders(graph, cells));
    parallel::on_root(comm, [&] {
      rank_of_cell = cut_with_metis(std::span(weights).first(cells.first_hub), std::move(borders),
                                    comm.size());
    });
    comm.broadcast_range(rank_of_cell);
  }
  const auto placed = static_cast<LocalIndex>(rank_of_cell.size());
  rank_of_cell.resize(cells.count, kUnplaced);
  // Hubs go last. They are never eliminated, so the other nodes should be balanced without them.
  deal_out(placed, cells.first_hub, weights, comm.size(), rank_of_cell);
  deal_out(cells.first_bag, cells.count, weights, comm.size(), rank_of_cell);
  deal_out(cells.first_hub, cells.first_bag, weights, comm.size(), rank_of_cell);
  return rank_of_cell;
}

}  // namespace groundwire::graph
