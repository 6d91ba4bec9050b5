#pragma once

#include <functional>
#include <utility>

#include "moves/move.hpp"

namespace groundwire::moves {

/// For each number of moves, the least value that no design is proven to exceed.
class UpperBounds {
 public:
  /// `hear` gets each new bound for the most moves.
  UpperBounds(GlobalIndex most_moves, std::function<void(double)> hear)
      : bounds_(most_moves + 1, linalg::kInfinity), hear_(std::move(hear)) {}

  /// Infinite while nothing is proven.
  [[nodiscard]] double at(GlobalIndex moves) const { return bounds_[moves]; }

  void record(GlobalIndex moves, double bound) {
    if (const bool is_better = bound >= 0 && bound < bounds_[moves]; !is_better) return;
    bounds_[moves] = bound;
    if (hear_ && moves + 1 == std::ssize(bounds_)) hear_(bound);
  }

 private:
  Values bounds_;
  std::function<void(double)> hear_;
};

}  // namespace groundwire::moves
