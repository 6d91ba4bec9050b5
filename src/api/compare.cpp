#include "groundwire/compare.hpp"

#include <algorithm>
#include <cmath>

#include "api/call.hpp"
#include "run/problem.hpp"

namespace groundwire {
namespace {

using detail::options_for;

constexpr std::int64_t kPointsOfThinCurve = 5;

Grounding grounding_for(Grounding grounding, std::int64_t trial) {
  grounding.seed += trial - 1;
  return grounding;
}

// Takes out the methods that refuse the problem; if the caller named them, that is an error.
void drop_refusers(detail::Problem& problem, const Options& options, bool are_named,
                   const std::string& place, std::vector<std::string>& methods,
                   Comparison& comparison) {
  std::erase_if(methods, [&](const std::string& name) {
    const std::string refusal = problem.find_refusal(options_for(options, name), !are_named);
    if (refusal.empty()) return false;
    if (are_named) throw Error(ErrorKind::usage, place + refusal);
    comparison.left_out.push_back({name, place + refusal});
    return true;
  });
  if (!methods.empty()) return;
  throw Error(ErrorKind::usage,
              std::ranges::find(comparison.left_out, "fast", &Comparison::LeftOut::method)->reason);
}

std::vector<Comparison::Point> points_of(const Result& result) {
  std::vector<Comparison::Point> points;
  std::optional<double> spent = result.cost ? std::optional(0.0) : std::nullopt;
  const auto add = [&](const auto& step) {
    if (spent) *spent += step.cost.value_or(1);
    points.push_back({std::ssize(points) + 1, step.lambda, spent, step.trace});
  };
  std::ranges::for_each(result.added, add);
  if (result.leaders) std::ranges::for_each(*result.leaders, add);
  return points;
}

Comparison::Point end_of(const Result& result) {
  return {std::ssize(points_of(result)), result.lambda_final, result.cost, result.trace_final};
}

// Whether the design's first moves are the method's answer for so few, with known values.
bool is_stepwise(const Result& result) {
  return search::method_named(result.method).search == nullptr && result.unsolved_edges == 0;
}

// The points that need no further run. A mere upper bound is no point of a curve.
std::vector<Comparison::Point> known_points(const Result& result) {
  if (std::isinf(result.confirmed_to)) return {};
  if (is_stepwise(result)) return points_of(result);
  const Comparison::Point end = end_of(result);
  return end.k > 0 ? std::vector{end} : std::vector<Comparison::Point>();
}

// Puts a search's frontier before its own result. False if the caller cancels.
bool trace_curve(detail::Problem& problem, bool is_named, Comparison::Run& run) {
  const Result& result = run.result;
  Options options = result.settings.options;
  const Comparison::Point end = end_of(result);
  if (result.cancelled || is_stepwise(result) || end.k == 0) return !result.cancelled;
  const bool is_by_money = result.cost && (options.budget || options.target);
  if (std::exchange(options.target, std::nullopt)) {
    options.budget = is_by_money ? end.cost : std::nullopt;
    if (!is_by_money) options.k = end.k;
  }
  const bool is_whole = !is_by_money && result.unsolved_edges == 0 &&
                        end.k * result.nodes <= problem.tuning().most_whole_curve_work;
  const std::int64_t points =
      options.frontier.value_or(is_whole ? end.k : std::min(end.k, kPointsOfThinCurve));
  bool is_cancelled = false;
  std::vector<FrontierPoint> frontier =
      problem.trace_frontier(options, points, !is_named, is_cancelled);
  if (!is_cancelled) frontier.pop_back();
  for (const FrontierPoint& point : frontier) {
    const std::int64_t moves = point.leaders ? std::ssize(*point.leaders) : std::ssize(point.added);
    if (moves == 0) continue;
    run.curve.insert(
        run.curve.end() - 1,
        {moves, point.lambda, result.cost ? std::optional(point.cost) : std::nullopt, point.trace});
  }
  return !is_cancelled;
}

// Turns the interim results of each run into those of the whole comparison.
class InterimComparisons {
 public:
  InterimComparisons(const Comparison& finished, const Callbacks& callbacks)
      : finished_(finished), tell_(callbacks.interim_comparison) {}

  /// Nothing while a curve is traced, for those runs are no part of the comparison.
  void set_trial(std::optional<std::int64_t> trial) { trial_ = trial; }

  void hear(const Result& interim) {
    if (!pace_.is_due()) return;
    pace_.run([&] {
      Comparison so_far = finished_;
      so_far.cancelled = true;
      if (trial_) so_far.runs.push_back({*trial_, interim, known_points(interim)});
      tell_(so_far);
    });
  }

 private:
  const Comparison& finished_;
  std::function<void(const Comparison&)> tell_;
  std::optional<std::int64_t> trial_;
  detail::Pace pace_;
};

Comparison run_trials(const Network& network, const Grounding& grounding, const Options& options,
                      const ComparisonPlan& plan, Callbacks callbacks) {
  const detail::Lists lists = detail::read_lists(network, grounding, options);
  Comparison comparison;
  InterimComparisons interims(comparison, callbacks);
  callbacks.interim = nullptr;
  if (callbacks.interim_comparison)
    callbacks.interim = [&](const Result& interim) { interims.hear(interim); };
  const bool are_named = !plan.methods.empty();
  std::vector<std::string> methods = are_named ? plan.methods : method_names();
  for (std::int64_t trial = 1; trial <= plan.trials; ++trial) {
    detail::Problem problem(network, grounding_for(grounding, trial), lists, options, callbacks,
                            plan.leaders);
    if (trial == 1) {
      problem.announce();
      drop_refusers(problem, options, are_named, "", methods, comparison);
      // Only on small graphs can a later draw leave too few candidates, and there looking is cheap.
      for (std::int64_t later = 2;
           later <= plan.trials && problem.graph().nodes() <= problem.tuning().most_small_nodes;
           ++later) {
        const Grounding drawn = grounding_for(grounding, later);
        detail::Problem other(network, drawn, lists, options, callbacks, plan.leaders);
        drop_refusers(other, options, are_named,
                      fmt::format("in trial {}, with the seed {}, ", later, drawn.seed), methods,
                      comparison);
      }
    }
    for (const std::string& method : methods) {
      Options own = options_for(options, method);
      own.keep_drawing = own.keep_drawing && trial == 1;
      own.frontier.reset();
      interims.set_trial(trial);
      Comparison::Run& run =
          comparison.runs.emplace_back(Comparison::Run{trial, problem.solve(own)});
      run.result.settings.options.frontier = options.frontier;
      run.curve = known_points(run.result);
      interims.set_trial(std::nullopt);
      comparison.cancelled = !trace_curve(problem, are_named, run);
      // Stopped before its first eigenvalue, a run has nothing to compare.
      if (std::isinf(run.result.confirmed_to) && end_of(run.result).k == 0)
        comparison.runs.pop_back();
      if (comparison.cancelled) return comparison;
    }
  }
  return comparison;
}

}  // namespace

Comparison compare(const Network& network, const Grounding& grounding, const Options& options,
                   const ComparisonPlan& plan, const Callbacks& callbacks) {
  return detail::guarded(detail::Access::comm(network), std::tie(grounding, options, plan), [&] {
    const Options asked = detail::with_loop_closures(
        detail::Call::compare, detail::Access::state(network).reading, options, plan);
    detail::validate(detail::Call::compare, grounding, asked, plan);
    return run_trials(network, grounding, asked, plan, callbacks);
  });
}

}  // namespace groundwire
