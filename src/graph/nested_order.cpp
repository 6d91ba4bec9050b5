// Recursive bisection numbers its parts so that each half, quarter and so on is a run. It cuts the
// graph of cells, of which the root gets only each cell's strongest ties.
#include "graph/nested_order.hpp"

#include <absl/container/flat_hash_map.h>
#include <metis.h>

#include <algorithm>
#include <bit>

#include "graph/cells.hpp"
#include "graph/hash.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::graph {
namespace {

constexpr std::size_t kTiesPerCell = 12;
constexpr LocalIndex kCellsPerBand = 16;
constexpr LocalIndex kMostBands = 4096;
// With such bounds no part is empty, and METIS's sums fit 32 bits.
constexpr idx_t kStrongestTie = 200;
constexpr GlobalIndex kMeanCellWeight = 100;
constexpr GlobalIndex kHeaviestCell = 4 * kMeanCellWeight;

struct Tie {
  LocalIndex cell;
  LocalIndex other;
  idx_t edges;
};

std::vector<Tie> strongest_ties(const Graph& graph, const Cells& cells) {
  std::vector<absl::flat_hash_map<LocalIndex, idx_t>> edges_to(cells.first_hub);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const LocalIndex cell = cells.of_node[node];
    if (cell >= cells.first_hub) continue;
    for (const LocalIndex neighbour : graph.neighbours(node)) {
      const LocalIndex other = cells.of_node[neighbour];
      if (other != cell && other < cells.first_hub) ++edges_to[cell][other];
    }
  }
  std::vector<Tie> strongest;
  for (LocalIndex cell = 0; cell < cells.first_hub; ++cell) {
    std::vector<Tie> ties;
    for (const auto& [other, edges] : edges_to[cell]) ties.push_back({cell, other, edges});
    std::ranges::sort(ties, {}, [](const Tie& tie) { return std::pair(-tie.edges, tie.other); });
    std::copy_n(ties.begin(), std::min(ties.size(), kTiesPerCell), std::back_inserter(strongest));
  }
  return strongest;
}

std::vector<idx_t> bisect(const std::vector<Tie>& ties, std::span<const GlobalIndex> loads,
                          idx_t bands) {
  Arcs arcs{{}, std::vector<double>()};
  for (const Tie& tie : ties) {
    arcs.list.insert(arcs.list.end(), {{tie.cell, {0, tie.other}}, {tie.other, {0, tie.cell}}});
    arcs.weights->insert(arcs.weights->end(), 2, std::min(tie.edges, kStrongestTie));
  }
  const Graph cells = Graph::from_arcs(parallel::Comm(MPI_COMM_SELF),
                                       std::vector<Key>(loads.size()), std::move(arcs));
  const GlobalIndex total = std::reduce(loads.begin(), loads.end());
  std::vector<idx_t> starts = {0};
  std::vector<idx_t> others;
  std::vector<idx_t> strengths;
  std::vector<idx_t> weights;
  for (LocalIndex cell = 0; cell < cells.owned(); ++cell) {
    cells.for_each_edge(cell, [&](LocalIndex other, double strength) {
      others.push_back(static_cast<idx_t>(other));
      strengths.push_back(static_cast<idx_t>(strength));
    });
    starts.push_back(static_cast<idx_t>(others.size()));
    weights.push_back(static_cast<idx_t>(std::clamp<GlobalIndex>(
        loads[cell] * std::ssize(loads) * kMeanCellWeight / total, 1, kHeaviestCell)));
  }
  auto count = static_cast<idx_t>(loads.size());
  idx_t constraints = 1;
  idx_t cut = 0;
  std::vector<idx_t> band(loads.size());
  if (METIS_PartGraphRecursive(&count, &constraints, starts.data(), others.data(), weights.data(),
                               nullptr, strengths.data(), &bands, nullptr, nullptr, nullptr, &cut,
                               band.data()) != METIS_OK) {
    fail(ErrorKind::internal, "METIS could not order {} cells", count);
  }
  return band;
}

}  // namespace

std::vector<std::int64_t> nested_order(const Graph& graph) {
  const parallel::Comm& comm = graph.comm();
  const Cells cells = grow_cells(graph);
  const LocalIndex bands =
      std::bit_floor(std::clamp(cells.first_hub / kCellsPerBand, 1U, kMostBands));
  std::vector<idx_t> band_of_cell;
  if (bands > 1) {
    std::vector<GlobalIndex> loads(cells.count);
    for (LocalIndex node = 0; node < graph.owned(); ++node)
      loads[cells.of_node[node]] += 1 + graph.degree(node);
    comm.sum_each(loads);
    const std::vector<Tie> ties = comm.gather(strongest_ties(graph, cells));
    parallel::on_root(comm, [&] {
      band_of_cell =
          bisect(ties, std::span(loads).first(cells.first_hub), static_cast<idx_t>(bands));
    });
    comm.broadcast_range(band_of_cell);
  }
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
