#include "moves/knapsack.hpp"

#include <algorithm>
#include <limits>

namespace groundwire::moves {
namespace {

bool is_denser(const Item& left, const Item& right) {
  return left.value / left.size > right.value / right.size;
}

// A move's size is `each` plus `rate` times its cost. What a rank would not pack of its own
// candidates, all together do not pack either.
Packing pack_sized(const Selection& selection, double each, double rate, double capacity,
                   const Worth& worth) {
  std::vector<Item> heap;  // The least dense on top.
  long double filled = 0;
  for (LocalIndex candidate = 0; candidate < selection.candidates().size() && capacity > 0;
       ++candidate) {
    for (LocalIndex earlier = 0; earlier < selection.room(candidate); ++earlier) {
      const Item item{worth(candidate, earlier),
                      each + rate * selection.candidates().cost(candidate),
                      {selection.comm().rank(), candidate}};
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
  return pack(selection.comm().gather_everywhere(heap), capacity);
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
  return sums;
}

GlobalIndex count_affordable(const Candidates& candidates, double budget) {
  const Limits limits{.budget = budget};
  const Packing cheapest = pack_sized(Selection(candidates, limits), 0, 1, capacity_of(limits),
                                      [](LocalIndex, LocalIndex) { return 1.0; });
  return std::ranges::count(cheapest.items, 1.0, &Item::part);
}

}  // namespace groundwire::moves
