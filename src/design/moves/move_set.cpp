#include "design/moves/move_set.hpp"

#include <algorithm>
#include <set>

#include "graph/hash.hpp"

namespace groundwire::design {

MoveSet::MoveSet(const graph::GroundedGraph& graph, const Options& options, graph::Offer offer,
                 const Tuning& tuning, Question question)
    : candidates_(std::make_shared<Candidates>(graph, options, std::move(offer), tuning, question)),
      options_(&options),
      question_(question),
      has_lines_(candidates_->has_lines()),
      unused_(candidates_->copies()) {
  if (has_lines_ && options.max_per_node)
    spare_.assign(candidates_->known_ends(), std::min<GlobalIndex>(kNoIndex, cap()));
  settle();
}

MoveSet MoveSet::within(const Limits& limits) const {
  MoveSet moves = *this;
  moves.limits_ = limits;
  moves.settle();
  return moves;
}

MoveSet MoveSet::without_lines() const {
  MoveSet moves = *this;
  moves.has_lines_ = false;
  moves.unused_.resize(candidates_->first_line());
  return moves;
}

// From the moves themselves, so that swaps leave no rounding errors in the funds.
void MoveSet::settle() {
  // What is free must still be told apart by its gain.
  constexpr double kLeastPart = 1e-3;
  funds_ = limits_.funds();
  if (limits_.money) {
    for (const Move& move : taken_) funds_ -= move.cost;
  }
  const GlobalIndex left = std::max<GlobalIndex>(1, limits_.moves - std::ssize(taken_));
  least_price_ = std::max(kLeastPart * candidates_->mean_cost(),
                          limits_.money ? funds_ / static_cast<double>(left) : 0);
  usual_price_ = std::max(candidates_->mean_cost(), least_price_);
}

void MoveSet::use(const Move& move, int times) {
  if (const LocalIndex candidate = candidates_->find(move); candidate != kNoIndex)
    unused_[candidate] -= times;
  for (const Address node : {move.node, move.other}) {
    if (const LocalIndex end = candidates_->end_at(node); end < spare_.size()) spare_[end] -= times;
  }
  settle();
}

Move MoveSet::take(const Move& move) {
  use(taken_.emplace_back(move), 1);
  return taken_.back();
}

void MoveSet::give_back(const Move& move) {
  taken_.erase(std::ranges::find(taken_, move));
  use(move, -1);
}

void MoveSet::project(Values& vector) const {
  if (!has_lines_) return;
  const Values at_ends = candidates_->at_ends(vector);
  vector.resize(size());
  for (LocalIndex line = candidates_->first_line(); line < size(); ++line) {
    const auto [end, far_end] = candidates_->ends(line);
    vector[line] = at_ends[end] - (far_end == kNoIndex ? 0 : at_ends[far_end]);
  }
}

GlobalIndex MoveSet::count(LocalIndex each) const {
  GlobalIndex moves = 0;
  for (LocalIndex candidate = 0; candidate < size(); ++candidate)
    moves += std::min(each, room(candidate));
  return comm().sum(moves);
}

std::string MoveSet::shortage(const Limits& limits) const {
  const GlobalIndex wanted = limits.moves;
  if (grounds() && wanted >= graph().followers()) {
    return fmt::format(
        "k is {}, which leaves no follower among the {} nodes that could lead; lower k", wanted,
        graph().followers());
  }
  const GlobalIndex most = count();
  if (wanted <= most || limits.money) return {};
  if (are_leaders() || is_listed()) {
    return fmt::format("k is {}, but there {} only {} {}{}; lower k or list more", wanted,
                       most == 1 ? "is" : "are", most, is_listed() ? "candidate edge" : "candidate",
                       most == 1 ? "" : "s");
  }
  return fmt::format("k is {}, but only {} {} {} {} absent{}", wanted, most,
                     most == 1 ? "edge" : "edges",
                     has_lines_ ? "with a follower" : "between grounded nodes and followers",
                     most == 1 ? "is" : "are",
                     options_->candidates || options_->max_per_node
                         ? " and allowed; lower k, or allow more candidates or more edges for each"
                         : "; lower k or ground more nodes");
}

bool MoveSet::is_exhausted() const {
  LocalIndex candidate = first_candidate();
  while (candidate < size() && room(candidate) == 0) ++candidate;
  return comm().all(candidate == size());
}

// Not 0 for the candidates that have room and join a floating component to ground.
Values MoveSet::joining(System& system) const {
  Values across = system.eigenpair().vector;
  project(across);
  for (LocalIndex candidate = 0; candidate < size(); ++candidate) {
    if (room(candidate) == 0) across[candidate] = 0;
  }
  return across;
}

bool MoveSet::is_exhausted(System& system) const {
  if (system.floating() == 0) return is_exhausted();
  return comm().all(std::ranges::all_of(joining(system), std::logical_not<>()));
}

// The cheapest first is Prim's method: if any choice can pay for joining all, this one can.
Move MoveSet::best_joining(System& system, const std::function<double(LocalIndex)>& merit) const {
  const Values across = joining(system);
  const bool must_save = is_priced() && limits_.money && system.floating() > 1;
  return highest([&](LocalIndex candidate) {
    if (across[candidate] == 0) return -std::numeric_limits<double>::infinity();
    return must_save ? -candidates_->cost(candidate) : merit(candidate);
  });
}

void MoveSet::foresee(System& system, const Move& move,
                      const std::function<double(LocalIndex)>& score) const {
  if (system.foresees(move)) return;
  struct Link {
    parallel::Scored rank;
    spectral::Move move;
  };
  const auto keep_best = [&](auto& items, const auto& order, const auto& projection) {
    const auto kept = items.begin() + std::min(system.tuning().planned_links, std::ssize(items));
    std::ranges::nth_element(items, kept, order, projection);
    items.erase(kept, items.end());
  };
  std::vector<std::pair<double, LocalIndex>> own;
  for (LocalIndex line = candidates_->first_line(); line < size(); ++line) {
    if (unused_[line] == 0 || candidates_->ends(line)[1] == kNoIndex) continue;
    if (const double value = score(line); value >= 0) own.emplace_back(value, line);
  }
  keep_best(own, std::greater<>(), std::identity());
  std::vector<Link> links;
  links.reserve(own.size());
  for (const auto& [value, line] : own)
    links.push_back({contestant(line, value), candidates_->move(line)});
  links = comm().gather_everywhere(links);
  keep_best(links, &parallel::Scored::beats, &Link::rank);
  std::vector<spectral::Move> planned(links.size());
  std::ranges::transform(links, planned.begin(), &Link::move);
  system.plan(std::move(planned));
}

parallel::Scored MoveSet::contestant(LocalIndex candidate, double score) const {
  const Address place{comm().rank(), candidate};
  if (candidate < candidates_->first_line())
    return {score, graph().graph().keys()[candidate], place};
  const auto [source, target] = candidates_->keys(candidate);
  const bool are_small =
      std::in_range<std::int32_t>(source) && std::in_range<std::uint32_t>(target);
  return {score,
          are_small ? source * (graph::Key{1} << 32U) + target
                    : static_cast<graph::Key>(graph::mix(source, target) / 2),
          place, /*tier=*/1};
}

Move MoveSet::move_of(const parallel::Scored& winner) const {
  const auto [rank, candidate] = winner.address;
  if (candidate == kNoIndex)
    fail(ErrorKind::no_convergence,
         "the scores are beyond floating point; use more moderate weights");
  if (winner.tier == 0 && !candidates_->has_costs())
    return {{.node = winner.address, .weight = candidates_->node_weight()}};
  return comm().broadcast(rank == comm().rank() ? candidates_->move(candidate) : Move(), rank);
}

std::vector<std::array<graph::Key, 2>> MoveSet::edges_of(std::span<const Move> moves) const {
  struct Joined {
    Address node;
    LocalIndex source;  // A place among the grounded nodes.
  };
  const auto key_if_mine = [&](Address node) {
    return node.rank == comm().rank() && node.index != kNoIndex ? graph().graph().keys()[node.index]
                                                                : 0;
  };
  const auto is_open = [&](const Move& move) {
    return !move.is_link() && !move.source && !are_leaders();
  };
  std::vector<graph::Key> keys;
  std::vector<Joined> mine;
  for (const Move& move : moves) {
    keys.insert(keys.end(), {key_if_mine(move.node), key_if_mine(move.other)});
    if (!is_open(move) || move.node.rank != comm().rank()) continue;
    for (const LocalIndex source : graph().grounded_neighbours(move.node.index))
      mine.push_back({move.node, source});
  }
  comm().sum_each(keys);
  std::set<std::pair<Address, LocalIndex>> joined;
  for (const auto& [node, source] : comm().gather_everywhere(mine)) joined.emplace(node, source);
  std::set<std::pair<GlobalIndex, LocalIndex>> by_new_edges;
  for (LocalIndex source = 0; source < graph().grounded().size(); ++source)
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
    source = graph().grounded()[chosen.value().second].key;
    joined.emplace(move.node, chosen.value().second);
    ++chosen.value().first;
    by_new_edges.insert(std::move(chosen));
  }
  return edges;
}

Move MoveSet::move_between(const graph::Node& source, const graph::Node& target) const {
  if (graph().is_grounded(target.key)) return {{.node = {0, kNoIndex}}};
  if (!graph().is_grounded(source.key) && source.key != target.key)
    return {{source.address, target.address, candidates_->node_weight()}};
  return {{.node = target.address, .weight = candidates_->node_weight()},
          1,
          is_listed() ? std::optional(source.key) : std::nullopt};
}

}  // namespace groundwire::design
