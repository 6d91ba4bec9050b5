#include "graph/network.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "graph/algorithms/strong_components.hpp"
#include "graph/edge_list.hpp"
#include "graph/hash.hpp"
#include "graph/labels/spelling.hpp"
#include "graph/partition/partition.hpp"

namespace groundwire::graph {
namespace {

struct Ticket {
  std::uint64_t lot;
  Key key;
};

void keep_lowest(std::vector<Ticket>& tickets, GlobalIndex count) {
  if (std::ssize(tickets) <= count) return;
  std::ranges::nth_element(tickets, tickets.begin() + count, {},
                           [](const Ticket& ticket) { return std::pair(ticket.lot, ticket.key); });
  tickets.resize(count);
}

// Collective. By bisection, a lot that `count` of all ranks' tickets do not exceed; more only where
// lots are equal.
std::uint64_t highest_winning_lot(const parallel::Comm& comm, const std::vector<Ticket>& tickets,
                                  GlobalIndex count) {
  std::uint64_t low = 0;
  std::uint64_t high = std::numeric_limits<std::uint64_t>::max();
  while (low < high) {
    const std::uint64_t middle = std::midpoint(low, high);
    const auto winners = comm.sum<GlobalIndex>(
        std::ranges::count_if(tickets, [&](const Ticket& ticket) { return ticket.lot <= middle; }));
    if (winners == count) return middle;
    if (winners > count) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return high;
}

}  // namespace

Network build_network(const parallel::Comm& comm, EdgeList list) {
  Graph graph = partition(assemble(comm, list));
  Components components =
      graph.is_directed() ? find_strong_components(graph) : find_components(graph);
  const GlobalIndex lone_nodes =
      std::max<GlobalIndex>(list.origin.declared_nodes - graph.count_nodes(), 0);
  return {std::move(list.labels), std::move(graph),
          std::move(components),  list.counts,
          std::move(list.origin), lone_nodes,
          list.listing,           std::move(list.parallel_circuits)};
}

std::vector<std::optional<Node>> find_nodes(const Labels& labels, const Graph& graph,
                                            std::span<const std::string> wanted) {
  const std::vector<std::optional<Key>> found = KeyFinder(graph.comm(), labels).find(wanted);
  std::vector<Key> keys(found.size());
  std::ranges::transform(found, keys.begin(), [](const auto& key) { return key.value_or(0); });
  const std::vector<std::optional<Address>> addresses = graph.locate(keys);
  std::vector<std::optional<Node>> nodes(wanted.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (found[i] && addresses[i]) nodes[i] = Node{keys[i], *addresses[i]};
  }
  return nodes;
}

std::vector<Key> draw_nodes(const Network& network, GlobalIndex count, std::uint64_t seed) {
  const Graph& graph = network.graph;
  const std::vector<std::uint64_t> hashes = network.labels.hashes_of(graph.keys());
  std::vector<Ticket> tickets;
  tickets.reserve(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (network.components.of_node[node] != network.components.largest) continue;
    // The complement keeps the draw apart from a generator that has the same seed.
    tickets.push_back({mix(~seed, hashes[node]), graph.keys()[node]});
  }
  keep_lowest(tickets, count);
  const std::uint64_t highest = highest_winning_lot(graph.comm(), tickets, count);
  std::erase_if(tickets, [&](const Ticket& ticket) { return ticket.lot > highest; });
  tickets = graph.comm().gather_everywhere(tickets);
  keep_lowest(tickets, count);

  std::vector<Key> keys(tickets.size());
  std::ranges::transform(tickets, keys.begin(), &Ticket::key);
  std::ranges::sort(keys);
  return keys;
}

}  // namespace groundwire::graph
