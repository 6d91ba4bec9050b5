#include "report/text/moves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

std::vector<ShownMove> as_moves(const std::vector<AddedEdge>& edges,
                                const std::optional<std::vector<Leader>>& leaders = {}) {
  std::vector<ShownMove> moves;
  const auto add = [&](const auto& step, std::vector<std::string> nodes,
                       std::optional<double> weight) {
    moves.push_back({std::move(nodes), step.name, weight, step.cost, value_of(step),
                     detail::without_of(step), step.iterations, step.seconds});
  };
  for (const AddedEdge& edge : edges) add(edge, {edge.source, edge.target}, edge.weight);
  if (!leaders) return moves;
  for (const Leader& leader : *leaders) add(leader, {leader.node}, leader.gain);
  return moves;
}

}  // namespace

std::vector<ShownMove> moves_of(const Result& result) {
  return as_moves(result.added, result.leaders);
}

std::vector<ShownMove> moves_of(const FrontierPoint& point) {
  return as_moves(point.added, point.leaders);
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

bool pins_leaders(const Result& result) {
  return result.settings.options.gain ||
         (result.leaders && !result.leaders->empty() && result.leaders->front().gain);
}

std::string node_text(const Result& result, const std::string& label) {
  const auto name = result.node_names.find(label);
  return name == result.node_names.end() ? label : label + ' ' + name->second;
}

std::string nodes_text(const Result& result, const std::vector<std::string>& labels) {
  if (labels.size() == 1) return node_text(result, labels.front());
  return fmt::format("{} {} {}", node_text(result, labels.front()),
                     result.settings.reading.directed ? "→" : "–",
                     node_text(result, labels.back()));
}

std::string move_text(const Result& result, const ShownMove& move) {
  return move.name.empty() ? nodes_text(result, move.nodes) : move.name;
}

Table move_table(const Result& result, const std::vector<ShownMove>& moves, std::string heading,
                 std::string value_heading, bool is_wide) {
  using Move = const ShownMove&;
  Table table;
  const auto add = [&](Table::Column column, const auto& text) {
    table.add_column(std::move(column), moves, text);
  };
  const auto any = [&](const auto& has) { return std::ranges::any_of(moves, has); };
  std::int64_t number = 0;
  add({std::move(heading)}, [&](Move /*move*/) { return grouped(++number); });
  if (any([](Move move) { return !move.name.empty(); }))
    add({"name", false}, [](Move move) { return move.name; });
  add({result.leaders ? "node" : "source", false},
      [&](Move move) { return node_text(result, move.nodes.front()); });
  if (!result.leaders)
    add({"target", false}, [&](Move move) { return node_text(result, move.nodes.back()); });
  if ((is_wide || result.leaders) && any([](Move move) { return move.weight.has_value(); })) {
    add({result.leaders ? "gain" : "weight"},
        [](Move move) { return fmt::format("{:g}", move.weight.value_or(1)); });
  }
  if (result.cost) add({"cost"}, [](Move move) { return cost_text(move.cost.value_or(1)); });
  if (double spent = 0; result.cost && is_wide)
    add({"spent so far"}, [&](Move move) { return cost_text(spent += move.cost.value_or(1)); });
  add({std::move(value_heading)}, [](Move move) { return value_text(move.value); });
  if (any([](Move move) { return move.value_without.has_value(); })) {
    add({"all but this one"},
        [](Move move) { return move.value_without ? value_text(*move.value_without) : ""; });
  }
  return table;
}

std::string edge_noun(const Result& result) {
  return result.settings.reading.directed ? "arc" : "edge";
}

std::string move_noun(const Result& result) {
  if (!result.leaders) return edge_noun(result);
  return pins_leaders(result) ? "pinned node" : "leader";
}

std::string new_move_noun(const Result& result) {
  return (result.leaders ? "" : "new ") + move_noun(result);
}

std::string_view leading_state(const Result& result) {
  if (pins_leaders(result)) return "reference";
  return result.leaders ? "leaders'" : "grounded nodes'";
}

bool is_a_rate(const Result& result) { return result.objective == Options().objective; }

std::string define_objective(const Result& result) {
  const Measure& measure = measure_of(result);
  return capitalised(fmt::format("{} is {}{}.", measure.noun, measure.definition,
                                 result.settings.options.masses ? ", with the given masses" : ""));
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
      "The followers' {} distance from the {} state shrinks like exp(-λt), or faster.",
      result.settings.options.masses ? "mass-weighted" : "Euclidean", state);
}

std::string describe_moves(const Result& result) {
  std::string moves = counted(count_moves(result), new_move_noun(result)) +
                      (result.cost ? " at a cost of " + cost_text(*result.cost) : "");
  if (removals_of(result).empty()) return moves;
  return (count_moves(result) > 0 ? moves + " and " : "") +
         counted(std::ssize(removals_of(result)), edge_noun(result)) + " taken out";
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
      "The {}s are one design, taken in order: the first few are not the best for {}.",
      move_noun(result), result.cost ? "their cost" : "so few");
}

}  // namespace groundwire::report
