#include "groundwire/compare.hpp"

#include <algorithm>

#include "api/call.hpp"
#include "run/problem.hpp"

namespace groundwire {
namespace {

constexpr std::int64_t kPointsOfThinCurve = 5;

Options options_for(Options options, const std::string& method) {
  options.method = method;
  if (!design::method_named(method).takes_sweeps) options.sweeps.reset();
  return options;
}

Grounding grounding_for(Grounding grounding, std::int64_t trial) {
  grounding.seed += trial - 1;
  return grounding;
}

// Takes out the methods that refuse the problem; if the caller named them, that is an error.
void drop_refusers(const detail::Problem& problem, const Options& options, bool are_named,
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
              std::ranges::find(comparison.left_out, options.any_edge ? "greedy" : "fast",
                                &Comparison::LeftOut::method)
                  ->reason);
}

// False if the caller cancels.
bool trace_curve(detail::Problem& problem, bool is_named, Comparison::Run& run) {
  const Result& result = run.result;
  const std::int64_t edges = std::ssize(result.added);
  Options options = result.settings.options;
  if (design::method_named(options.method).search == nullptr) {
    for (const AddedEdge& edge : result.added)
      run.curve.push_back({std::ssize(run.curve) + 1, edge.lambda});
    return !result.cancelled;
  }
  options.target.reset();
  options.certify = options.keep_drawing = options.keep_eigenvector = false;
  const std::int64_t points = edges * result.nodes <= problem.tuning().most_whole_curve_work
                                  ? edges
                                  : std::min(edges, kPointsOfThinCurve);
  bool goes_on = !result.cancelled;
  for (std::int64_t point = 1; point < points && goes_on; ++point) {
    options.k = edges * point / points;
    // Half of all candidates are a far larger search than nearly all.
    if (!problem.find_refusal(options, !is_named).empty()) continue;
    const Result part = problem.solve(options);
    goes_on = !part.cancelled;
    if (goes_on) run.curve.push_back({options.k, part.lambda_final});
  }
  if (edges > 0) run.curve.push_back({edges, result.lambda_final});
  return goes_on;
}

Comparison run_trials(const Network& network, const Grounding& grounding, const Options& options,
                      const ComparisonPlan& plan, const Callbacks& callbacks) {
  const detail::Lists lists = detail::read_lists(network, grounding, options);
  Comparison comparison;
  const bool are_named = !plan.methods.empty();
  std::vector<std::string> methods = are_named ? plan.methods : method_names();
  for (std::int64_t trial = 1; trial <= plan.trials; ++trial) {
    detail::Problem problem(network, grounding_for(grounding, trial), lists, options, callbacks);
    if (trial == 1) {
      problem.announce();
      drop_refusers(problem, options, are_named, "", methods, comparison);
      // Only on small graphs can a later draw leave too few candidates, and there looking is cheap.
      for (std::int64_t later = 2;
           later <= plan.trials && problem.graph().nodes() <= problem.tuning().most_small_nodes;
           ++later) {
        const Grounding drawn = grounding_for(grounding, later);
        drop_refusers(detail::Problem(network, drawn, lists, options, callbacks), options,
                      are_named, fmt::format("in trial {}, with the seed {}, ", later, drawn.seed),
                      methods, comparison);
      }
    }
    for (const std::string& method : methods) {
      Options own = options_for(options, method);
      own.keep_drawing = own.keep_drawing && trial == 1;
      Comparison::Run& run =
          comparison.runs.emplace_back(Comparison::Run{trial, problem.solve(own)});
      comparison.cancelled = !trace_curve(problem, are_named, run);
      if (comparison.cancelled) return comparison;
    }
  }
  return comparison;
}

}  // namespace

void validate(const Grounding& grounding, const Options& options, const ComparisonPlan& plan) {
  if (plan.methods.empty())
    validate(grounding, options_for(options, options.any_edge ? "greedy" : "refine"));
  for (const std::string& method : plan.methods) {
    validate(grounding, options_for(options, method));
    if (std::ranges::count(plan.methods, method) > 1)
      fail(ErrorKind::usage, "the method {} is listed twice; list it once", method);
  }
  if (options.sweeps && !plan.methods.empty() &&
      std::ranges::none_of(plan.methods, [&](const std::string& method) {
        return options_for(options, method).sweeps.has_value();
      })) {
    fail(ErrorKind::usage, "--sweeps is for the method refine, which is not among the methods");
  }
  if (plan.trials < 1)
    fail(ErrorKind::usage, "{} trials were asked for; ask for at least 1", plan.trials);
  if (plan.trials > 1 && !grounding.random_count)
    fail(ErrorKind::usage,
         "trials differ only in their random grounded nodes; use --random-grounded COUNT");
  if (!options.checkpoint.empty())
    fail(ErrorKind::usage, "compare keeps no checkpoint; run solve for each method");
}

Comparison compare(const Network& network, const Grounding& grounding, const Options& options,
                   const ComparisonPlan& plan, const Callbacks& callbacks) {
  return detail::guarded(detail::Access::comm(network), std::tie(grounding, options, plan), [&] {
    validate(grounding, options, plan);
    return run_trials(network, grounding, options, plan, callbacks);
  });
}

}  // namespace groundwire
