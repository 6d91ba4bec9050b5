#include "graph/partition/renumber.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>
#include <utility>

#include "graph/hash.hpp"
#include "graph/partition/cell_graph.hpp"
#include "parallel/sort.hpp"

namespace groundwire::graph {
namespace {

struct SortKey {
  std::int64_t group;
  Key key;
};

}  // namespace

Graph sort_nodes(const Graph& graph, std::span<const std::int64_t> groups) {
  const parallel::Comm& comm = graph.comm();
  std::vector<SortKey> items(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    items[node] = {groups[node], graph.keys()[node]};
  const auto [route, arrived, order] = parallel::sort_across_ranks(
      comm, std::exchange(items, {}), [](const SortKey& left, const SortKey& right) {
        return std::tie(left.group, left.key) < std::tie(right.group, right.key);
      });

  std::vector<Key> keys(arrived.size());
  std::vector<Address> addresses(arrived.size());
  for (LocalIndex place = 0; place < order.size(); ++place) {
    keys[place] = arrived[order[place]].key;
    addresses[order[place]] = {comm.rank(), place};
  }
  addresses = route.reply(std::move(addresses));
  graph.halo().copy_to_ghosts(addresses);

  std::vector<std::pair<Address, double>> row;
  Arcs arcs = exchange_arcs(comm, graph.is_weighted(), [&](const auto& send) {
    for (LocalIndex node = 0; node < graph.owned(); ++node) {
      row.clear();
      graph.for_each_edge(
          node, [&](LocalIndex head, double weight) { row.emplace_back(addresses[head], weight); });
      std::ranges::sort(row);
      for (const auto& [head, weight] : row)
        send(addresses[node].rank, Arc{addresses[node].index, head}, weight);
    }
  });
  arcs.is_directed = graph.is_directed();
  return Graph::from_arcs(comm, std::move(keys), std::move(arcs));
}

std::vector<GlobalIndex> number_nodes(const Graph& graph) {
  std::vector<GlobalIndex> numbers(graph.owned());
  std::iota(numbers.begin(), numbers.end(), graph.comm().sum_before(graph.owned()));
  graph.halo().copy_to_ghosts(numbers);
  return numbers;
}

std::vector<std::int64_t> nested_order(const Graph& graph) {
  constexpr LocalIndex kMostBands = 4096;
  const Cells cells = grow_cells(graph);
  const auto bands = static_cast<int>(
      std::bit_floor(std::clamp<LocalIndex>(cells.first_hub / kLeastCellsPerPart, 1, kMostBands)));
  const std::vector<int> band_of_cell =
      bands > 1 ? cut_cells(graph, cells, bands) : std::vector<int>();
  std::vector<std::int64_t> groups(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    // Loose pieces are spread evenly.
    const LocalIndex cell = cells.of_node[node];
    const std::int64_t band =
        cell < band_of_cell.size() ? band_of_cell[cell] : bucket(mix(cell), bands);
    groups[node] = band * cells.count + cell;
  }
  return groups;
}

}  // namespace groundwire::graph
