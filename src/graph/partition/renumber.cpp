#include "graph/partition/renumber.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "graph/hash.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::graph {
namespace {

constexpr std::size_t kSortSamplesPerRank = 64;

struct SortKey {
  std::int64_t group;
  Key key;
};

bool comes_before(const SortKey& left, const SortKey& right) {
  return std::tie(left.group, left.key) < std::tie(right.group, right.key);
}

// Sample sort.
std::vector<int> sorted_ranks(const parallel::Comm& comm, const std::vector<SortKey>& items) {
  std::vector<SortKey> samples;
  for (std::size_t i = 0; i < kSortSamplesPerRank && !items.empty(); ++i) {
    samples.push_back(items[mix(comm.rank(), i) % items.size()]);
  }
  samples = comm.gather_everywhere(samples);
  std::ranges::sort(samples, comes_before);
  std::vector<int> ranks(items.size());
  std::ranges::transform(items, ranks.begin(), [&](const SortKey& item) {
    const auto place = std::ranges::upper_bound(samples, item, comes_before) - samples.begin();
    return static_cast<int>(place * comm.size() / (std::ssize(samples) + 1));
  });
  return ranks;
}

}  // namespace

Graph sort_nodes(const Graph& graph, std::span<const std::int64_t> groups) {
  const parallel::Comm& comm = graph.comm();
  std::vector<SortKey> items(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    items[node] = {groups[node], graph.keys()[node]};
  const parallel::Route route(comm, sorted_ranks(comm, items));
  items = route.send<SortKey>(items);

  std::vector<LocalIndex> order(items.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, comes_before, [&](LocalIndex i) { return items[i]; });
  std::vector<Key> keys(items.size());
  std::vector<Address> addresses(items.size());
  for (LocalIndex place = 0; place < order.size(); ++place) {
    keys[place] = items[order[place]].key;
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
