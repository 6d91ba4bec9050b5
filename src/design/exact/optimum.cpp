// Optimum: the best of all designs, by branch and bound from the one that Refine finds.
#include <algorithm>
#include <cmath>

#include "design/directed/directed.hpp"
#include "design/exact/best_move.hpp"
#include "design/exact/subspace.hpp"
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

// The same within a budget, with the costs rounded to a thousandth of it.
double count_affordable_designs(std::span<const Choice> choices, const Limits& limits) {
  constexpr GlobalIndex kSteps = 1000;
  std::vector<long double> ways(kSteps + 1, 1);
  for (const Choice& choice : choices) {
    const GlobalIndex cost =
        choice.move.cost == 0 ? 0 : std::llround(choice.move.cost / limits.funds() * kSteps);
    for (GlobalIndex money = kSteps; money >= cost; --money) {
      const long double without = ways[money];
      for (GlobalIndex copies = 1;
           copies <= std::min(limits.moves, choice.copies) && copies * cost <= money; ++copies)
        ways[money] += cost == 0 ? without : ways[money - copies * cost];
    }
  }
  return std::min(static_cast<double>(std::log10(ways.back())),
                  count_designs(choices, std::min(limits.moves, std::ssize(choices) / 2)) +
                      std::log10(limits.moves));
}

std::string in_digits(double logarithm) {
  return fmt::format("{:.1f}e{:.0f}", std::pow(10.0, logarithm - std::floor(logarithm)),
                     std::floor(logarithm));
}

}  // namespace

std::string refuse_optimum(const MoveSet& all_moves, const Limits& limits, const Tuning& tuning,
                           bool is_one_of_many) {
  if (all_moves.graph().graph().is_directed())
    return directed::refuse_optimum(all_moves, limits, tuning, is_one_of_many);
  // With a target, each budget is looked at when its turn comes.
  const MoveSet moves = all_moves.within(limits);
  std::string as_greedy = refuse_greedy(moves, limits, tuning, is_one_of_many && limits.moves == 1);
  if (!as_greedy.empty() || limits.moves <= 1 || (limits.target && !is_one_of_many))
    return as_greedy;

  const GlobalIndex candidates = moves.count(/*each=*/1);
  const GlobalIndex followers = moves.graph().followers();
  const auto rows = static_cast<double>(Subspace::rows_for(followers, candidates));
  const auto edges = static_cast<double>(limits.moves);
  const std::string advice =
      is_one_of_many
          ? ""
          : "; lower k, or use the method refine with --certify, which proves how near it comes";
  const auto most =
      std::min<GlobalIndex>(tuning.most_optimum_followers,
                            std::llround(std::sqrt(tuning.most_optimum_entries / edges) - 0.5));
  // A subspace has its vectors over all followers.
  const double most_rows =
      std::min(static_cast<double>(most), 8 * tuning.most_optimum_entries * moves.comm().size() /
                                              static_cast<double>(followers));
  if (rows > most_rows) {
    const double designs = log10_binomial(std::max(edges, static_cast<double>(candidates)), edges);
    return fmt::format(
        "for k = {} optimum takes at most {} followers or {:.0f} candidates, and there are {} and "
        "{}{}{}",
        edges, most, std::floor(most_rows / 4 - 1), followers, candidates,
        designs < 6 || limits.money
            ? ""
            : fmt::format(", with at least {} designs to search", in_digits(designs)),
        advice);
  }
  const std::vector<Choice> choices = gather_choices(moves);
  const double designs = limits.money ? count_affordable_designs(choices, limits)
                                      : count_designs(choices, limits.moves);
  // A design shares the updates of its first edges with others, but with fewer the fuller it is.
  // Of a list, the bound leaves few designs to look at.
  constexpr double kUpdatesOfAList = 13;
  const double updates =
      moves.is_listed() ? kUpdatesOfAList
                        : 1 + rows * std::min(1.0, edges / static_cast<double>(choices.size()));
  const double most_work =
      is_one_of_many ? tuning.most_compared_work : tuning.most_optimum_work * moves.comm().size();
  if (designs + 2 * std::log10(updates) <= std::log10(most_work)) return {};
  return fmt::format("the search would cover {} designs of {}{} {}, which is {}{}",
                     in_digits(designs), limits.money ? "up to " : "", edges,
                     moves.are_leaders() ? "leaders" : "edges",
                     is_one_of_many ? "slow" : "hopeless", advice);
}

// With a target, what misses that is not looked at.
Design search_optimum(System& system, const MoveSet& all_moves, const Budget& limited,
                      const Design& /*start*/) {
  if (system.directed() != nullptr) return directed::search_optimum(system, all_moves, limited, {});
  // Each miss adds a vector, and one or two are usual.
  constexpr int kMostRounds = 30;
  constexpr double kAccuracy = 2e-6;
  const Budget budget = limited.for_moves(limited.limits().moves);
  const MoveSet moves = all_moves.within(budget.limits());
  if (budget.limits().moves <= 1) return extend(select_greedy, system, moves, budget);

  Design best = search_refine(system, moves, budget, {});
  if (best.lambda == 0 || moves.is_exhausted()) return best;
  const bool is_whole_design = budget.limits().money || best.size() == budget.limits().moves;
  const bool may_find_none = !is_whole_design || limited.limits().target || budget.limits().money;
  system.assign(changes_of(best.moves()));
  Start start{std::max(best.lambda, limited.limits().target.value_or(0)) * (1 - kAccuracy),
              system.initial().lambda > 0 ? 0 : best.lambda, system.eigenpair().vector};
  system.assign({});
  Subspace subspace(system, gather_choices(moves), start.shift);
  subspace.add(start.probe);
  // At nodes alone the bound needs a probe without a small entry.
  if (!moves.has_links()) start.probe = system.matrix().ones();

  const auto report = [&](const Design& so_far) {
    budget.observer().hear(subspace.is_whole() && so_far.lambda > best.lambda ? so_far : best);
  };
  for (int round = 0; round < kMostRounds; ++round) {
    system.assign({});
    const Design found = branch_and_bound(system, moves, subspace, start, report);
    if (found.steps.empty() && may_find_none) return best;
    Design confirmed = extend({}, system, moves, budget, found);
    if (subspace.is_whole()) {
      if (std::abs(confirmed.lambda / found.lambda - 1) <= system.step_epsilon() + 1e-6)
        return confirmed;
      break;
    }
    if (confirmed.lambda >= best.lambda * (1 - kTie) || !is_whole_design)
      best = std::move(confirmed);
    if (found.lambda <= best.lambda * (1 + kAccuracy)) return best;
    start.floor = std::max(start.floor, best.lambda * (1 - kAccuracy));
    subspace.add(system.eigenpair().vector);
  }
  fail(ErrorKind::no_convergence,
       "rounding errors hid the best design; use more moderate weights, or the method refine");
}

}  // namespace groundwire::design
