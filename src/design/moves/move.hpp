#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "spectral/system.hpp"

namespace groundwire::design {

using spectral::add_scaled;
using spectral::dot;
using spectral::Eigenpair;
using spectral::System;
using spectral::Values;

/// A change of the system, with what it costs.
struct Move : spectral::Move {
  double cost = 1;
  std::optional<graph::Key> source{};  ///< The grounded end, if a list has named it.

  bool operator==(const Move&) const = default;
};

inline std::vector<spectral::Move> changes_of(std::span<const Move> moves) {
  return {moves.begin(), moves.end()};
}

struct Limits {
  GlobalIndex moves = 0;
  std::optional<double> target{};
  std::optional<GlobalIndex> sweeps{};
  std::optional<double> money{};  ///< If set, fewer moves will do.

  /// A target that is met exactly must not be missed by rounding.
  [[nodiscard]] bool is_reached_by(double lambda) const {
    return target && lambda >= *target * (1 - 1e-12);
  }
  /// Nor a budget that is spent exactly, as 0.3 is by 0.1 and 0.2.
  [[nodiscard]] double funds() const {
    return money.value_or(std::numeric_limits<double>::infinity()) * (1 + 1e-13);
  }
};

}  // namespace groundwire::design
