// Optimum's accelerator: branch and bound on a dense inverse, in a subspace that grows until the
// winner's eigenvalue is confirmed.
#include <algorithm>
#include <cmath>

#include "moves/counting.hpp"
#include "objective/lowest/by_inverse.hpp"
#include "objective/lowest/exhaustive/branch_and_bound.hpp"

namespace groundwire::objective {
namespace {

std::string in_digits(double logarithm) {
  return fmt::format("{:.1f}e{:.0f}", std::pow(10.0, logarithm - std::floor(logarithm)),
                     std::floor(logarithm));
}

// Why the dense matrices would not fit, or nothing.
std::string refuse_size(const Selection& empty, double rows, const Tuning& tuning) {
  const GlobalIndex followers = empty.candidates().graph().followers();
  const auto edges = static_cast<double>(empty.limits().moves);
  const auto most =
      std::min<GlobalIndex>(tuning.most_optimum_followers,
                            std::llround(std::sqrt(tuning.most_optimum_entries / edges) - 0.5));
  // A subspace has its vectors over all followers.
  const double most_rows =
      std::min(static_cast<double>(most), 8 * tuning.most_optimum_entries * empty.comm().size() /
                                              static_cast<double>(followers));
  if (rows <= most_rows) return {};
  const GlobalIndex candidates = empty.count_choices();
  const double designs =
      moves::log10_binomial(std::max(edges, static_cast<double>(candidates)), edges);
  return fmt::format(
      "for k = {} optimum takes at most {} followers or {:.0f} candidates, and there are {} and "
      "{}{}",
      edges, most, std::floor(most_rows / 4 - 1), followers, candidates,
      designs < 6 || empty.limits().budget
          ? ""
          : fmt::format(", with at least {} designs to search", in_digits(designs)));
}

// Without any move, A is singular if a part of the graph floats.
double shift_for(const graph::GroundedGraph& graph, const Design& design) {
  return graph.floating() == 0 ? 0 : design.value;
}

}  // namespace

std::optional<std::string> AcceleratorsByInverse::refuse_best_of_all(const Selection& empty,
                                                                     bool is_one_of_many) {
  // For listed edges the bound cuts most branches, so a design counts as only so many updates.
  constexpr double kUpdatesOfAList = 13;
  const Tuning& tuning = lowest_.tuning();
  const Limits& limits = empty.limits();
  if (limits.moves <= 1) return "";
  const auto rows =
      static_cast<double>(Subspace::rows_for(lowest_.graph().followers(), empty.count_choices()));
  if (std::string refusal = refuse_size(empty, rows, tuning); !refusal.empty()) return refusal;

  const std::vector<moves::Choice> choices = empty.gather_choices();
  const double designs = moves::log10_designs(choices, limits);
  // A design shares the updates of its first edges with others, but with fewer the fuller it is.
  const double fullness = static_cast<double>(limits.moves) / static_cast<double>(choices.size());
  const double updates = empty.candidates().are(Question::listed_edges)
                             ? kUpdatesOfAList
                             : 1 + rows * std::min(1.0, fullness);
  const double most_work =
      is_one_of_many ? tuning.most_compared_work : tuning.most_optimum_work * empty.comm().size();
  if (designs + 2 * std::log10(updates) <= std::log10(most_work)) return "";
  return fmt::format("the search would cover {} designs of {}{} {}, which is {}",
                     in_digits(designs), limits.budget ? "up to " : "", limits.moves,
                     empty.candidates().are(Question::leaders) ? "leaders" : "edges",
                     is_one_of_many ? "slow" : "hopeless");
}

std::optional<Design> AcceleratorsByInverse::best_of_all(
    const Selection& empty, const Design& known, std::optional<double> target,
    const std::function<void(const Design&)>& hear) {
  // Each miss adds a vector, and one or two are usual.
  constexpr int kMostRounds = 30;
  constexpr double kAccuracy = 2e-6;
  // If Refine could not join all components, no design can, unless its choice in a group was the
  // obstacle.
  if (known.value == 0 && empty.candidates().has_groups()) return std::nullopt;
  if (known.value == 0 || empty.is_exhausted()) return known;
  const Limits& limits = empty.limits();
  const bool is_whole_design = limits.budget || known.size() == limits.moves;
  const bool may_find_none = !is_whole_design || target || limits.budget;
  Design best = known;
  lowest_.assign(best.changes());
  DenseStart start{std::max(best.value, target.value_or(0)) * (1 - kAccuracy),
                   shift_for(lowest_.graph(), best), lowest_.eigenpair().vector};
  lowest_.assign({});
  Subspace subspace(lowest_, empty.gather_choices(), start.shift);
  subspace.add(start.probe);
  // At nodes alone the bound needs a probe without a small entry.
  if (!empty.candidates().has_links()) start.probe = lowest_.pencil().ones();

  for (int round = 0; round < kMostRounds; ++round) {
    lowest_.assign({});
    Design found = branch_and_bound(lowest_, empty, subspace, start, [&](const Design& so_far) {
      hear(subspace.is_whole() && so_far.value > best.value ? so_far : best);
    });
    if (found.steps.empty() && may_find_none) return best;
    lowest_.assign(found.changes());
    const double in_subspace = std::exchange(found.value, lowest_.final_bracket().value);
    if (subspace.is_whole()) {
      if (std::abs(found.value / in_subspace - 1) <= lowest_.step_epsilon() + 1e-6) return found;
      break;
    }
    if (found.value >= best.value * (1 - kTie) || !is_whole_design) best = std::move(found);
    if (in_subspace <= best.value * (1 + kAccuracy)) return best;
    start.floor = std::max(start.floor, best.value * (1 - kAccuracy));
    subspace.add(lowest_.eigenpair().vector);
  }
  fail(ErrorKind::no_convergence,
       "rounding errors hid the best design; use more moderate weights, or the method refine");
}

}  // namespace groundwire::objective
