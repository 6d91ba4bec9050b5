// The least budget with which a search reaches a target, by interpolation and bisection.
#include <algorithm>
#include <cmath>

#include "design/methods/methods.hpp"

namespace groundwire::design {
namespace {

struct Attempt {
  GlobalIndex moves = 0;
  double lambda = 0;
};

// Where the line through two attempts meets the target.
double interpolate(const Attempt& first, const Attempt& second, double target) {
  const double part =
      (target - first.lambda) / std::max(second.lambda - first.lambda, 1e-9 * target);
  return std::ceil(static_cast<double>(first.moves) +
                   part * static_cast<double>(second.moves - first.moves));
}

GlobalIndex guess_next(const Attempt& none, const Attempt& missed, const Attempt& reached,
                       const Limits& limits, int round) {
  constexpr double kMostGrowth = 8;
  const auto least = static_cast<double>(missed.moves + 1);
  // Halving now and then bounds the rounds where λ is far from linear.
  double guess = round % 3 == 2 ? static_cast<double>(missed.moves + reached.moves) / 2
                                : interpolate(missed, reached, *limits.target);
  if (reached.moves > limits.moves)
    guess =
        std::clamp(interpolate(none, missed, *limits.target), 1.25 * least, kMostGrowth * least);
  return std::clamp(static_cast<GlobalIndex>(guess), missed.moves + 1, reached.moves - 1);
}

}  // namespace

Design search_fewest_moves(const Method& method, System& system, const MoveSet& moves,
                           const Budget& budget, const Design& start) {
  const Limits& limits = budget.limits();
  const Attempt none{0, system.initial().lambda};
  Design best{.lambda = none.lambda};
  if (limits.moves == 0 || limits.is_reached_by(none.lambda)) return best;
  Attempt missed{std::min(start.too_few, limits.moves - 1), none.lambda};
  Attempt reached{limits.moves + 1, 0};
  GlobalIndex count = std::min(limits.moves, std::max(missed.moves + 1, start.size()));
  for (int round = 0;; ++round) {
    const Budget trial = budget.for_moves(count);
    const std::string refusal =
        find_refusal(method, moves, trial.limits(), system.tuning(), /*is_one_of_many=*/false);
    if (!refusal.empty())
      fail(ErrorKind::usage, "k = {} misses the target, and for one more {}", missed.moves,
           refusal);
    const bool goes_on = round == 0 && (start.sweeps == 0 || start.size() == count);
    Design found = goes_on && start.reaches_target
                       ? start
                       : method.search(system, moves, trial, goes_on ? start : Design());
    found.reaches_target = limits.is_reached_by(found.lambda);
    (found.reaches_target ? reached : missed) = Attempt{count, found.lambda};
    budget.observer().hear_of_miss(missed.moves);
    budget.observer().hear(found);
    if (found.reaches_target || !best.reaches_target) best = std::move(found);
    if (reached.moves == missed.moves + 1) return best;

    // An exhaustive search costs so much more with each move that it must never overshoot.
    count =
        method.is_exhaustive ? missed.moves + 1 : guess_next(none, missed, reached, limits, round);
  }
}

}  // namespace groundwire::design
