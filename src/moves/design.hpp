#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "moves/move.hpp"

namespace groundwire::moves {

/// What is known of a design after one of its moves.
struct Measurement {
  std::optional<double> value{};  ///< Of the objective, once it is solved.
  GlobalIndex iterations = 0;
  double seconds = 0;
};

struct Step : Measurement {
  Move move{};
};

/// A partial or finished result: all that a method needs to go on later.
struct Design {
  std::vector<Step> steps{};
  double value = 0;             ///< Only an estimate from above while steps are unsolved.
  GlobalIndex sweeps = 0;       ///< Not 0 once a search improves the design as a whole.
  double too_few = 0;           ///< A search has missed the target with moves of this cost.
  bool reaches_target = false;  ///< A search has confirmed that this design does.
  double epsilon = 0;           ///< The relative error of `value`, once that is final.

  /// The moves as unsolved steps.
  [[nodiscard]] static Design of(std::span<const Move> moves, double value, GlobalIndex sweeps) {
    Design design{.value = value, .sweeps = sweeps};
    for (const Move& move : moves) design.steps.push_back({{}, move});
    return design;
  }

  [[nodiscard]] GlobalIndex size() const { return std::ssize(steps); }
  [[nodiscard]] std::vector<Move> moves() const {
    std::vector<Move> moves(steps.size());
    std::ranges::transform(steps, moves.begin(), &Step::move);
    return moves;
  }
  [[nodiscard]] std::vector<Change> changes() const { return changes_of(moves()); }
  [[nodiscard]] double cost() const {
    // The longer type makes a sum of prices in cents come out in cents.
    long double sum = 0;
    for (const Step& step : steps) sum += step.move.cost;
    return static_cast<double>(sum);
  }
};

}  // namespace groundwire::moves
