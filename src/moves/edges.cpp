#include "moves/edges.hpp"

#include <algorithm>
#include <set>

namespace groundwire::moves {

std::vector<std::array<graph::Key, 2>> edges_of(const Candidates& candidates,
                                                std::span<const Move> moves) {
  const graph::GroundedGraph& grounded = candidates.graph();
  const parallel::Comm& comm = grounded.comm();
  struct Joined {
    Address node;
    LocalIndex source;  // A place among the grounded nodes.
  };
  const auto key_if_mine = [&](Address node) {
    return node.rank == comm.rank() && node.index != kNoIndex ? grounded.graph().keys()[node.index]
                                                              : 0;
  };
  const auto is_open = [&](const Move& move) {
    return !move.is_link() && !move.source && !candidates.are(Question::leaders);
  };
  std::vector<graph::Key> keys;
  std::vector<Joined> mine;
  for (const Move& move : moves) {
    keys.insert(keys.end(), {key_if_mine(move.node), key_if_mine(move.other)});
    if (!is_open(move) || move.node.rank != comm.rank()) continue;
    for (const LocalIndex source : grounded.grounded_neighbours(move.node.index))
      mine.push_back({move.node, source});
  }
  comm.sum_each(keys);
  std::set<std::pair<Address, LocalIndex>> joined;
  for (const auto& [node, source] : comm.gather_everywhere(mine)) joined.emplace(node, source);
  std::set<std::pair<GlobalIndex, LocalIndex>> by_new_edges;
  for (LocalIndex source = 0; source < grounded.grounded().size(); ++source)
    by_new_edges.emplace(0, source);

  std::vector<std::array<graph::Key, 2>> edges;
  for (const Move& move : moves) {
    auto& [source, target] =
        edges.emplace_back(std::array{keys[2 * edges.size()], keys[2 * edges.size() + 1]});
    if (!move.is_link()) target = std::exchange(source, move.source.value_or(source));
    if (!is_open(move)) continue;
    auto chosen = by_new_edges.extract(std::ranges::find_if(by_new_edges, [&](const auto& entry) {
      return !joined.contains({move.node, entry.second});
    }));
    source = grounded.grounded()[chosen.value().second].key;
    joined.emplace(move.node, chosen.value().second);
    ++chosen.value().first;
    by_new_edges.insert(std::move(chosen));
  }
  return edges;
}

Move move_between(const Candidates& candidates, const graph::Node& source,
                  const graph::Node& target) {
  const graph::GroundedGraph& grounded = candidates.graph();
  if (grounded.is_grounded(target.key)) return {{.node = {0, kNoIndex}}};
  if (!grounded.is_grounded(source.key) && source.key != target.key)
    return {{source.address, target.address, candidates.rules().weight}};
  return {{.node = target.address, .weight = candidates.rules().weight},
          1,
          candidates.are(Question::listed_edges) ? std::optional(source.key) : std::nullopt};
}

}  // namespace groundwire::moves
