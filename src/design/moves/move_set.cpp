#include "design/moves/move_set.hpp"

#include <algorithm>
#include <set>

namespace groundwire::design {

MoveSet::MoveSet(const graph::GroundedGraph& graph, const Options& options,
                 const std::optional<std::vector<graph::Node>>& listed, const Tuning& tuning)
    : graph_(&graph),
      options_(&options),
      is_restricted_(listed || options.max_per_node),
      has_links_(options.any_edge),
      unused_(graph.graph().owned()) {
  std::vector<bool> is_allowed(size(), !listed);
  for (const graph::Node& node : listed.value_or(std::vector<graph::Node>())) {
    if (node.address.rank == comm().rank()) is_allowed[node.address.index] = true;
  }
  for (LocalIndex node = 0; node < size(); ++node) {
    is_allowed[node] = is_allowed[node] && graph.is_follower(node);
    const GlobalIndex absent = std::ssize(graph.grounded()) - graph.grounded_degree(node);
    if (is_allowed[node]) unused_[node] = std::min(absent, options.max_per_node.value_or(absent));
  }
  if (!has_links_) return;
  if (graph.nodes() > tuning.most_any_edge_nodes) {
    fail(ErrorKind::usage,
         "--any-edge is for graphs of up to {} nodes, and this has {}; leave it out, since edges "
         "from grounded nodes are nearly always the best",
         tuning.most_any_edge_nodes, graph.nodes());
  }
  add_absent_links(is_allowed);
}

void MoveSet::add_absent_links(const std::vector<bool>& is_allowed) {
  const graph::Graph& graph = graph_->graph();
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (is_allowed[node]) linked_.push_back({graph.keys()[node], graph.halo().address(node)});
  }
  linked_ = comm().gather_everywhere(linked_);
  std::ranges::sort(linked_, {}, &graph::Node::key);
  spare_.assign(linked_.size(),
                std::min<GlobalIndex>(kNoIndex, options_->max_per_node.value_or(kNoIndex)));
  ends_.resize(graph.owned());
  for (LocalIndex first = 0; first < linked_.size(); ++first) {
    const auto [rank, node] = linked_[first].address;
    if (rank != comm().rank()) continue;
    ends_[node] = {first, first};
    std::set<Address> neighbours;
    for (const LocalIndex other : graph.neighbours(node))
      neighbours.insert(graph.halo().address(other));
    for (LocalIndex second = first + 1; second < linked_.size(); ++second) {
      if (!neighbours.contains(linked_[second].address)) ends_.push_back({first, second});
    }
  }
  unused_.resize(ends_.size(), 1);
}

MoveSet MoveSet::without_links() const {
  MoveSet moves = *this;
  moves.has_links_ = false;
  moves.unused_.resize(graph_->graph().owned());
  return moves;
}

Move MoveSet::move(LocalIndex candidate) const {
  if (candidate < graph_->graph().owned())
    return {.node = {comm().rank(), candidate}, .weight = weight(candidate)};
  return {linked_[ends_[candidate][0]].address, linked_[ends_[candidate][1]].address,
          weight(candidate)};
}

LocalIndex MoveSet::candidate_of(const Move& move) const {
  if (move.node.rank != comm().rank()) return kNoIndex;
  if (!move.is_link()) return move.node.index;
  LocalIndex candidate = graph_->graph().owned();
  while (this->move(candidate) != move) ++candidate;
  return candidate;
}

LocalIndex MoveSet::spare_at(Address node) const {
  const auto found = std::ranges::find(linked_, node, &graph::Node::address);
  return found == linked_.end() ? kNoIndex : spare_[found - linked_.begin()];
}

void MoveSet::use(const Move& move, int times) {
  if (const LocalIndex candidate = candidate_of(move); candidate != kNoIndex)
    unused_[candidate] -= times;
  for (std::size_t end = 0; end < linked_.size(); ++end) {
    if (linked_[end].address == move.node || linked_[end].address == move.other)
      spare_[end] -= times;
  }
}

