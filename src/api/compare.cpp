#include "groundwire/compare.hpp"

#include <algorithm>

#include "api/choices.hpp"
#include "api/problem.hpp"

namespace groundwire {
namespace {

// Where each point of a curve is a run, all are solved up to this product of k and the nodes.
constexpr std::int64_t kMostWorkForWholeCurve = 1'000'000;
constexpr std::int64_t kPointsOfThinCurve = 5;

Options options_for(Options options, const std::string& method) {
  options.method = method;
  if (method != "refine") options.sweeps.reset();
  return options;
}

std::vector<std::string> choose_methods(const detail::Problem& problem, const Options& options,
                                        const ComparisonPlan& plan, Comparison& comparison) {
  const select::Task task = problem.task(options);
  const bool takes_all = plan.methods.empty();
  std::vector<std::string> chosen;
  for (const std::string& name : takes_all ? method_names() : plan.methods) {
    const std::string objection =
        select::find_objection(detail::chosen_method(options_for(options, name)), task, takes_all);
    if (objection.empty()) {
      chosen.push_back(name);
    } else if (takes_all) {
      comparison.left_out.push_back({name, objection});
    } else {
      throw Error(ErrorKind::usage, objection);
    }
  }
  if (chosen.empty()) {
    throw Error(
        ErrorKind::usage,
        std::ranges::find(comparison.left_out, "greedy", &Comparison::LeftOut::method)->reason);
  }
  return chosen;
}

// False if the caller cancels.
bool trace_curve(detail::Problem& problem, const Callbacks& callbacks, Comparison::Run& run) {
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
  validate(grounding, options, plan);
  const parallel::Comm& comm = detail::Access::comm(network);
  Comparison comparison;
  std::vector<std::string> methods;
  for (std::int64_t trial = 1; trial <= plan.trials; ++trial) {
    Grounding drawn = grounding;
    drawn.seed += trial - 1;
    detail::Problem problem(network, drawn, options);
    if (trial == 1) {
      problem.announce(options, detail::Monitor(comm, callbacks));
      methods = choose_methods(problem, options, plan, comparison);
    }
    for (const std::string& method : methods) {
      Options own = options_for(options, method);
      own.keep_drawing = own.keep_drawing && trial == 1;
      detail::Monitor monitor(comm, callbacks);
      Comparison::Run& run =
          comparison.runs.emplace_back(Comparison::Run{trial, problem.solve(own, monitor)});
      if (!trace_curve(problem, callbacks, run)) return comparison;
    }
  }
  return comparison;
}

}  // namespace groundwire
