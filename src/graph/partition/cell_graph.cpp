#include "graph/partition/cell_graph.hpp"

#include <absl/container/flat_hash_map.h>
#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "parallel/agreement.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::graph {
namespace {

constexpr std::size_t kBordersPerCell = 12;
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
                                int part_count) {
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
    cell_weights.push_back(
        scaled(std::min(weight, total / (kLeastHeavyCellsPerPart * part_count))));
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
  idx_t parts = part_count;
  idx_t cut = 0;
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  options[METIS_OPTION_UFACTOR] = 10;
  std::vector<idx_t> part(weights.size());
  if (METIS_PartGraphRecursive(&count, &constraints, starts.data(), others.data(),
                               cell_weights.data(), nullptr, lengths.data(), &parts, nullptr,
                               nullptr, options.data(), &cut, part.data()) != METIS_OK) {
    fail(ErrorKind::internal, "METIS could not cut {} cells into {} parts", count, part_count);
  }
  return {part.begin(), part.end()};
}

}  // namespace

std::vector<int> cut_cells(const Graph& graph, const Cells& cells, int parts) {
  std::vector<Border> borders = graph.comm().gather(longest_borders(graph, cells));
  std::vector<int> cut;
  parallel::on_root(graph.comm(), [&] {
    cut =
        cut_with_metis(std::span(cells.weights).first(cells.first_hub), std::move(borders), parts);
  });
  graph.comm().broadcast_range(cut);
  return cut;
}

}  // namespace groundwire::graph
