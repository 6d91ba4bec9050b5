// A run for each of 20 limits would take 10 to 20 times as long as one. So a method that goes step
// by step keeps as much of its whole design as fits, and Refine starts from the design of the point
// before and sweeps less. Each proof bounds all smaller limits too, so a few of them are enough.
#include "run/frontier.hpp"

#include <algorithm>
#include <cmath>

#include "search/thrift.hpp"

namespace groundwire::detail {
namespace {

using moves::Design;
using moves::Limits;
using search::Task;

// A point gets this part of the sweeps that the whole design has had.
constexpr double kPartOfSweeps = 0.3;
// Each further proof is for about this part of the limit of the one before.
constexpr double kPartBetweenProofs = 0.6;

bool is_solved_step_by_step(const Design& design) {
  return std::ranges::all_of(design.steps,
                             [](const moves::Step& step) { return step.value.has_value(); });
}

// The first moves, as far as they fit.
Design start_of(const Design& design, const Limits& limits) {
  Design start;
  double spent = 0;
  for (const moves::Step& step : design.steps) {
    spent += step.move.cost;
    if (start.size() == limits.moves || spent > limits.funds()) break;
    start.steps.push_back(step);
    start.value = step.value.value_or(0);
  }
  return start;
}

// Finds one design after another, for rising limits.
class PointFinder {
 public:
  PointFinder(const search::Method& method, const Task& task, const Design& whole)
      : method_(method), task_(task), whole_(whole), is_stepwise_(is_solved_step_by_step(whole)) {
    task.objective.assign({});
    initial_ = task.objective.final_bracket();
    best_.value = initial_.value;
    if (method.takes_sweeps && is_stepwise_) by_fast_ = extended({}, task.limits.without_target());
  }

  // `later` of so many points come after this one.
  Design find(const Limits& limits, std::size_t later, std::size_t points) {
    // On a large graph a search is dear whatever its sweeps. There every other one of the close
    // points at the top only goes on from the one before.
    constexpr std::size_t kLeastClosePoints = 10;
    const bool is_between = task_.objective.is_large() && points >= kLeastClosePoints &&
                            later % 2 == 1 && 2 * later < points;
    Design found = later == 0 ? whole_ : search_within(limits, is_between);
    if (best_.value > found.value * (1 + search::kLeastLead)) {
      found = is_stepwise_ ? extended(best_, limits) : best_;
      if (best_.value > found.value) found = best_;
    }
    if (found.value >= best_.value) best_ = found;
    return found;
  }

 private:
  [[nodiscard]] Task quiet_task(const Limits& limits) {
    observer_.emplace().hear_of_initial(initial_);
    return {task_.objective, task_.candidates, limits, *observer_, task_.seed};
  }

  Design extended(Design start, const Limits& limits) {
    start.sweeps = 0;
    return search::extend(method_.make_picker != nullptr ? *method_.make_picker : search::pick_fast,
                          quiet_task(limits), start);
  }

  Design search_within(Limits limits, bool is_between) {
    if (limits.moves == 0) return {.value = initial_.value};
    // Swaps have little to go by where the only move is what lifts the value from 0.
    const bool is_first_ground = limits.moves == 1 && initial_.value == 0;
    if (!is_stepwise_ || method_.is_exhaustive || is_first_ground)
      return search::run(method_, quiet_task(limits), {}).design;
    if (method_.make_picker != nullptr) return extended(start_of(whole_, limits), limits);
    // Like a run of its own, this is never worse than Fast. Nor is it worse than the first moves of
    // the whole design, whose values stand beside it in the result.
    Design start = extended(best_, limits);
    for (const Design& first : {start_of(by_fast_, limits), start_of(whole_, limits)}) {
      if (first.value > start.value) start = extended(first, limits);
    }
    if (is_between) return start;
    limits.sweeps = std::llround(
        std::ceil(kPartOfSweeps * static_cast<double>(limits.sweeps.value_or(whole_.sweeps))));
    const Task task = quiet_task(limits);
    return search::without_idle_moves(task, search::refine_design(task, std::move(start)));
  }

