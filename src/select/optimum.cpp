// Optimum: the best of all designs, by branch and bound from the one that Refine finds.
#include <algorithm>
#include <cmath>

#include "select/branch_and_bound.hpp"
#include "select/methods.hpp"

namespace groundwire::select {
namespace {

// In operations on each rank, if no branch were cut: some minutes, and some seconds.
constexpr double kMostWork = 2e11;
constexpr double kMostWorkAmongMany = 3e9;
// Each depth of the search holds two matrices.
constexpr double kMostMatrixEntries = 5e7;
// The bound on a branch is about at its best with σ so many times λ.
constexpr double kBranchSigma = 10;

// The logarithm to base 10 of the number of designs.
double count_designs(const Task& task, const DenseProblem& problem) {
  std::vector<long double> ways(task.budget + 1);
  ways[0] = 1;
  for (const DenseProblem::Choice& choice : problem.choices) {
    for (GlobalIndex edges = task.budget; edges > 0; --edges) {
      for (GlobalIndex copies = 1; copies <= std::min(edges, choice.copies); ++copies)
        ways[edges] += ways[edges - copies];
    }
  }
  return static_cast<double>(std::log10(ways.back()));
}

double log_binomial(double all, double chosen) {
  return (std::lgamma(all + 1) - std::lgamma(chosen + 1) - std::lgamma(all - chosen + 1)) /
         std::log(10.0);
}

std::string in_digits(double logarithm) {
  return fmt::format("{:.1f}e{:.0f}", std::pow(10.0, logarithm - std::floor(logarithm)),
                     std::floor(logarithm));
}

}  // namespace

std::string object_to_optimum(const Task& task, bool is_one_of_many) {
  if (task.any_edge) {
    if (std::string objection = object_to_any_edge(task); !objection.empty()) return objection;
  }
  // With a target, each budget is looked at when its turn comes.
  if (task.budget == 0 || (task.target && !is_one_of_many)) return {};
  if (task.budget == 1) return object_to_greedy(task, is_one_of_many);

  const auto rows = static_cast<double>(task.graph().followers());
  const auto edges = static_cast<double>(task.budget);
  const std::string advice =
      is_one_of_many
          ? ""
          : "; lower k, or use the method refine with --certify, which proves how near it comes";
  if (rows > kMostDenseFollowers || edges * rows * rows > kMostMatrixEntries) {
    const auto followers = std::max(edges, static_cast<double>(task.candidates.count_followers()));
    const double designs = log_binomial(followers, edges);
    const auto most = std::min<GlobalIndex>(
        kMostDenseFollowers, std::llround(std::sqrt(kMostMatrixEntries / edges) - 0.5));
    return fmt::format(
        "for k = {} optimum takes at most {} followers, and there are {}{}{}", edges, most, rows,
        designs < 6 ? "" : fmt::format(", with at least {} designs to search", in_digits(designs)),
        advice);
  }
  const DenseProblem problem = gather_choices(task);
  const double designs = count_designs(task, problem);
  // A design shares the updates of its first edges with others, but with fewer the fuller it is.
  const double updates =
      1 + rows * std::min(1.0, edges / static_cast<double>(problem.choices.size()));
  const double most_work =
      is_one_of_many ? kMostWorkAmongMany : kMostWork * task.graph().comm().size();
  if (designs + 2 * std::log10(updates) <= std::log10(most_work)) return {};
  return fmt::format("the search would cover {} designs of {} edges, which is {}{}",
                     in_digits(designs), edges, is_one_of_many ? "slow" : "hopeless", advice);
}

Selection search_optimum(const Task& task) {
  if (task.budget == 0 || (task.budget == 1 && !task.any_edge)) {
    Task single = task;
    single.resumed = {};
    Selection selection(single);
    if (selection.wants_more()) select_greedy(selection);
    selection.finish();
    return selection;
  }

  Task start = task.afresh();
  start.budget = std::min(task.budget, task.candidates.count());
  Selection refined = search_refine(start);
  Draft draft = refined.draft();
  draft.sweeps = 1;
  if (!task.watch(draft)) return refined;

  DenseProblem problem = gather_problem(task, task.any_edge ? 0 : kBranchSigma * refined.lambda());
  bool goes_on = true;
  const DenseDesign best =
      branch_and_bound(task.graph().comm(), problem, task.budget, refined.lambda() * (1 - 2e-6),
                       [&] { return goes_on = task.watch(draft); });
  if (best.choices.empty()) {
    if (!goes_on) return refined;
    if (start.budget < task.budget)
      fail(ErrorKind::usage,
           "the limit for each node allows no {} edges that do as well as {} from grounded nodes; "
           "lower k or raise the limit",
           task.budget, start.budget);
    fail(ErrorKind::no_convergence,
         "rounding errors hid the best design; use more moderate weights, or the method refine");
  }
  std::vector<Step> design;
  for (const std::size_t choice : best.choices) design.push_back({problem.edge_of(choice)});
  Selection selection = replay(task, design);
  selection.confirm(best.lambda);
  return selection;
}

}  // namespace groundwire::select
