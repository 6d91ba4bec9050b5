#include "graph/algorithms/laplacian_sums.hpp"

#include <absl/container/flat_hash_map.h>

#include <cmath>

#include "graph/hash.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::graph {
namespace {

struct NodeSums {
  Key node = 0;
  double diagonal = 0;
  double row = 0;  // Of the sizes off the diagonal.
  double column = 0;
};

}  // namespace

LaplacianSums sum_laplacian(const parallel::Comm& comm, const EdgeList& list,
                            std::span<const std::pair<std::size_t, double>> diagonal,
                            const std::function<double(std::size_t)>& size_of) {
  absl::flat_hash_map<Key, NodeSums> mine;
  for (const auto& [place, value] : diagonal) mine[list.edges[place].first].diagonal += value;
  for (std::size_t i = 0; i < list.edges.size(); ++i) {
    const auto [row, column] = list.edges[i];
    if (row == column) continue;
    mine[row].row += size_of(i);
    mine[column].column += size_of(i);
  }
  absl::flat_hash_map<Key, NodeSums> whole;
  for (const NodeSums& part : parallel::exchange<NodeSums>(comm, [&](const auto& send) {
         for (const auto& [node, sums] : mine)
           send(home_rank(node, comm.size()), NodeSums{node, sums.diagonal, sums.row, sums.column});
       })) {
    NodeSums& sums = whole[part.node];
    sums = {part.node, sums.diagonal + part.diagonal, sums.row + part.row,
            sums.column + part.column};
  }

  constexpr double kSixDigits = 1e-5;
  constexpr Key kNone = std::numeric_limits<Key>::max();
  Key uneven_row = kNone;
  bool has_uneven_column = false;
  for (const auto& [node, sums] : whole) {
    const auto is_uneven = [&, own = sums.diagonal](double side, double other_side) {
      if (list.direction == Direction::undirected) side += other_side;
      return std::abs(own - side) > kSixDigits * side;
    };
    if (is_uneven(sums.row, sums.column)) uneven_row = std::min(uneven_row, node);
    has_uneven_column = has_uneven_column || is_uneven(sums.column, sums.row);
  }
  uneven_row = comm.min(uneven_row);
  return {uneven_row == kNone ? std::nullopt : std::optional(uneven_row),
          comm.any(has_uneven_column)};
}

}  // namespace groundwire::graph