void MoveSet::project(Values& vector) const {
  if (!has_links_) return;
  Values at_ends;
  for (const auto& [key, address] : linked_)
    at_ends.push_back(address.rank == comm().rank() ? vector[address.index] : 0);
  comm().sum_each(at_ends);
  for (const auto& [first, second] : std::span(ends_).subspan(vector.size()))
    vector.push_back(at_ends[first] - at_ends[second]);
}

GlobalIndex MoveSet::count(LocalIndex each) const {
  GlobalIndex moves = 0;
  for (LocalIndex candidate = 0; candidate < size(); ++candidate)
    moves += std::min(each, room(candidate));
  return comm().sum(moves);
}

std::string MoveSet::shortage(GlobalIndex moves) const {
  const GlobalIndex most = count();
  if (moves <= most) return {};
  return fmt::format(
      "k is {}, but only {} {} {} {} absent{}", moves, most, most == 1 ? "edge" : "edges",
      has_links_ ? "with a follower" : "between grounded nodes and followers",
      most == 1 ? "is" : "are",
      is_restricted_ ? " and allowed; lower k, or allow more candidates or more edges for each"
                     : "; lower k or ground more nodes");
}

parallel::Scored MoveSet::contestant(LocalIndex candidate, double score) const {
  const Address place{comm().rank(), candidate};
  if (candidate < graph_->graph().owned()) return {score, graph_->graph().keys()[candidate], place};
  return {score, ends_[candidate][0] * std::ssize(linked_) + ends_[candidate][1], place,
          /*tier=*/1};
}

Move MoveSet::move_of(const parallel::Scored& winner) const {
  const auto [rank, candidate] = winner.address;
  if (candidate == kNoIndex)
    fail(ErrorKind::no_convergence,
         "the scores are beyond floating point; use more moderate weights");
  if (winner.tier == 0) return {.node = winner.address, .weight = options_->edge_weight};
  return comm().broadcast(rank == comm().rank() ? move(candidate) : Move(), rank);
}

std::vector<std::array<graph::Key, 2>> MoveSet::edges_of(std::span<const Move> moves) const {
  struct Joined {
    Address node;
    LocalIndex source;  // A place among the grounded nodes.
  };
  const auto key_if_mine = [&](Address node) {
    return node.rank == comm().rank() && node.index != kNoIndex ? graph_->graph().keys()[node.index]
                                                                : 0;
  };
  std::vector<graph::Key> keys;
  std::vector<Joined> mine;
  for (const Move& move : moves) {
    keys.insert(keys.end(), {key_if_mine(move.node), key_if_mine(move.other)});
    if (move.is_link() || move.node.rank != comm().rank()) continue;
    for (const LocalIndex source : graph_->grounded_neighbours(move.node.index))
      mine.push_back({move.node, source});
  }
  comm().sum_each(keys);
  std::set<std::pair<Address, LocalIndex>> joined;
  for (const auto& [node, source] : comm().gather_everywhere(mine)) joined.emplace(node, source);
  std::set<std::pair<GlobalIndex, LocalIndex>> by_new_edges;
  for (LocalIndex source = 0; source < graph_->grounded().size(); ++source)
    by_new_edges.emplace(0, source);

  std::vector<std::array<graph::Key, 2>> edges;
  for (const Move& move : moves) {
    auto& [source, target] =
        edges.emplace_back(std::array{keys[2 * edges.size()], keys[2 * edges.size() + 1]});
    if (move.is_link()) continue;
    auto chosen = by_new_edges.extract(std::ranges::find_if(by_new_edges, [&](const auto& entry) {
      return !joined.contains({move.node, entry.second});
    }));
    target = std::exchange(source, graph_->grounded()[chosen.value().second].key);
    joined.emplace(move.node, chosen.value().second);
    ++chosen.value().first;
    by_new_edges.insert(std::move(chosen));
  }
  return edges;
}

Move MoveSet::move_between(const graph::Node& source, const graph::Node& target) const {
  if (graph_->is_grounded(target.key)) return {.node = {0, kNoIndex}};
  if (graph_->is_grounded(source.key))
    return {.node = target.address, .weight = options_->edge_weight};
  return {source.address, target.address, options_->edge_weight};
}

}  // namespace groundwire::design