  const search::Method& method_;
  const Task& task_;
  const Design& whole_;
  bool is_stepwise_;  // Thousands of moves are chosen at once, and their steps are not solved.
  objective::Bracket initial_;
  std::optional<search::Observer> observer_;
  Design by_fast_;
  Design best_;
};

}  // namespace

Frontier::Frontier(Options run, std::int64_t count,
                   const std::function<Limits(const Options&)>& limits_of) {
  const std::optional<double> budget = run.budget;
  const std::int64_t k = run.k.value_or(0);
  if (!budget) count = std::min(count, k);
  for (std::int64_t step = 1; step <= count; ++step) {
    if (budget) {
      run.budget = step == count ? *budget
                                 : *budget * static_cast<double>(step) / static_cast<double>(count);
    } else {
      run.k = k * step / count;
    }
    points_.push_back(
        {run.budget.value_or(static_cast<double>(run.k.value_or(0))), limits_of(run)});
  }
}

std::string Frontier::drop_refused(const search::Method& method, const Task& task,
                                   bool is_one_of_many) {
  std::string first;
  std::erase_if(points_,
                [&, last = points_.empty() ? 0 : points_.back().limit](const Point& point) {
                  if (point.limit == last || point.limits.moves == 0) return false;
                  const std::string refusal =
                      search::find_refusal(method, task.within(point.limits), is_one_of_many);
                  if (first.empty() && !refusal.empty())
                    first = fmt::format("at the frontier's limit {:g}, {}", point.limit, refusal);
                  return !refusal.empty();
                });
  return first;
}

void Frontier::search(const search::Method& method, const Task& task, const Design& whole,
                      Monitor& monitor) {
  std::size_t done = 0;
  const auto poll = [&](std::string_view /*inner*/) {
    monitor.poll(fmt::format("finding point {} of {} of the frontier", done + 1, points_.size()));
  };
  const auto polled = task.objective.polling(poll);
  try {
    std::optional<PointFinder> finder;
    for (; done < points_.size() && !monitor.has_stopped(); ++done) {
      poll({});
      if (!finder) finder.emplace(method, task, whole);
      points_[done].design =
          finder->find(points_[done].limits, points_.size() - done - 1, points_.size());
      if (monitor.has_stopped()) break;
    }
  } catch (const search::Observer::Stop&) {  // The points so far stand.
  }
  points_.resize(done);
  // What still falls does so within the error of two values, which both err upwards.
  for (std::size_t place = done; place > 1; --place) {
    double& earlier = points_[place - 2].design.value;
    earlier = std::min(earlier, points_[place - 1].design.value);
  }
}

Limits Frontier::covering_lower_points(Limits limits) const {
  if (!limits.budget || points_.empty()) return limits;
  limits.budgets_of_bounds.assign(limits.moves + 1, *limits.budget);
  GlobalIndex first = 0;
  for (const Point& point : points_) {
    if (point.limits.moves >= limits.moves) break;
    // Points that allow equally many moves share the largest of their budgets.
    for (GlobalIndex count = std::min(first, point.limits.moves); count <= point.limits.moves;
         ++count)
      limits.budgets_of_bounds[count] = point.limit;
    first = point.limits.moves + 1;
  }
  return limits;
}

void Frontier::prove(const Task& task, const search::UpperBound& of_whole, Monitor& monitor) {
  const auto polled = task.objective.polling(
      [&](std::string_view /*inner*/) { monitor.poll("proving the bounds of the frontier"); });
  const auto apply = [&](const search::UpperBound& proven, std::size_t covered) {
    for (Point& point : std::span(points_).first(covered))
      point.bound = std::min(point.bound, proven.by_moves.at(point.limits.moves));
  };
  apply(of_whole, points_.size());
  const auto next = [](std::size_t count) {
    return static_cast<std::size_t>(kPartBetweenProofs * static_cast<double>(count));
  };
  for (std::size_t count = next(points_.size()); count > 0 && !monitor.has_stopped();
       count = next(count)) {
    const Point& point = points_[count - 1];
    // A looser bound is no error.
    objective::converges([&] {
      apply(
          search::prove_upper_bound(task.within(covering_lower_points(point.limits)), point.design),
          count);
    });
  }
  for (std::size_t place = points_.size(); place > 1; --place)
    points_[place - 2].bound = std::min(points_[place - 2].bound, points_[place - 1].bound);
}

}  // namespace groundwire::detail
