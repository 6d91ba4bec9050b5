#include "report/text/moves.hpp"

#include <fmt/format.h>

#include <cmath>

#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

std::vector<ShownMove> as_moves(const std::vector<AddedEdge>& edges) {
  std::vector<ShownMove> moves;
  moves.reserve(edges.size());
  for (const AddedEdge& edge : edges) {
    moves.push_back({{edge.source, edge.target},
                     edge.weight,
                     edge.cost,
                     edge.lambda,
                     edge.iterations,
                     edge.seconds});
  }
  return moves;
}

}  // namespace

std::vector<ShownMove> moves_of(const Result& result) {
  if (!result.leaders) return as_moves(result.added);
  std::vector<ShownMove> moves;
  for (const Leader& leader : *result.leaders) {
    moves.push_back(
        {{leader.node}, {}, leader.cost, leader.lambda, leader.iterations, leader.seconds});
  }
  return moves;
}

std::int64_t count_moves(const Result& result) {
  return result.leaders ? std::ssize(*result.leaders) : std::ssize(result.added);
}

std::vector<ShownMove> removals_of(const Result& result) {
  return result.removed ? as_moves(*result.removed) : std::vector<ShownMove>();
}

bool has_changes(const Result& result) {
  return count_moves(result) > 0 || !removals_of(result).empty();
}

bool is_confirmed(const Result& result) { return std::isfinite(result.confirmed_to); }

std::vector<Table::Column> node_columns(const Result& result) {
  if (result.leaders) return {{"node", false}};
  return {{"source", false}, {"target", false}};
}

std::string move_noun(const Result& result) {
  if (!result.leaders) return "edge";
  return result.settings.options.gain ? "pinned node" : "leader";
}

std::string_view leading_state(const Result& result) {
  if (result.settings.options.gain) return "reference";
  return result.leaders ? "leaders'" : "grounded nodes'";
}

// Only a symmetric matrix has ‖exp(−At)‖ = exp(−λt). With arcs λ is just the limit of the rate.
std::string describe_decay(const Result& result) {
  const std::string_view state = leading_state(result);
  if (result.settings.reading.directed) {
    return fmt::format(
        "In the long run, the followers' distance from the {} state shrinks at the rate λ, in any "
        "norm.",
        state);
  }
  return fmt::format(
      "The followers' Euclidean distance from the {} state shrinks like exp(-λt), or faster.",
      state);
}

std::string describe_moves(const Result& result) {
  std::string moves =
      counted(count_moves(result), result.leaders ? move_noun(result) : "new edge") +
      (result.cost ? " at a cost of " + cost_text(*result.cost) : "");
  if (removals_of(result).empty()) return moves;
  return (count_moves(result) > 0 ? moves + " and " : "") +
         counted(std::ssize(removals_of(result)), "edge") + " taken out";
}

std::string describe_limits(const Options& options, const std::string& noun,
                            const std::string& kind) {
  std::string moves = (options.k ? counted(*options.k, noun) : noun + 's') + kind;
  if (!options.budget) return moves;
  const std::string budget = cost_text(*options.budget);
  if (options.k == 1) return fmt::format("{} that costs at most {}", moves, budget);
  return fmt::format("{} that cost at most {} together", moves, budget);
}

std::optional<std::string> note_on_order(const Result& result) {
  if ((result.method != "refine" && result.method != "optimum") || count_moves(result) < 2)
    return std::nullopt;
  return fmt::format(
      "The {}s are one design, taken in order: λ after the first few is not the best for {}.",
      move_noun(result), result.cost ? "their cost" : "so few");
}

}  // namespace groundwire::report
