#include "report/text/summary.hpp"
#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>
#include "groundwire/detail/printable.hpp"
#include "report/text/comparison_table.hpp"
#include "report/text/findings.hpp"
#include "report/text/frontier_table.hpp"
#include "report/text/moves.hpp"
#include "report/text/outages.hpp"
#include "report/text/table.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

constexpr std::size_t kMostLabels = 10;
constexpr std::size_t kMostRows = 100;

// A line break in a label or a file's name would pass for a line of the summary.
std::string on_one_line(std::string_view text) { return detail::printable(text, /*kept=*/""); }

std::string list_grounded(const Result& result) {
  const std::vector<std::string>& labels = result.grounded;
  if (labels.empty()) return "none";
  std::vector<std::string> shown;
  for (const std::string& label : std::span(labels).first(std::min(labels.size(), kMostLabels)))
    shown.push_back(node_text(result, label));
  const std::string text = on_one_line(fmt::format("{}", fmt::join(shown, ", ")));
  return shown.size() == labels.size()
             ? text
             : fmt::format("{} and {} more", text, labels.size() - shown.size());
}

// `options` are those that give all rows.
std::string list_rows(Table table, std::string_view options) {
  const std::size_t rows = table.rows.size();
  if (rows == 0) return {};
  table.rows.resize(std::min(rows, kMostRows));
  if (rows <= kMostRows) return '\n' + as_text(table);
  return fmt::format("\n{}  ... and {} more; {} gives them all\n", as_text(table),
                     grouped(static_cast<std::int64_t>(rows - kMostRows)), options);
}

std::string list_moves(const Result& result) {
  const Measure& measure = measure_of(result);
  std::string heading(measure.symbol);
  if (result.unsolved_edges > 0) heading += measure.pick(", at most", ", at least");
  const std::string noun = result.leaders ? "leader" : edge_noun(result);
  std::string text = list_rows(move_table(result, moves_of(result), ' ' + noun, heading, false),
                               "--output or --json");
  if (const auto note = note_on_order(result)) text += *note + '\n';
  text +=
      list_rows(move_table(result, removals_of(result), " taken out", heading, false), "--json");
  if (result.frontier.empty()) return text;
  return text + "\nThe best design that was found for each limit:" +
         list_rows(frontier_table(result, false), "--json");
}

// The line that gives the grounded nodes, or with a gain the pinned ones.
std::string grounding_line(const Result& result, const std::string& nodes) {
  const std::optional<double>& gain = result.settings.options.gain;
  if (!gain) return fmt::format("Grounded  {}\n", nodes);
  return fmt::format("Pinned    {}\nGain      {}\n", nodes, *gain);
}

std::string budget_line(const Result& result) {
  const std::optional<double>& budget = result.settings.options.budget;
  if (!budget) return {};
  return fmt::format("Budget    {}, of which {} is spent\n", cost_text(*budget),
                     cost_text(result.cost.value_or(0)));
}

std::string caveat_lines(const std::vector<std::string>& caveats) {
  std::string text;
  for (const std::string& caveat : caveats)
    text += fmt::format("Caveat    {}\n", on_one_line(caveat));
  return text;
}

std::string explain_decay(const Result& result) {
  if (result.lambda_final <= 0) return "With λ = 0 it never vanishes.";
  if (result.settings.reading.directed)
    return "With arcs it can linger for much longer than 1/λ first, so λ gives no settling time.";
  const auto time_for = [](double lambda) { return three_digits(std::log(100.0) / lambda); };
  if (!has_changes(result))
    return fmt::format("It falls to 1% within {} time units.", time_for(result.lambda_final));
  return fmt::format("It now falls to 1% within {} time units, instead of {}.",
                     time_for(result.lambda_final),
                     result.lambda_initial > 0 ? time_for(result.lambda_initial) : "never");
}

std::string explain_change(const Result& result) {
  const Measure& measure = measure_of(result);
  if (measure.merit(initial_of(result)) <= 0) {
    return std::string(final_merit(result) > 0 ? measure.pick("up from 0", "down from ∞")
                                               : measure.pick("still 0", "still ∞"));
  }
  if (final_merit(result) <= 0) return std::string(measure.pick("down to 0", "up to ∞"));
  const double growth = final_of(result) / initial_of(result);
  if (growth < 1 - 2e-6) {
    return growth > 0.5 ? fmt::format("{:.2g}% smaller", 100 * (1 - growth))
                        : three_digits(1 / growth) + " times smaller";
  }
  if (growth < 1 + 2e-6) return "unchanged";
  return growth < 1.1 ? fmt::format("{:.2g}% larger", 100 * (growth - 1))
                      : three_digits(growth) + " times as large";
}

std::string explain_values(const Result& result) {
  const Measure& measure = measure_of(result);
  const std::string after = value_text(final_of(result));
  if (!is_confirmed(result)) {
    return fmt::format("{:8}  {} {}  (with {})\n{}", measure.symbol,
                       measure.pick("at most", "at least"),
                       bound_text(final_of(result), !measure.is_lowered), describe_moves(result),
                       caveat_lines(result.caveats));
  }
  const std::string values =
      !has_changes(result) ? fmt::format("{:8}  {}", measure.symbol, after)
                           : fmt::format("{0} before  {1}\n{0} after   {2}  ({3}, with {4})",
                                         measure.symbol, value_text(initial_of(result)), after,
                                         explain_change(result), describe_moves(result));
  return fmt::format("{}\n{}\n{}\n", values, caveat_lines(result.caveats),
                     is_a_rate(result) ? describe_decay(result) + '\n' + explain_decay(result)
                                       : define_objective(result));
}

}  // namespace

