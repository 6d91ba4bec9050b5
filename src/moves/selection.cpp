#include "moves/selection.hpp"

#include <algorithm>

#include "graph/hash.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::moves {

Selection::Selection(const Candidates& candidates, const Limits& limits)
    : candidates_(&candidates),
      limits_(limits),
      is_priced_(candidates.has_costs() && (limits.budget || limits.target)),
      unused_(candidates.copies()) {
  if (const std::optional cap = candidates.rules().most_for_each_node;
      cap && candidates.has_lines())
    spare_.assign(candidates.known_ends(), std::min<GlobalIndex>(kNoIndex, *cap));
  count_money();
}

// From the moves themselves, so that swaps leave no rounding errors in the funds.
void Selection::count_money() {
  // What is free must still be told apart by its gain.
  constexpr double kLeastPart = 1e-3;
  funds_ = limits_.funds();
  least_price_ = kLeastPart * candidates_->mean_cost();
  if (limits_.budget) {
    for (const Move& move : taken_) funds_ -= move.cost;
    least_price_ = std::max(least_price_,
                            funds_ / static_cast<double>(std::max<GlobalIndex>(1, moves_left())));
  }
  usual_price_ = std::max(candidates_->mean_cost(), least_price_);
}

double Selection::price_of(const parallel::Scored& winner) const {
  const auto [rank, candidate] = winner.address;
  return is_priced_ ? comm().broadcast(rank == comm().rank() ? price(candidate) : 0, rank) : 1;
}

void Selection::use(const Move& move, int times) {
  if (move.group != kNoGroup) {
    for (const LocalIndex member : candidates_->members_of(move.group)) unused_[member] -= times;
  } else if (const LocalIndex candidate = candidates_->find(move); candidate != kNoIndex) {
    unused_[candidate] -= times;
  }
  for (const Address node : {move.node, move.other}) {
    if (const LocalIndex end = candidates_->end_at(node); end < spare_.size()) spare_[end] -= times;
  }
  count_money();
}

void Selection::take(const Move& move) { use(taken_.emplace_back(move), 1); }

void Selection::give_back(const Move& move) {
  const auto place = std::ranges::find(taken_, move);
  const Move gone = *place;
  taken_.erase(place);
  use(gone, -1);
}

GlobalIndex Selection::count(LocalIndex each) const {
  GlobalIndex moves = 0;
  for (LocalIndex candidate = 0; candidate < candidates_->size(); ++candidate) {
    if (candidates_->group(candidate) == kNoGroup) moves += std::min(each, room(candidate));
  }
  if (!candidates_->has_groups()) return comm().sum(moves);
  std::vector<Group> open = parallel::exchange<Group>(comm(), [&](const auto& send) {
    for (LocalIndex candidate = 0; candidate < candidates_->size(); ++candidate) {
      if (const Group group = candidates_->group(candidate);
          group != kNoGroup && room(candidate) > 0)
        send(static_cast<int>(graph::bucket(group, comm().size())), group);
    }
  });
  std::ranges::sort(open);
  return comm().sum<GlobalIndex>(moves + (std::unique(open.begin(), open.end()) - open.begin()));
}

GlobalIndex Selection::count_choices() const {
  GlobalIndex choices = 0;
  for (LocalIndex candidate = 0; candidate < candidates_->size(); ++candidate)
    choices += room(candidate) > 0 ? 1 : 0;
  return comm().sum(choices);
}

bool Selection::is_exhausted() const {
  LocalIndex candidate = candidates_->first();
  while (candidate < candidates_->size() && room(candidate) == 0) ++candidate;
  return comm().all(candidate == candidates_->size());
}

std::vector<Choice> Selection::gather_choices() const {
  struct Ranked : Choice {
    parallel::Scored rank;
  };
  std::vector<Ranked> all;
  for (LocalIndex candidate = 0; candidate < candidates_->size(); ++candidate) {
    if (room(candidate) > 0)
      all.push_back(
          {{candidates_->move(candidate), room(candidate)}, candidates_->contestant(candidate, 0)});
  }
  all = comm().gather_everywhere(all);
  std::ranges::sort(all, &parallel::Scored::beats, &Ranked::rank);
  return {all.begin(), all.end()};
}

std::vector<matrix::Update> Selection::best_links(const std::function<double(LocalIndex)>& score,
                                                  GlobalIndex most) const {
  struct Link : matrix::Update {
    parallel::Scored rank;
  };
  const auto keep_best = [&](auto& items, const auto& order, const auto& projection) {
    const auto kept = items.begin() + std::min(most, std::ssize(items));
    std::ranges::nth_element(items, kept, order, projection);
    items.erase(kept, items.end());
  };
  std::vector<std::pair<double, LocalIndex>> own;
  for (LocalIndex line = candidates_->first_line(); line < candidates_->size(); ++line) {
    if (unused_[line] == 0 || candidates_->ends(line)[1] == kNoIndex) continue;
    if (const double value = score(line); value >= 0) own.emplace_back(value, line);
  }
  keep_best(own, std::greater<>(), std::identity());
  std::vector<Link> links;
  links.reserve(own.size());
  for (const auto& [value, line] : own)
    links.push_back({candidates_->move(line), candidates_->contestant(line, value)});
  links = comm().gather_everywhere(links);
  keep_best(links, &parallel::Scored::beats, &Link::rank);
  return {links.begin(), links.end()};
}

}  // namespace groundwire::moves
