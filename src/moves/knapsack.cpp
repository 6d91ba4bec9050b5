// Of a group only one move may be taken, or parts of several that add up to one. Then only the
// members on the upper convex hull of value against size matter. The step from each to the next
// larger is packed like an item of its own, and as those steps get ever less dense, they are taken
// in order (Sinha and Zoltners, 1979).
#include "moves/knapsack.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <tuple>

#include "graph/hash.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::moves {
namespace {

bool is_denser(const Item& left, const Item& right) {
  return left.value / left.size > right.value / right.size;
}

// What a move adds to the value and the size of another that it replaces, or of none.
struct Upgrade : Item {
  Item replaced{.candidate = {0, kNoIndex}};
};

// Sorts the items, and drops those that do not fit. Returns the value of the others.
template <class Packed>
double fill(std::vector<Packed>& items, double capacity) {
  std::ranges::sort(items, is_denser);
  double value = 0;
  auto item = items.begin();
  for (; item != items.end() && capacity > 0; ++item) {
    item->part = std::min(1.0, capacity / item->size);
    value += item->part * item->value;
    capacity -= item->size;
  }
  items.erase(item, items.end());
  return value;
}

// The densest upgrades that fill a capacity. What a rank would not pack of its own, all together
// do not pack either.
class Shortlist {
 public:
  explicit Shortlist(double capacity) : capacity_(capacity) {}

  // False if it would not be packed.
  bool offer(const Item& item, const Item& replaced = Upgrade().replaced) {
    if (item.value <= 0 || (filled_ >= capacity_ && !is_denser(item, heap_.front()))) return false;
    filled_ += heap_.emplace_back(Upgrade{item, replaced}).size;
    std::ranges::push_heap(heap_, is_denser);
    while (filled_ - heap_.front().size >= capacity_) {
      filled_ -= heap_.front().size;
      std::ranges::pop_heap(heap_, is_denser);
      heap_.pop_back();
    }
    return true;
  }

  [[nodiscard]] const std::vector<Upgrade>& upgrades() const { return heap_; }

