#include "graph/partition/cell_placement.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>

#include "graph/partition/cell_graph.hpp"

namespace groundwire::graph {
namespace {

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

std::vector<int> place_cells(const Graph& graph, const Cells& cells) {
  const parallel::Comm& comm = graph.comm();
  if (comm.size() == 1) return std::vector<int>(cells.count);
  std::vector<int> cut;
  if (cells.first_hub >= kLeastCellsPerPart * comm.size() && cells_hold_together(graph, cells))
    cut = cut_cells(graph, cells, comm.size());
  Dealer dealer(cells, comm.size(), std::move(cut));
  // Hubs go last. They are never eliminated, so the other nodes should be balanced without them.
  dealer.deal(0, cells.first_hub);
  dealer.deal(cells.first_bag, cells.count);
  dealer.deal(cells.first_hub, cells.first_bag);
  dealer.even_out();
  return std::move(dealer).rank_of_cell();
}

}  // namespace groundwire::graph
