#include "groundwire/compare.hpp"

#include <algorithm>

#include "api/call.hpp"
#include "run/choices.hpp"
#include "run/problem.hpp"

namespace groundwire {
namespace {

// Where each point of a curve is a run, all are solved up to this product of k and the nodes.
constexpr std::int64_t kMostWorkForWholeCurve = 1'000'000;
constexpr std::int64_t kPointsOfThinCurve = 5;

// Only on small graphs can a later draw of grounded nodes leave too few candidates, and there it is
// cheap to look at all draws first.
constexpr std::int64_t kMostNodesToCheckAllTrials = 20'000;

Options options_for(Options options, const std::string& method) {
  options.method = method;
  if (!detail::chosen_method(options).takes_sweeps) options.sweeps.reset();
  return options;
}

Grounding grounding_for(Grounding grounding, std::int64_t trial) {
  grounding.seed += trial - 1;
  return grounding;
}

// Takes out the methods that object to the problem; if the caller named them, that is an error.
void drop_objectors(const detail::Problem& problem, const Options& options, bool are_named,
                    const std::string& place, std::vector<std::string>& methods,
                    Comparison& comparison) {
  const select::Task task = problem.task(options);
  std::erase_if(methods, [&](const std::string& name) {
    const std::string objection =
        select::find_objection(detail::chosen_method(options_for(options, name)), task, !are_named);
    if (objection.empty()) return false;
    if (are_named) throw Error(ErrorKind::usage, place + objection);
    comparison.left_out.push_back({name, place + objection});
    return true;
  });
  if (!methods.empty()) return;
  throw Error(ErrorKind::usage,
              std::ranges::find(comparison.left_out, options.any_edge ? "greedy" : "fast",
                                &Comparison::LeftOut::method)
                  ->reason);
}

// False if the caller cancels.
bool trace_curve(detail::Problem& problem, const Callbacks& callbacks, bool is_named,
                 Comparison::Run& run) {
  const Result& result = run.result;
  const std::int64_t edges = std::ssize(result.added);
  Options options = result.settings.options;
  if (detail::chosen_method(options).search == nullptr) {
    for (const AddedEdge& edge : result.added)
      run.curve.push_back({std::ssize(run.curve) + 1, edge.lambda});
    return !result.cancelled;
  }
  options.target.reset();
  options.certify = options.keep_drawing = options.keep_eigenvector = false;
  const std::int64_t points =
      edges * result.nodes <= kMostWorkForWholeCurve ? edges : std::min(edges, kPointsOfThinCurve);
  bool goes_on = !result.cancelled;
  for (std::int64_t point = 1; point < points && goes_on; ++point) {
    options.k = edges * point / points;
    // Half of all candidates are a far larger search than nearly all.
    if (!select::find_objection(detail::chosen_method(options), problem.task(options), !is_named)
             .empty())
      continue;
    detail::Monitor monitor(problem.graph().comm(), callbacks);
    const Result part = problem.solve(options, monitor);
    goes_on = !part.cancelled;
    if (goes_on) run.curve.push_back({options.k, part.lambda_final});
  }
  if (edges > 0) run.curve.push_back({edges, result.lambda_final});
  return goes_on;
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
  const detail::WithoutTraps without_traps;
  const parallel::Comm& comm = detail::Access::comm(network);
  detail::require_same(comm, grounding, options, plan);
  validate(grounding, options, plan);
  const detail::Lists lists = detail::read_lists(comm, grounding, options);
  Comparison comparison;
  const bool are_named = !plan.methods.empty();
  std::vector<std::string> methods = are_named ? plan.methods : method_names();
  for (std::int64_t trial = 1; trial <= plan.trials; ++trial) {
    detail::Problem problem(network, grounding_for(grounding, trial), lists, options);
    if (trial == 1) {
      problem.announce(options, detail::Monitor(comm, callbacks));
      drop_objectors(problem, options, are_named, "", methods, comparison);
      for (std::int64_t later = 2;
           later <= plan.trials && problem.graph().nodes() <= kMostNodesToCheckAllTrials; ++later) {
        const Grounding drawn = grounding_for(grounding, later);
        drop_objectors(detail::Problem(network, drawn, lists, options), options, are_named,
                       fmt::format("in trial {}, with the seed {}, ", later, drawn.seed), methods,
                       comparison);
      }
    }
    for (const std::string& method : methods) {
      Options own = options_for(options, method);
      own.keep_drawing = own.keep_drawing && trial == 1;
      detail::Monitor monitor(comm, callbacks);
      Comparison::Run& run =
          comparison.runs.emplace_back(Comparison::Run{trial, problem.solve(own, monitor)});
      comparison.cancelled = !trace_curve(problem, callbacks, are_named, run);
      if (comparison.cancelled) return comparison;
    }
  }
  return comparison;
}

}  // namespace groundwire
