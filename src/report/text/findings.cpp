#include "report/text/findings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/text/moves.hpp"
#include "report/text/outages.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

// The choices that the bound covers. A list of candidates may give each its own weight.
std::string describe_rivals(const Result& result) {
  const Options& options = result.settings.options;
  if (options.candidate_edges) return describe_limits(options, "listed " + edge_noun(result));
  if (result.settings.reading.loop_closures) return describe_limits(options, "loop closure");
  const std::string noun =
      (options.max_per_node || options.candidates ? "allowed " : "") + move_noun(result);
  if (result.leaders) {
    return describe_limits(
        options, noun,
        options.gain && !options.candidates ? fmt::format(" of gain {}", *options.gain) : "");
  }
  const bool is_unweighted =
      options.edge_weight == 1 &&
      std::ranges::count(result.added, 1.0, &AddedEdge::weight) == std::ssize(result.added);
  const bool are_any = options.any_edge || result.grounded.empty();
  return describe_limits(
      options, noun,
      (is_unweighted || options.candidates ? ""
                                           : fmt::format(" of weight {}", options.edge_weight)) +
          (are_any ? " between any nodes" : " from grounded nodes"));
}

// Such as "λ ≤ 2.695".
std::string state_bound(const Measure& measure, double bound) {
  return fmt::format("{} {} {}", measure.symbol, measure.bound_sign(),
                     bound_text(bound, !measure.is_lowered));
}

std::string explain_bound(const Result& result, double bound) {
  const Options& options = result.settings.options;
  const Measure& measure = measure_of(result);
  const std::string rivals = describe_rivals(result);
  const bool has_stopped_short = options.budget ? result.target_reached.value_or(false)
                                                : count_moves(result) < options.k.value_or(0);
  // Edges that were given may be of a kind that the bound does not cover.
  if (measure.merit(bound) <= final_merit(result) || final_merit(result) <= 0 ||
      has_stopped_short) {
    return fmt::format("Proven: no {} can {} {} {} {}.", rivals, measure.pick("raise", "lower"),
                       measure.noun, measure.pick("above", "below"),
                       bound_text(bound, !measure.is_lowered));
  }
  const double excess = std::abs(bound / final_of(result) - 1);
  const double percent = round_safely(100 * std::max(excess, 1e-5), excess < 1 ? 2 : 3, true);
  return fmt::format("Proven: no {} can do more than {:.6g}% better ({}).", rivals, percent,
                     state_bound(measure, bound));
}

bool has_bound(const Result& result) {
  const Options& options = result.settings.options;
  const std::optional<double> bound = bound_of(result);
  return bound && std::isfinite(*bound) &&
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
    sentences.push_back(fmt::format("Nothing is chosen: the budget of {} buys no {} that helps.",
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
  const Measure& measure = measure_of(result);
  const double bound = bound_of(result).value_or(0);
  if (const double lower = result.lambda_lower.value_or(0); lower > 0)
    sentences.push_back(
        fmt::format("Proven: {} is at least {}.", measure.noun, bound_text(lower, false)));
  if (has_bound(result)) sentences.push_back(explain_bound(result, bound));
  if (has_bound(result) && result.cancelled)
    sentences.emplace_back("The search for a tighter bound was cut short.");
  const std::int64_t least = result.least_edges.value_or(0);
  if (least == 0) return;
  // With a list and no limit, no more moves than those are to be had.
  const std::optional<double> target = result.settings.options.target;
  if (!has_bound(result) && bound_of(result) && target &&
      measure.merit(bound) < measure.merit(*target)) {
    sentences.push_back(fmt::format("Proven: the target is out of reach, as {} whatever is chosen.",
                                    state_bound(measure, bound)));
  } else {
    sentences.push_back(fmt::format("Proven: the target needs at least {}.",
                                    counted(least, "such " + move_noun(result))));
  }
}

}  // namespace

std::string answer(const Result& result) {
  const Measure& measure = measure_of(result);
  const double before = initial_of(result);
  const double after = final_of(result);
  if (!is_confirmed(result)) {
    return fmt::format("With {}, {} is {} {}.", describe_moves(result), measure.noun,
                       measure.pick("at most", "at least"), bound_text(after, !measure.is_lowered));
  }
  if (!has_changes(result))
    return capitalised(fmt::format("{} is {}.", measure.noun, value_text(after)));
  const std::string start = fmt::format("With {}, {}", describe_moves(result), measure.noun);
  if (before == after || std::abs(after / before - 1) < 2e-6)
    return fmt::format("{} stays at {}.", start, value_text(after));
  const double factor = std::max(after / before, before / after);
  const std::string extent = factor < 2 ? ", by " + percent_text(after / before - 1)
                                        : ", by a factor of " + three_digits(factor);
  return fmt::format("{} {} from {} to {}{}.", start, after > before ? "rises" : "falls",
                     value_text(before), value_text(after), std::isinf(factor) ? "" : extent);
}

std::vector<std::string> findings(const Result& result) {
  std::vector<std::string> sentences;
  if (result.lambda_intact > 0 && !result.outages)
    sentences.push_back(describe_worst_outage(result));
  add_limits(result, sentences);
  add_proofs(result, sentences);
  const std::vector<ShownMove> moves = moves_of(result);
  const std::size_t half = moves.size() / 2;
  if (result.method == "greedy" && half > 0 &&
      final_merit(result) < measure_of(result).merit(moves[half - 1].value) * (1 + 1e-9)) {
    sentences.push_back(
        fmt::format("The later {0}s gained nothing, as no single {0} helps; the method refine "
                    "may do better.",
                    move_noun(result)));
  }
  if (!result.guarantee_note.empty() && (result.guarantee || !has_bound(result)))
    sentences.push_back(result.guarantee_note);
  if (result.sampled_sources)
    sentences.push_back(
        fmt::format("The centrality is sampled, from {} sources drawn by the seed {}.",
                    *result.sampled_sources, result.settings.grounding.seed));
  return sentences;
}

}  // namespace groundwire::report
