// The most that values can add up to within limits, if a part of a move may be taken (Dantzig).
#pragma once

#include <functional>
#include <vector>

#include "moves/selection.hpp"

namespace groundwire::moves {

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

/// Collective. No choice within the selection's limits is worth more. The parts of a group's
/// members add up to 1 at most.
Packing pack(const Selection& selection, const Worth& worth);
/// Collective. Entry j is no less than the worth of any j moves within the selection's limits,
/// and within entry j of their `budgets_of_bounds`.
Values largest_sums(const Selection& selection, const Worth& worth);

/// Collective. The most moves that the budget buys.
GlobalIndex count_affordable(const Candidates& candidates, double budget);

}  // namespace groundwire::moves