 private:
  double capacity_;
  long double filled_ = 0;
  std::vector<Upgrade> heap_;  // The least dense on top.
};

struct Member : Item {
  Group group = kNoGroup;
};

// `members` are those of one group, the smallest first.
void offer_hull(std::span<const Member> members, Shortlist& shortlist) {
  const auto step = [](const Item& from, const Item& to) {
    return Item{to.value - from.value, to.size - from.size, to.candidate};
  };
  std::vector<Item> hull = {Upgrade().replaced};
  for (const Item& member : members) {
    if (member.value <= hull.back().value) continue;
    while (hull.size() > 1 &&
           !is_denser(step(hull[hull.size() - 2], hull.back()), step(hull.back(), member)))
      hull.pop_back();
    hull.push_back(member);
  }
  for (std::size_t corner = 1; corner < hull.size(); ++corner)
    shortlist.offer(step(hull[corner - 1], hull[corner]), hull[corner - 1]);
}

// Collective. The members of a group may lie on several ranks, and meet on one.
void offer_groups(const parallel::Comm& comm, std::vector<Member> members, Shortlist& shortlist) {
  members = parallel::exchange<Member>(comm, [&](const auto& send) {
    for (const Member& member : members)
      send(static_cast<int>(graph::bucket(member.group, comm.size())), member);
  });
  std::ranges::sort(members, {}, [](const Member& member) {
    return std::tuple(member.group, member.size, -member.value);
  });
  for (auto first = members.begin(); first != members.end();) {
    const auto last =
        std::ranges::upper_bound(first, members.end(), first->group, {}, &Member::group);
    offer_hull({first, last}, shortlist);
    first = last;
  }
}

// Collective. All that a capacity could hold. A move's size is `each` plus `rate` times its cost.
std::vector<Upgrade> list_upgrades(const Selection& selection, double each, double rate,
                                   double capacity, const Worth& worth) {
  if (capacity <= 0) return {};
  const Candidates& candidates = selection.candidates();
  Shortlist shortlist(capacity);
  std::vector<Member> members;
  for (LocalIndex candidate = 0; candidate < candidates.size(); ++candidate) {
    for (LocalIndex earlier = 0; earlier < selection.room(candidate); ++earlier) {
      const Item item{worth(candidate, earlier),
                      each + rate * candidates.cost(candidate),
                      {selection.comm().rank(), candidate}};
      if (const Group group = candidates.group(candidate); group != kNoGroup) {
        if (item.value > 0) members.push_back({item, group});
      } else if (!shortlist.offer(item)) {
        break;
      }
    }
  }
  if (candidates.has_groups()) offer_groups(selection.comm(), std::move(members), shortlist);
  return selection.comm().gather_everywhere(shortlist.upgrades());
}

Packing pack_sized(const Selection& selection, double each, double rate, double capacity,
                   const Worth& worth) {
  std::vector<Upgrade> upgrades = list_upgrades(selection, each, rate, capacity, worth);
  Packing packing{fill(upgrades, capacity)};
  std::map<Address, double> replaced_parts;
  for (const Upgrade& upgrade : upgrades) replaced_parts[upgrade.replaced.candidate] = upgrade.part;
  for (const Upgrade& upgrade : upgrades) {
    const auto replaced = replaced_parts.find(upgrade.candidate);
    const double part = upgrade.part - (replaced == replaced_parts.end() ? 0 : replaced->second);
    if (part <= 0) continue;
    packing.items.push_back({upgrade.value + upgrade.replaced.value,
                             upgrade.size + upgrade.replaced.size, upgrade.candidate, part});
  }
  return packing;
}

// The best `count` moves, whatever they cost together.
Packing pack_count(const Selection& selection, GlobalIndex count, const Worth& worth) {
  return pack_sized(selection, 1, 0, static_cast<double>(count), worth);
}

double count_of(const Packing& packing) {
  double count = 0;
  for (const Item& item : packing.items) count += item.part;
  return count;
}

// Even no money buys what is free.
double capacity_of(const Limits& limits) {
  return std::max(limits.funds(), std::numeric_limits<double>::min());
}

// Lowers each sum to what its own budget buys.
void apply_budgets(const Selection& selection, const Worth& worth, Values& sums) {
  const Limits& limits = selection.limits();
  std::vector<Upgrade> upgrades = list_upgrades(selection, 0, 1, capacity_of(limits), worth);
  std::ranges::sort(upgrades, is_denser);
  auto next = upgrades.begin();
  double value = 0;
  double spent = 0;
  for (std::size_t count = 0; count < std::min(sums.size(), limits.budgets_of_bounds.size());
       ++count) {
    const double funds = capacity_of({.budget = limits.budgets_of_bounds[count]});
    for (; next != upgrades.end() && spent + next->size <= funds; ++next) {
      value += next->value;
      spent += next->size;
    }
    const double part = next == upgrades.end() ? 0 : next->value * ((funds - spent) / next->size);
    if (value + part < sums[count]) sums[count] = value + part;
  }
}

}  // namespace

Packing pack(std::vector<Item> items, double capacity) {
  const double value = fill(items, capacity);
  return {value, std::move(items)};
}

// A choice that meets both limits meets any mixture of the two.
Packing pack(const Selection& selection, const Worth& worth) {
  const Limits& limits = selection.limits();
  if (!limits.budget || limits.moves == 0) return pack_count(selection, limits.moves, worth);
  const auto count = static_cast<double>(limits.moves);
  const double funds = capacity_of(limits);
  Packing least = pack_sized(selection, 0, 1, funds, worth);
  if (count_of(least) <= count) return least;
  for (const double part : {0.2, 0.4, 0.6, 0.8, 1.0}) {
    Packing mixed = pack_sized(selection, part / count, (1 - part) / funds, 1, worth);
    if (mixed.value < least.value) least = std::move(mixed);
  }
  return least;
}

Values largest_sums(const Selection& selection, const Worth& worth) {
  const GlobalIndex most = selection.limits().moves;
  const Packing largest = pack_count(selection, most, worth);
  const double affordable =
      selection.limits().budget ? pack(selection, worth).value : largest.value;
  Values sums(most + 1);
  for (GlobalIndex count = 0; count < most; ++count) {
    const double next = count < std::ssize(largest.items) ? largest.items[count].value : 0;
    sums[count + 1] = std::min(affordable, sums[count] + next);
  }
  if (!selection.limits().budgets_of_bounds.empty()) apply_budgets(selection, worth, sums);
  return sums;
}

GlobalIndex count_affordable(const Candidates& candidates, double budget) {
  const Limits limits{.budget = budget};
  const Packing cheapest = pack_sized(Selection(candidates, limits), 0, 1, capacity_of(limits),
                                      [](LocalIndex, LocalIndex) { return 1.0; });
  return std::ranges::count(cheapest.items, 1.0, &Item::part);
}

}  // namespace groundwire::moves
