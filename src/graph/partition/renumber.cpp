#include "graph/partition/renumber.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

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
  return Graph::from_arcs(comm, std::move(keys), std::move(arcs));
}

std::vector<GlobalIndex> number_nodes(const Graph& graph) {
  std::vector<GlobalIndex> numbers(graph.owned());
  std::iota(numbers.begin(), numbers.end(), graph.comm().sum_before(graph.owned()));
  graph.halo().copy_to_ghosts(numbers);
  return numbers;
}

}  // namespace groundwire::graph
