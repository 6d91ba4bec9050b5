// The least outlay with which a search reaches a target: of money, or of moves where they have no
// costs. A heuristic finds it by interpolation and bisection, and Optimum goes down from there.
#include <algorithm>
#include <cmath>

#include "design/certify/certify.hpp"
#include "design/methods/methods.hpp"

namespace groundwire::design {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

struct Attempt {
  double outlay = 0;
  double lambda = 0;
};

// Where the line through two attempts meets the target.
double interpolate(const Attempt& first, const Attempt& second, double target) {
  const double part =
      (target - first.lambda) / std::max(second.lambda - first.lambda, 1e-9 * target);
  return first.outlay + part * (second.outlay - first.outlay);
}

double guess_between(const Attempt& missed, const Attempt& reached, double target, int round) {
  // Halving now and then bounds the rounds where λ is far from linear.
  return round % 3 == 2 ? (missed.outlay + reached.outlay) / 2
                        : interpolate(missed, reached, target);
}

// Runs searches, and keeps the closest on each side of the target.
struct Bisection {
  const Budget& budget;
  Attempt missed;
  Attempt reached{kNever};
  Design best{};

  void record(Design found, double outlay) {
    found.reaches_target = budget.limits().is_reached_by(found.lambda);
    if (found.reaches_target) {
      reached = {found.cost(), found.lambda};
    } else {
      missed = {outlay, found.lambda};
    }
    budget.observer().hear_of_miss(missed.outlay);
    budget.observer().hear(found);
    if (found.reaches_target || !best.reaches_target) best = std::move(found);
  }
};

Design search_fewest(const Method& method, System& system, const MoveSet& moves,
                     const Budget& budget, const Design& start) {
  constexpr double kMostGrowth = 8;
  const Limits& limits = budget.limits();
  const auto most = static_cast<double>(limits.moves);
  const Attempt none{0, system.initial().lambda};
  Bisection search{budget, {std::min(start.too_few, most - 1), none.lambda}};
  double count = std::min(most, std::max(search.missed.outlay + 1, start.cost()));
  for (int round = 0;; ++round) {
    const bool goes_on = round == 0 && (start.sweeps == 0 || start.cost() == count);
    search.record(goes_on && start.reaches_target
                      ? start
                      : method.search(system, moves, budget.for_moves(std::llround(count)),
                                      goes_on ? start : Design()),
                  count);
    const double least = search.missed.outlay + 1;
    const double highest = std::min(most, search.reached.outlay - 1);
    if (least > highest) return search.best;
    count = search.best.reaches_target
                ? guess_between(search.missed, search.reached, *limits.target, round)
                : std::clamp(interpolate(none, search.missed, *limits.target), 1.25 * least,
                             kMostGrowth * least);
    count = std::clamp(std::ceil(count), least, highest);
  }
}

Design search_least_money(const Method& method, System& system, const MoveSet& moves,
                          const Budget& budget, const Design& start) {
  // The search ends when a design that is cheaper by this part has missed.
  constexpr double kResolution = 5e-3;
  const Limits& limits = budget.limits();
  Bisection search{budget, {start.too_few, system.initial().lambda}};
  Design first = start.reaches_target ? start : extend(select_fast, system, moves, budget);
  if (!limits.is_reached_by(first.lambda))
    first = method.search(system, moves, budget.for_moves(limits.moves), {});
  if (!limits.is_reached_by(first.lambda)) return first;
  search.record(std::move(first), 0);
  for (int round = 0;; ++round) {
    const double step = kResolution * search.reached.outlay;
    if (search.missed.outlay >= search.reached.outlay - step) return search.best;
    const double money =
        std::min(search.reached.outlay - step,
                 std::max(search.missed.outlay + step,
                          guess_between(search.missed, search.reached, *limits.target, round)));
    search.record(method.search(system, moves, budget.for_money(money), {}), money);
  }
}

// Optimum's answer, for which it need not look below the target.
Design search_above(double target, System& system, const MoveSet& moves, const Budget& budget) {
  Limits limits = budget.limits();
  limits.target = target;
  return search_optimum(system, moves, {limits, budget.observer()}, {});
}

std::string refuse(const MoveSet& moves, const Budget& budget, const Tuning& tuning) {
  return refuse_optimum(moves, budget.limits(), tuning, /*is_one_of_many=*/false);
}

// For a target that Refine has missed.
Design search_whole_budget(System& system, const MoveSet& moves, const Budget& budget,
                           const Design& refined) {
  const Budget whole = budget.for_moves(budget.limits().moves);
  const double target = *budget.limits().target;
  const double bound = moves.has_any_edge()
                           ? kNever
                           : prove_ceiling(system, moves, whole.limits(), refined).upper_bound;
  const std::string finding =
      budget.limits().is_reached_by(bound)
          ? fmt::format("refine reaches only λ = {:.4e}", refined.lambda)
          : fmt::format(
                "the target {:g} is out of reach: no choice within the limits raises λ "
                "above {:.4e}",
                target, bound * (1 + 1e-4));
  if (const std::string refusal = refuse(moves, whole, system.tuning()); !refusal.empty())
    fail(ErrorKind::usage, "{}, and {}", finding, refusal);
  if (!budget.limits().is_reached_by(bound)) budget.observer().notice(finding);
  return search_optimum(system, moves, whole, {});
}

}  // namespace

Design search_cheapest(const Method& method, System& system, const MoveSet& moves,
                       const Budget& budget, const Design& start) {
  const double lambda = system.initial().lambda;
  if (budget.limits().moves == 0 || budget.limits().is_reached_by(lambda))
    return {.lambda = lambda};
  return (moves.candidates().has_costs() ? search_least_money : search_fewest)(
      method, system, moves, budget, start);
}

Design search_cheapest_exactly(System& system, const MoveSet& moves, const Budget& budget) {
  const Limits& limits = budget.limits();
  const bool has_costs = moves.candidates().has_costs();
  Design best = search_cheapest(method_named("refine"), system, moves, budget, {});
  if (!limits.is_reached_by(best.lambda)) best = search_whole_budget(system, moves, budget, best);
  if (!limits.is_reached_by(best.lambda)) return best;
  while (best.cost() > 0) {
    const Budget less =
        has_costs ? budget.for_money(best.cost() * (1 - 1e-9)) : budget.for_moves(best.size() - 1);
    if (const std::string refusal = refuse(moves, less, system.tuning()); !refusal.empty()) {
      fail(ErrorKind::usage, "refine reaches the target with {} {:g}, and for less {}",
           has_costs ? "the cost" : "k =", best.cost(), refusal);
    }
    Design found = search_above(*limits.target, system, moves, less);
    if (!limits.is_reached_by(found.lambda)) break;
    found.reaches_target = true;
    budget.observer().hear(best = std::move(found));
  }
  const Budget least = has_costs ? budget.for_money(best.cost()) : budget.for_moves(best.size());
  if (!refuse(moves, least, system.tuning()).empty()) return best;
  Design found = search_above(*limits.target, system, moves, least);
  return limits.is_reached_by(found.lambda) ? found : best;
}

}  // namespace groundwire::design
