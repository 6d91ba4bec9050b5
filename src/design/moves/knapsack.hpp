// The most that values can add up to within limits, if a part of a move may be taken (Dantzig).
#pragma once

#include <functional>
#include <vector>

#include "design/moves/move_set.hpp"

namespace groundwire::design {

struct Item {
  double value = 0;
  double size = 0;
  Address candidate{};
  double part = 1;
};

struct Packing {
  double value = 0;
  std::vector<Item> items{};  ///< The best for its size first.
};

/// Takes only the part of an item that still fits.
Packing pack(std::vector<Item> items, double capacity);

/// What a candidate is worth after it has been taken so many times. It must not rise with them.
using Worth = std::function<double(LocalIndex candidate, LocalIndex earlier)>;

/// Collective. The best `count` moves, whatever they cost together.
Packing pack_count(const MoveSet& moves, GlobalIndex count, const Worth& worth);
/// Collective. No choice within the set's limits is worth more.
Packing pack(const MoveSet& moves, const Worth& worth);

/// Collective. The most moves that the money buys.
GlobalIndex count_affordable(const MoveSet& moves, double money);

}  // namespace groundwire::design
