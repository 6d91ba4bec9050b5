// The graph of cells is small enough for METIS on one rank. Cells that it has no good cut for are
// dealt out by weight, the heaviest first. Hubs are cut with the other cells: apart from their
// neighbours, they would make each of those travel to many ranks in every product.
#include "graph/partition/cell_graph.hpp"

#include <absl/container/flat_hash_map.h>
#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>

#include "parallel/agreement.hpp"
#include "parallel/exchange.hpp"
#include "parallel/metis.hpp"

namespace groundwire::graph {
namespace {

constexpr std::size_t kBordersPerCell = 40;
// A heavier cell could leave a part empty.
constexpr GlobalIndex kLeastHeavyCellsPerPart = 4;
// METIS sums weights in an idx_t, which may have 32 bits.
constexpr double kTotalMetisWeight = 1e8;

struct Border {
  LocalIndex cell = 0;
  LocalIndex other = 0;
  GlobalIndex edges = 0;
};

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

// This rank's arcs from one cell to another.
using BorderLengths = absl::flat_hash_map<std::pair<LocalIndex, LocalIndex>, GlobalIndex>;

BorderLengths measure_borders(const Graph& graph, const Cells& cells) {
  BorderLengths lengths;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const LocalIndex cell = cells.of_node[node];
    for (const LocalIndex neighbour : graph.neighbours(node)) {
      const LocalIndex other = cells.of_node[neighbour];
      if (other != cell && std::max(cell, other) < cells.first_bucket) ++lengths[{cell, other}];
    }
  }
  return lengths;
}

// The loads that METIS balances, each with a number for every cell. The first is the cell's weight.
// In a graph with hubs, some regions keep most of their nodes in the core, while others are
// eliminated whole. The former have many arcs to other cells, so those arcs are a second load.
std::vector<std::vector<GlobalIndex>> loads_of(const parallel::Comm& comm, const Cells& cells,
                                               const BorderLengths& lengths) {
  std::vector<std::vector<GlobalIndex>> loads{
      {cells.weights.begin(), cells.weights.begin() + cells.first_bucket}};
  if (cells.first_hub == cells.first_bucket) return loads;
  std::vector<GlobalIndex>& leaving = loads.emplace_back(cells.first_bucket);
  for (const auto& [ends, edges] : lengths) {
    if (std::max(ends.first, ends.second) < cells.first_hub) leaving[ends.first] += edges;
  }
  comm.sum_each(leaving);
  return loads;
}

std::vector<Border> longest_borders(const Graph& graph, const BorderLengths& lengths) {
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

std::vector<int> cut_with_metis(const std::vector<std::vector<GlobalIndex>>& loads,
                                std::vector<Border> borders, int part_count) {
  const std::size_t one_way = borders.size();
  for (std::size_t i = 0; i < one_way; ++i) {
    borders.push_back({borders[i].other, borders[i].cell, borders[i].edges});
  }
  merge(borders);

  const std::vector<GlobalIndex>& weights = loads.front();
  const GlobalIndex total = std::reduce(weights.begin(), weights.end());
  const double scale = std::min(1.0, kTotalMetisWeight / static_cast<double>(total));
  const auto scaled = [&](GlobalIndex weight) {
    return static_cast<idx_t>(1 + scale * static_cast<double>(weight));
  };
  std::vector<idx_t> cell_weights(weights.size() * loads.size());
  for (std::size_t kind = 0; kind < loads.size(); ++kind) {
    const GlobalIndex most = std::reduce(loads[kind].begin(), loads[kind].end()) /
                             (kLeastHeavyCellsPerPart * part_count);
    for (std::size_t cell = 0; cell < weights.size(); ++cell)
      cell_weights[cell * loads.size() + kind] = scaled(std::min(loads[kind][cell], most));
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
  auto constraints = narrow<idx_t>(loads.size());
  std::array<real_t, 2> most_imbalances{1.01F, 1.05F};
  idx_t parts = part_count;
  idx_t cut = 0;
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  std::vector<idx_t> part(weights.size());
  parallel::call_metis([&] {
    return METIS_PartGraphRecursive(&count, &constraints, starts.data(), others.data(),
                                    cell_weights.data(), nullptr, lengths.data(), &parts, nullptr,
                                    most_imbalances.data(), options.data(), &cut, part.data());
  });
  return {part.begin(), part.end()};
}

constexpr GlobalIndex kTolerableExcessPercent = 5;
constexpr int kUnplaced = -1;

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

// Gives out cells by their weight alone.
class Dealer {
 public:
  Dealer(const Cells& cells, int ranks, std::vector<int> placed)
      : weights_(cells.weights), rank_of_cell_(std::move(placed)), loads_(ranks) {
    for (std::size_t cell = 0; cell < rank_of_cell_.size(); ++cell)
      loads_[rank_of_cell_[cell]] += weights_[cell];
    rank_of_cell_.resize(cells.count, kUnplaced);
  }

  /// Places the unplaced cells from `begin` up to `end`, each on the rank that has least so far.
  void deal(LocalIndex begin, LocalIndex end) {
    using Load = std::pair<GlobalIndex, int>;
    std::priority_queue<Load, std::vector<Load>, std::greater<>> lightest;
    for (int rank = 0; rank < std::ssize(loads_); ++rank) lightest.emplace(loads_[rank], rank);
    for (const LocalIndex cell : heaviest_first(begin, end)) {
      if (rank_of_cell_[cell] != kUnplaced) continue;
      const int rank = lightest.top().second;
      lightest.pop();
      rank_of_cell_[cell] = rank;
      lightest.emplace(loads_[rank] += weights_[cell], rank);
    }
  }

  /// A great hub, or cells too coarse for METIS, can overload a rank. It then sheds cells.
  void even_out() {
    const GlobalIndex share = std::reduce(loads_.begin(), loads_.end()) / std::ssize(loads_);
    const GlobalIndex most = share + share * kTolerableExcessPercent / 100;
    if (std::ranges::max(loads_) <= most) return;
    const auto count = static_cast<LocalIndex>(weights_.size());
    for (const LocalIndex cell : heaviest_first(0, count)) {
      GlobalIndex& load = loads_[rank_of_cell_[cell]];
      if (load <= most || load - weights_[cell] < share) continue;
      load -= weights_[cell];
      rank_of_cell_[cell] = kUnplaced;
    }
    deal(0, count);
  }

  std::vector<int> rank_of_cell() && { return std::move(rank_of_cell_); }

 private:
  [[nodiscard]] std::vector<LocalIndex> heaviest_first(LocalIndex begin, LocalIndex end) const {
    std::vector<LocalIndex> order(end - begin);
    std::iota(order.begin(), order.end(), begin);
    std::ranges::stable_sort(order, std::greater<>(),
                             [&](LocalIndex cell) { return weights_[cell]; });
    return order;
  }

  std::span<const GlobalIndex> weights_;
  std::vector<int> rank_of_cell_;
  std::vector<GlobalIndex> loads_;
};

}  // namespace

std::vector<int> cut_cells(const Graph& graph, const Cells& cells, int parts) {
  const BorderLengths lengths = measure_borders(graph, cells);
  const auto loads = loads_of(graph.comm(), cells, lengths);
  std::vector<Border> borders = graph.comm().gather(longest_borders(graph, lengths));
  std::vector<int> cut;
  parallel::on_root(graph.comm(), [&] { cut = cut_with_metis(loads, std::move(borders), parts); });
  graph.comm().broadcast_range(cut);
  return cut;
}

std::vector<int> place_cells(const Graph& graph, const Cells& cells) {
  const parallel::Comm& comm = graph.comm();
  if (comm.size() == 1) return std::vector<int>(cells.count);
  std::vector<int> cut;
  if (cells.first_hub >= kLeastCellsPerPart * comm.size() && cells_hold_together(graph, cells))
    cut = cut_cells(graph, cells, comm.size());
  Dealer dealer(cells, comm.size(), std::move(cut));
  // Hubs that METIS did not place go last. They are never eliminated, so the other nodes should be
  // balanced without them.
  dealer.deal(0, cells.first_hub);
  dealer.deal(cells.first_bucket, cells.count);
  dealer.deal(cells.first_hub, cells.first_bucket);
  dealer.even_out();
  return std::move(dealer).rank_of_cell();
}

}  // namespace groundwire::graph
