#pragma once

#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "graph/candidate_lists.hpp"
#include "matrix/change.hpp"

namespace groundwire::moves {

using graph::Group;
using graph::kNoGroup;
using linalg::Values;
using matrix::Change;

/// A new edge or a new leader: what it adds to the matrix, and what it costs.
struct Move : matrix::Update {
  double cost = 1;
  std::optional<graph::Key> source{};  ///< The grounded end, if a list has named it.
  Group group = kNoGroup;

  bool operator==(const Move&) const = default;
};

inline std::vector<Change> changes_of(std::span<const Move> moves) {
  std::vector<Change> changes;
  changes.reserve(moves.size() + 1);  // A move on trial often follows.
  for (const matrix::Update& move : moves) changes.push_back({move});
  return changes;
}

/// When a method stops. They are handed values, and compute none.
struct Limits {
  GlobalIndex moves = 0;
  std::optional<double> target{};
  std::optional<GlobalIndex> sweeps{};
  std::optional<double> budget{};  ///< If set, fewer moves will do.
  /// If not empty, entry j is the budget of the designs of j moves that an upper bound has to
  /// cover. So one proof serves a rising series of budgets, up to `budget`.
  Values budgets_of_bounds{};

  /// A target that is met exactly must not be missed by rounding.
  [[nodiscard]] bool is_reached_by(double value) const {
    return target && value >= *target * (1 - 1e-12);
  }
  /// Nor must a budget that is spent exactly, as 0.3 is by 0.1 and 0.2, seem exceeded.
  [[nodiscard]] double funds() const { return budget.value_or(linalg::kInfinity) * (1 + 1e-13); }

  /// The same without the target, and with so many moves.
  [[nodiscard]] Limits for_moves(GlobalIndex count) const { return {count, {}, sweeps, budget}; }
  /// The same without the target, and with that budget.
  [[nodiscard]] Limits for_budget(double money) const { return {moves, {}, sweeps, money}; }
  [[nodiscard]] Limits without_target() const { return for_moves(moves); }
};

}  // namespace groundwire::moves
