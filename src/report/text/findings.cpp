#include "report/text/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/text/moves.hpp"
#include "report/text/outages.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

// To so many digits, and never towards the side that is not proven.
double round_safely(double value, int digits, bool upwards) {
  if (value <= 0) return 0;
  const double unit = std::pow(10.0, std::floor(std::log10(value)) + 1 - digits);
  return unit * (upwards ? std::ceil(value / unit) : std::floor(value / unit));
}

// The choices that the upper bound covers.
std::string describe_rivals(const Result& result) {
  const Options& options = result.settings.options;
  if (options.candidate_edges) return describe_limits(options, "listed edge");
  const std::string noun =
      (options.max_per_node || options.candidates ? "allowed " : "") + move_noun(result);
  if (result.leaders)
    return describe_limits(options, noun,
                           options.gain ? fmt::format(" of gain {}", *options.gain) : "");
  const bool is_unweighted =
      options.edge_weight == 1 &&
      std::ranges::count(result.added, 1.0, &AddedEdge::weight) == std::ssize(result.added);
  return describe_limits(options, noun,
                         (is_unweighted ? "" : fmt::format(" of weight {}", options.edge_weight)) +
                             (options.any_edge ? " between any nodes" : " from grounded nodes"));
}

std::string explain_upper_bound(const Result& result, double upper_bound) {
  const Options& options = result.settings.options;
  const std::string rivals = describe_rivals(result);
  const double bound = round_safely(upper_bound, 5, true);
  const bool has_stopped_short = options.budget ? result.target_reached.value_or(false)
                                                : count_moves(result) < options.k.value_or(0);
  // Edges that were given may be of a kind that the bound does not cover.
  if (upper_bound <= result.lambda_final || result.lambda_final <= 0 || has_stopped_short)
    return fmt::format("Proven: no {} can raise λ above {:.4e}.", rivals, bound);
  const double excess = upper_bound / result.lambda_final - 1;
  const double percent = round_safely(100 * std::max(excess, 1e-5), excess < 1 ? 2 : 3, true);
  return fmt::format("Proven: no {} can do more than {:.6g}% better (λ ≤ {:.4e}).", rivals, percent,
                     bound);
}

bool has_upper_bound(const Result& result) {
  const Options& options = result.settings.options;
  return result.upper_bound && std::isfinite(*result.upper_bound) &&
         (options.k ? *options.k > 0 : options.budget.has_value());
}

// By a search's choice, and not because another limit was met.
bool leaves_money_unspent(const Result& result) {
  const Options& options = result.settings.options;
  return (result.method == "refine" || result.method == "optimum") && !result.cancelled &&
         options.budget && result.cost && *result.cost < *options.budget * (1 - 1e-9) &&
         count_moves(result) > 0 && options.k != count_moves(result) &&
         !result.target_reached.value_or(false);
}

void add_limits(const Result& result, std::vector<std::string>& sentences) {
  const Options& options = result.settings.options;
  if (options.budget && options.k != 0 && count_moves(result) == 0 && !result.cancelled &&
      !result.target_reached.value_or(false)) {
    sentences.push_back(fmt::format("Nothing is chosen: the budget of {} buys no {} that raises λ.",
                                    cost_text(*options.budget), move_noun(result)));
  }
  if (leaves_money_unspent(result)) {
    sentences.push_back(
        fmt::format("The rest of the budget stays unspent: no further {} that it buys would help.",
                    move_noun(result)));
  }
  if (!result.target_reached || !options.target) return;
  sentences.push_back(fmt::format("The target {:g} is {} with {}{}.", *options.target,
                                  *result.target_reached ? "reached" : "not reached",
                                  counted(count_moves(result), move_noun(result)),
                                  result.cost ? ", at a cost of " + cost_text(*result.cost) : ""));
}

void add_proofs(const Result& result, std::vector<std::string>& sentences) {
  if (const double lower = result.lambda_lower.value_or(0); lower > 0)
    sentences.push_back(
        fmt::format("Proven: λ is at least {:.4e}.", round_safely(lower, 5, false)));
  if (has_upper_bound(result))
    sentences.push_back(explain_upper_bound(result, result.upper_bound.value_or(0)));
  if (has_upper_bound(result) && result.cancelled)
    sentences.emplace_back("The search for a tighter bound was cut short.");
  const std::int64_t least = result.least_edges.value_or(0);
  if (least == 0) return;
  // With a list and no limit, no more moves than those are to be had.
  const double bound = result.upper_bound.value_or(0);
  if (!has_upper_bound(result) && bound < result.settings.options.target) {
    sentences.push_back(
        fmt::format("Proven: the target is out of reach, as λ ≤ {:.4e} whatever is chosen.",
                    round_safely(bound, 5, true)));
  } else {
    sentences.push_back(fmt::format("Proven: the target needs at least {}.",
                                    counted(least, "such " + move_noun(result))));
  }
}

}  // namespace

std::vector<std::string> findings(const Result& result) {
  std::vector<std::string> sentences;
  if (result.lambda_intact > 0 && !result.outages)
    sentences.push_back(describe_worst_outage(result));
  add_limits(result, sentences);
  add_proofs(result, sentences);
  const std::vector<ShownMove> moves = moves_of(result);
  const std::size_t half = moves.size() / 2;
  if (result.method == "greedy" && half > 0 &&
      result.lambda_final < moves[half - 1].lambda * (1 + 1e-9)) {
    sentences.push_back(
        fmt::format("The later {0}s gained nothing, as no single {0} raises λ; the method refine "
                    "may do better.",
                    move_noun(result)));
  }
  if (!result.guarantee_note.empty() && (result.guarantee || !has_upper_bound(result)))
    sentences.push_back(result.guarantee_note);
  if (result.sampled_sources)
    sentences.push_back(
        fmt::format("The centrality is sampled, from {} sources drawn by the seed {}.",
                    *result.sampled_sources, result.settings.grounding.seed));
  return sentences;
}

}  // namespace groundwire::report
