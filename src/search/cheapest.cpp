// The least outlay with which a search reaches a target: of money, or of moves where they have no
// costs. A heuristic finds it by interpolation and bisection, and Optimum goes down from there.
#include <algorithm>
#include <cmath>

#include "groundwire/detail/measure.hpp"
#include "search/bounds.hpp"
#include "search/methods.hpp"

namespace groundwire::search {
namespace {

struct Attempt {
  double outlay = 0;
  double value = 0;
};

// Where the line through two attempts meets the target.
double interpolate(const Attempt& first, const Attempt& second, double target) {
  const double part = (target - first.value) / std::max(second.value - first.value, 1e-9 * target);
  return first.outlay + part * (second.outlay - first.outlay);
}

// Keeps the closest search on each side of the target.
struct Bisection {
  const Task& task;
  Attempt missed;
  Attempt reached{linalg::kInfinity};
  Design best{};

  void record(Design found, double outlay) {
    found.reaches_target = task.limits.is_reached_by(found.value);
    if (found.reaches_target) {
      reached = {found.cost(), found.value};
    } else {
      missed = {outlay, found.value};
    }
    task.observer.hear_of_miss(missed.outlay);
    task.observer.hear(found);
    if (found.reaches_target || !best.reaches_target) best = std::move(found);
  }

  // Halving now and then bounds the rounds where the value is far from linear.
  [[nodiscard]] double guess(int round) const {
    return round % 3 == 2 ? (missed.outlay + reached.outlay) / 2
                          : interpolate(missed, reached, *task.limits.target);
  }
};

Design search_fewest(Search& search, const Task& task, const Design& start) {
  constexpr double kMostGrowth = 8;
  const Limits& limits = task.limits;
  const auto most = static_cast<double>(limits.moves);
  const Attempt none{0, task.initial_value()};
  Bisection closest{task, {std::min(start.too_few, most - 1), none.value}};
  double count = std::min(most, std::max(closest.missed.outlay + 1, start.cost()));
  for (int round = 0;; ++round) {
    const bool goes_on = round == 0 && (start.sweeps == 0 || start.cost() == count);
    closest.record(goes_on && start.reaches_target
                       ? start
                       : search(task.within(limits.for_moves(std::llround(count))),
                                goes_on ? start : Design()),
                   count);
    const double least = closest.missed.outlay + 1;
    const double highest = std::min(most, closest.reached.outlay - 1);
    if (least > highest) return closest.best;
    count = closest.best.reaches_target
                ? closest.guess(round)
                : std::clamp(interpolate(none, closest.missed, *limits.target), 1.25 * least,
                             kMostGrowth * least);
    count = std::clamp(std::ceil(count), least, highest);
  }
}

Design search_least_money(Search& search, const Task& task, const Design& start) {
  // The search ends when a design that is cheaper by this part has missed.
  constexpr double kResolution = 5e-3;
  const Limits& limits = task.limits;
  Bisection closest{task, {start.too_few, task.initial_value()}};
  Design first = start.reaches_target ? start : extend(pick_fast, task);
  if (!limits.is_reached_by(first.value)) first = search(task.within(limits.without_target()), {});
  if (!limits.is_reached_by(first.value)) return first;
  closest.record(std::move(first), 0);
  for (int round = 0;; ++round) {
    const double step = kResolution * closest.reached.outlay;
    if (closest.missed.outlay >= closest.reached.outlay - step) return closest.best;
    const double money = std::min(closest.reached.outlay - step,
                                  std::max(closest.missed.outlay + step, closest.guess(round)));
    closest.record(search(task.within(limits.for_budget(money)), {}), money);
  }
}

// Optimum's answer within other limits, for which it need not look below the task's target.
Design search_above_target(const Task& task, Limits limits) {
  limits.target = task.limits.target;
  return search_optimum(task.within(limits), {});
}

// For a target that Refine has missed.
Design search_whole_budget(const Task& task, const Design& refined) {
  const Task whole = task.within(task.limits.without_target());
  const double bound = task.candidates.are(Question::any_edges)
                           ? linalg::kInfinity
                           : prove_upper_bound(whole, refined).value;
  const detail::Measure& measure = task.observer.measure();
  const std::string finding =
      task.limits.is_reached_by(bound)
          ? fmt::format("refine reaches only {} = {:.4e}", measure.symbol,
                        measure.value(refined.value))
          : fmt::format(
                "the target {:g} is out of reach: no choice within the limits {} {} {} {:.4e}",
                measure.value(*task.limits.target), measure.pick("raises", "lowers"), measure.noun,
                measure.pick("above", "below"), measure.value(bound * (1 + 1e-4)));
  if (const std::string refusal = refuse_optimum(whole, /*is_one_of_many=*/false); !refusal.empty())
    fail(ErrorKind::usage, "{}, and {}", finding, refusal);
  if (!task.limits.is_reached_by(bound)) task.observer.notice(finding);
  return search_optimum(whole, {});
}

}  // namespace

Design search_cheapest(Search& search, const Task& task, const Design& start) {
  const double value = task.initial_value();
  if (task.limits.moves == 0 || task.limits.is_reached_by(value)) return {.value = value};
  return (task.candidates.has_costs() ? search_least_money : search_fewest)(search, task, start);
}

Design search_cheapest_exactly(const Task& task) {
  const Limits& limits = task.limits;
  const bool has_costs = task.candidates.has_costs();
  const auto refuse = [&](const Limits& other) {
    return refuse_optimum(task.within(other), /*is_one_of_many=*/false);
  };
  Design best = search_cheapest(search_refine, task, {});
  if (!limits.is_reached_by(best.value)) best = search_whole_budget(task, best);
  if (!limits.is_reached_by(best.value)) return best;
  while (best.cost() > 0) {
    const Limits less =
        has_costs ? limits.for_budget(best.cost() * (1 - 1e-9)) : limits.for_moves(best.size() - 1);
    if (const std::string refusal = refuse(less); !refusal.empty()) {
      fail(ErrorKind::usage, "refine reaches the target with {} {:g}, and for less {}",
           has_costs ? "the cost" : "k =", best.cost(), refusal);
    }
    Design found = search_above_target(task, less);
    if (!limits.is_reached_by(found.value)) break;
    found.reaches_target = true;
    task.observer.hear(best = std::move(found));
  }
  const Limits least = has_costs ? limits.for_budget(best.cost()) : limits.for_moves(best.size());
  if (!refuse(least).empty()) return best;
  Design found = search_above_target(task, least);
  return limits.is_reached_by(found.value) ? found : best;
}

}  // namespace groundwire::search
