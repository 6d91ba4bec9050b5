#include "graph/partition/nested_order.hpp"

#include <algorithm>
#include <bit>

#include "graph/hash.hpp"
#include "graph/partition/cell_graph.hpp"

namespace groundwire::graph {

std::vector<std::int64_t> nested_order(const Graph& graph) {
  constexpr LocalIndex kMostBands = 4096;
  const Cells cells = grow_cells(graph);
  const auto bands = static_cast<int>(
      std::bit_floor(std::clamp<LocalIndex>(cells.first_hub / kLeastCellsPerPart, 1, kMostBands)));
  const std::vector<int> band_of_cell =
      bands > 1 ? cut_cells(graph, cells, bands) : std::vector<int>();
  std::vector<std::int64_t> groups(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    // Hubs and loose pieces are spread evenly.
    const LocalIndex cell = cells.of_node[node];
    const std::int64_t band =
        cell < band_of_cell.size() ? band_of_cell[cell] : bucket(mix(cell), bands);
    groups[node] = band * cells.count + cell;
  }
  return groups;
}

}  // namespace groundwire::graph
