#include "graph/graph.hpp"

#include <absl/container/flat_hash_map.h>

#include <bit>
#include <numeric>

#include "graph/numbering.hpp"

namespace groundwire::graph {

Graph Graph::from_arcs(const parallel::Comm& comm, std::vector<Key> keys, std::vector<Arc> arcs) {
  const auto owned = narrow<LocalIndex>(keys.size());
  std::vector<LocalIndex> starts(owned + 2);
  Numbering<std::uint64_t> ghost_numbers;
  for (Arc& arc : arcs) {
    ++starts[arc.tail + 2];
    if (arc.head.rank == comm.rank()) continue;
    arc.head.index = owned + ghost_numbers(std::bit_cast<std::uint64_t>(arc.head));
  }
  std::vector<Address> ghosts;
  ghosts.reserve(ghost_numbers.size());
  for (const std::uint64_t bits : ghost_numbers.release()) {
    ghosts.push_back(std::bit_cast<Address>(bits));
  }

  Graph graph(comm, std::move(keys), parallel::Halo(comm, owned, std::move(ghosts)));
  // A counting sort, in which each row's cursor ends as the start of the next row.
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  graph.neighbours_.resize(narrow<LocalIndex>(arcs.size()));
  for (const Arc& arc : arcs) graph.neighbours_[starts[arc.tail + 1]++] = arc.head.index;
  starts.pop_back();
  graph.starts_ = std::move(starts);
  graph.merge_repeats();
  return graph;
}

void Graph::merge_repeats() {
  std::vector<LocalIndex> last_tail(known(), kNoIndex);
  LocalIndex kept = 0;
  for (LocalIndex node = 0; node < owned(); ++node) {
    const std::span<const LocalIndex> heads = neighbours(node);
    starts_[node] = kept;
    for (const LocalIndex head : heads) {
      if (std::exchange(last_tail[head], node) != node) neighbours_[kept++] = head;
    }
  }
  starts_.back() = kept;
  neighbours_.resize(kept);
}

std::vector<std::optional<Address>> Graph::locate(std::span<const Key> keys) const {
  absl::flat_hash_map<Key, std::optional<Address>> wanted;
  for (const Key key : keys) wanted[key];
  std::vector<Node> mine;
  for (LocalIndex node = 0; node < owned(); ++node) {
    if (wanted.contains(keys_[node])) mine.push_back({keys_[node], halo_.address(node)});
  }
  for (const Node& node : comm_.gather_everywhere(mine)) wanted[node.key] = node.address;
  std::vector<std::optional<Address>> addresses;
  addresses.reserve(keys.size());
  for (const Key key : keys) addresses.push_back(wanted[key]);
  return addresses;
}

}  // namespace groundwire::graph