std::vector<std::string> list_caveats(const Result& result) {
  if (final_merit(result) > 0) return {};
  const bool is_ungrounded = result.grounded.empty() && !result.leaders;
  return {
      fmt::format("{} is {}, as a component is still not joined to {}; a larger -k or --budget may "
                  "join it, if a "
                  "candidate does",
                  measure_of(result).noun, value_text(final_of(result)),
                  is_ungrounded ? "the others" : "any grounded node or leader")};
}

std::string explain_bracket(std::string_view name, double lambda, double epsilon) {
  return fmt::format(
      "rounding errors let {} be confirmed only to a relative {:.1g}: it lies between {:.7g} and "
      "{:.7g}",
      name, epsilon, lambda / (1 + epsilon), lambda);
}

std::string explain_cut(const Result& result, std::int64_t followers) {
  const std::vector<AddedEdge> removed = result.removed.value_or(std::vector<AddedEdge>());
  const auto first = std::ranges::find(removed, final_of(result), detail::value_of<AddedEdge>);
  return fmt::format(
      "{} is {} from removal {} on, that of the edge from {} to {}; in the end {} {} cut off from "
      "every grounded node",
      measure_of(result).noun, measure_of(result).pick("0", "infinite"),
      first - removed.begin() + 1, first->source, first->target, counted(followers, "follower"),
      followers == 1 ? "is" : "are");
}

std::string describe_network(const Result& result) {
  const std::string name = on_one_line(result.settings.graph);
  const std::int64_t dropped = result.input.dropped_nodes;
  return fmt::format(
      "Network   {}{}, {}{}\n", name.empty() ? "" : name + ": ", counted(result.nodes, "node"),
      counted(result.edges, edge_noun(result)),
      dropped > 0 ? fmt::format(" ({} left out)", counted(dropped, "more node")) : "");
}

std::string summarise(const Result& result) {
  const std::vector<std::string> sentences = findings(result);
  const Result::Seconds& seconds = result.seconds;
  return fmt::format(
      "{}{}Method    {}{}\n{}{}\n{}{}\n"
      "{:.2f} s on {} (read {:.2f}, set up {:.2f}, select {:.2f}{}), at most {:.0f} MiB a rank\n",
      describe_network(result), grounding_line(result, list_grounded(result)), result.method,
      result.cancelled ? ", stopped early" : "", budget_line(result),
      result.outages ? list_outages(result, *result.outages) : list_moves(result),
      result.outages ? "" : explain_values(result),
      sentences.empty() ? "" : fmt::format("\n{}\n", fmt::join(sentences, "\n")), seconds.total,
      counted(result.ranks, "rank"), seconds.read, seconds.setup, seconds.select,
      seconds.certify > 0 ? fmt::format(", certify {:.2f}", seconds.certify) : "",
      result.peak_memory_mib.max);
}

std::string summarise(const NetworkInfo& info) {
  std::string questions;
  for (const std::string& question : info.questions)
    questions += fmt::format("{:19}{}\n", "Question", question);
  return fmt::format("Nodes              {}\n{:19}{}\n{:19}{}\nLargest component  {}\n{}",
                     grouped(info.nodes), info.directed ? "Arcs" : "Edges", grouped(info.edges),
                     info.directed ? "Strong components" : "Components", grouped(info.components),
                     counted(info.largest_component, "node"), questions);
}

std::string summarise(const InputCounts& input) {
  std::vector<std::string> parts;
  const auto add = [&](std::string_view verb, std::int64_t count, std::string_view one,
                       std::string_view many = {}) {
    if (count > 0) parts.push_back(fmt::format("{} {}", verb, counted(count, one, many)));
  };
  add("dropped", input.self_loops, "self loop");
  add("dropped", input.zero_entries, "stored zero");
  add("merged", input.merged_edges, "repeated or reverse edge");
  add("symmetrised", input.symmetrised_edges, "one-way arc");
  add("ignored", input.ignored_weights, "weight");
  add("took", input.missing_weights, "missing weight as 1", "missing weights as 1");
  add("skipped", input.skipped_lines, "line without an edge", "lines without an edge");
  add("left out", input.dropped_nodes, "node that no grounded node reaches",
      "nodes that no grounded node reaches");
  std::vector<std::string> sentences = input.notes;
  if (!parts.empty())
    sentences.insert(sentences.begin(), fmt::format("{}", fmt::join(parts, ", ")));
  return fmt::format("{}", fmt::join(sentences, "; "));
}

std::string summarise(const Comparison& comparison) {
  std::string text;
  if (!comparison.runs.empty()) {
    const Result& first = comparison.runs.front().result;
    const std::int64_t trials = comparison.runs.back().trial;
    const std::string drawn =
        trials == 1
            ? fmt::format(", with {} = {}", measure_of(first).symbol, value_text(initial_of(first)))
            : fmt::format(", drawn anew in each of {} trials (the table has means)", trials);
    text = fmt::format("{}{}Budget    {}\n{}\n{}", describe_network(first),
                       grounding_line(first, counted(std::ssize(first.grounded), "node") + drawn),
                       describe_limits(first.settings.options, new_move_noun(first)),
                       caveat_lines(first.caveats), as_text(method_table(comparison)));
    const Result& best = best_result(comparison);
    if (trials == 1 && (best.lambda_lower || bound_of(best)))
      text += fmt::format("\nFor {}:\n{}\n", best.method, fmt::join(findings(best), "\n"));
  }
  if (comparison.cancelled) text += "\nThe comparison was stopped early.\n";
  if (!comparison.left_out.empty()) text += '\n';
  for (const Comparison::LeftOut& method : comparison.left_out)
    text += fmt::format("Left out: {} ({}).\n", method.method, method.reason);
  return text;
}

}  // namespace groundwire::report
