#pragma once

#include <span>
#include <vector>

#include "parallel/index.hpp"

namespace groundwire::objective {

struct CoverSet {
  std::vector<LocalIndex> items;
  double cost = 1;
};

/// Marks sets that together have every item that any of them has. They are the cheapest such,
/// unless the search for those is too long; then they are the cheapest that it has found.
std::vector<bool> find_cheap_cover(std::span<const CoverSet> sets, LocalIndex items);

}  // namespace groundwire::objective
