// Optimum: the best of all designs, by branch and bound from the one that Refine finds.
#include <algorithm>
#include <cmath>

#include "design/exact/branch_and_bound.hpp"
#include "design/methods/methods.hpp"

namespace groundwire::design {
namespace {

// The logarithm to base 10 of the number of designs.
double count_designs(std::span<const Choice> choices, GlobalIndex count) {
  std::vector<long double> ways(count + 1);
  ways[0] = 1;
  for (const Choice& choice : choices) {
    for (GlobalIndex edges = count; edges > 0; --edges) {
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

std::string refuse_optimum(const MoveSet& moves, const Limits& limits, const Tuning& tuning,
                           bool is_one_of_many) {
  // With a target, each budget is looked at when its turn comes.
  if (limits.moves == 0 || (limits.target && !is_one_of_many)) return {};
  if (limits.moves == 1) return refuse_greedy(moves, limits, tuning, is_one_of_many);

  const auto rows = static_cast<double>(moves.graph().followers());
  const auto edges = static_cast<double>(limits.moves);
  const std::string advice =
      is_one_of_many
          ? ""
          : "; lower k, or use the method refine with --certify, which proves how near it comes";
  const auto most =
      std::min<GlobalIndex>(tuning.most_optimum_followers,
                            std::llround(std::sqrt(tuning.most_optimum_entries / edges) - 0.5));
  if (moves.graph().followers() > most) {
    const auto followers = std::max(edges, static_cast<double>(moves.count(/*each=*/1)));
    const double designs = log_binomial(followers, edges);
    return fmt::format(
        "for k = {} optimum takes at most {} followers, and there are {}{}{}", edges, most, rows,
        designs < 6 ? "" : fmt::format(", with at least {} designs to search", in_digits(designs)),
        advice);
  }
  const std::vector<Choice> choices = gather_choices(moves);
  const double designs = count_designs(choices, limits.moves);
  // A design shares the updates of its first edges with others, but with fewer the fuller it is.
  const double updates = 1 + rows * std::min(1.0, edges / static_cast<double>(choices.size()));
  const double most_work =
      is_one_of_many ? tuning.most_compared_work : tuning.most_optimum_work * moves.comm().size();
  if (designs + 2 * std::log10(updates) <= std::log10(most_work)) return {};
  return fmt::format("the search would cover {} designs of {} edges, which is {}{}",
                     in_digits(designs), edges, is_one_of_many ? "slow" : "hopeless", advice);
}

Design search_optimum(System& system, const MoveSet& moves, const Budget& budget,
                      const Design& /*start*/) {
  const GlobalIndex count = budget.limits().moves;
  if (count <= 1) return extend(select_greedy, system, moves, budget);

  const MoveSet at_nodes = moves.without_links();
  const Design refined =
      search_refine(system, at_nodes, budget.for_moves(std::min(count, at_nodes.count())), {});
  const Design best =
      branch_and_bound(system, moves, count, refined.lambda * (1 - 2e-6), [&](const Design& found) {
        budget.observer().hear(found.lambda > refined.lambda ? found : refined);
      });
  if (best.steps.empty() && refined.size() < count) {
    fail(ErrorKind::usage,
         "the limit for each node allows no {} edges that do as well as {} from grounded nodes; "
         "lower k or raise the limit",
         count, refined.size());
  }
  Design confirmed = extend({}, system, moves, budget, best);
  if (std::abs(confirmed.lambda / best.lambda - 1) <= system.step_epsilon() + 1e-6)
    return confirmed;
  fail(ErrorKind::no_convergence,
       "rounding errors hid the best design; use more moderate weights, or the method refine");
}

}  // namespace groundwire::design
