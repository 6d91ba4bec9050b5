#include "design/moves/knapsack.hpp"

#include <algorithm>
#include <limits>

namespace groundwire::design {
namespace {

bool is_denser(const Item& left, const Item& right) {
  return left.value / left.size > right.value / right.size;
}

// A move's size is `each` plus `rate` times its cost. What a rank would not pack of its own
// candidates, all together do not pack either.
Packing pack_sized(const MoveSet& moves, double each, double rate, double capacity,
                   const Worth& worth) {
  std::vector<Item> heap;  // The least dense on top.
  long double filled = 0;
  for (LocalIndex candidate = 0; candidate < moves.size() && capacity > 0; ++candidate) {
    for (LocalIndex earlier = 0; earlier < moves.room(candidate); ++earlier) {
      const Item item{worth(candidate, earlier),
                      each + rate * moves.candidates().cost(candidate),
                      {moves.comm().rank(), candidate}};
      if (item.value <= 0 || (filled >= capacity && !is_denser(item, heap.front()))) break;
      filled += heap.emplace_back(item).size;
      std::ranges::push_heap(heap, is_denser);
      while (filled - heap.front().size >= capacity) {
        filled -= heap.front().size;
        std::ranges::pop_heap(heap, is_denser);
        heap.pop_back();
      }
    }
  }
  return pack(moves.comm().gather_everywhere(heap), capacity);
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

}  // namespace

Packing pack(std::vector<Item> items, double capacity) {
  std::ranges::sort(items, is_denser);
  Packing packing;
  for (Item& item : items) {
    if (capacity <= 0) break;
    item.part = std::min(1.0, capacity / item.size);
    packing.value += item.part * item.value;
    packing.items.push_back(item);
    capacity -= item.size;
  }
  return packing;
}

Packing pack_count(const MoveSet& moves, GlobalIndex count, const Worth& worth) {
  return pack_sized(moves, 1, 0, static_cast<double>(count), worth);
}

// A choice that meets both limits meets any mixture of the two.
Packing pack(const MoveSet& moves, const Worth& worth) {
  const Limits& limits = moves.limits();
  if (!limits.money || limits.moves == 0) return pack_count(moves, limits.moves, worth);
  const auto count = static_cast<double>(limits.moves);
  const double funds = capacity_of(limits);
  Packing least = pack_sized(moves, 0, 1, funds, worth);
  if (count_of(least) <= count) return least;
  for (const double part : {0.2, 0.4, 0.6, 0.8, 1.0}) {
    Packing mixed = pack_sized(moves, part / count, (1 - part) / funds, 1, worth);
    if (mixed.value < least.value) least = std::move(mixed);
  }
  return least;
}

GlobalIndex count_affordable(const MoveSet& moves, double money) {
  const Limits limits{.money = money};
  const Packing cheapest = pack_sized(moves.within(limits), 0, 1, capacity_of(limits),
                                      [](LocalIndex, LocalIndex) { return 1.0; });
  return std::ranges::count(cheapest.items, 1.0, &Item::part);
}

}  // namespace groundwire::design
