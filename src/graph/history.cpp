#include "graph/history.hpp"

#include <algorithm>
#include <tuple>

#include "graph/hash.hpp"
#include "parallel/error.hpp"

namespace groundwire::graph {

void keep_last_state(const parallel::Comm& comm, std::span<const Event> events, EdgeList& list) {
  struct Change {
    KeyPair edge;
    Event event;
  };
  std::vector<Change> changes = parallel::exchange<Change>(comm, [&](const auto& send) {
    for (std::size_t i = 0; i < events.size(); ++i) {
      auto [first, second] = list.edges[i];
      if (list.direction != Direction::directed && second < first) std::swap(first, second);
      send(bucket(mix(first, second), comm.size()), Change{{first, second}, events[i]});
    }
  });
  std::ranges::sort(changes, {}, [](const Change& change) {
    return std::tie(change.edge.first, change.edge.second, change.event.time, change.event.piece,
                    change.event.line);
  });
  list.edges.clear();
  list.weights.reset();
  GlobalIndex removed = 0;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const auto [first, second] = changes[i].edge;
    if (i + 1 < changes.size() && changes[i + 1].edge.first == first &&
        changes[i + 1].edge.second == second)
      continue;
    if (changes[i].event.adds) {
      list.edges.push_back({first, second});
    } else {
      list.declared_nodes.insert(list.declared_nodes.end(), {first, second});
      ++removed;
    }
  }
  list.counts.notes.push_back(
      fmt::format("took the dynamic network's last state, without the edges that it removes ({})",
                  comm.sum(removed)));
}

}  // namespace groundwire::graph
