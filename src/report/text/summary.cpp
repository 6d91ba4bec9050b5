#include "report/text/summary.hpp"
#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>
#include "groundwire/detail/printable.hpp"
#include "report/text/comparison_table.hpp"
#include "report/text/findings.hpp"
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

std::string first_labels(std::span<const std::string> labels) {
  if (labels.empty()) return "none";
  const auto shown = labels.first(std::min(labels.size(), kMostLabels));
  const std::string text = on_one_line(fmt::format("{}", fmt::join(shown, ", ")));
  return shown.size() == labels.size()
             ? text
             : fmt::format("{} and {} more", text, labels.size() - shown.size());
}

// `options` are those that give all rows.
std::string list_steps(const Result& result, const std::vector<ShownMove>& moves,
                       std::string heading, std::string_view options) {
  if (moves.empty()) return {};
  const auto shown = std::span(moves).first(std::min(moves.size(), kMostRows));
  Table table{.columns = node_columns(result)};
  table.columns.insert(table.columns.begin(), {std::move(heading)});
  if (result.cost) table.columns.push_back({"cost"});
  table.columns.push_back({result.unsolved_edges > 0 ? "λ, at most" : "λ", false});
  for (const ShownMove& move : shown) {
    std::vector<std::string>& row = table.rows.emplace_back(move.nodes);
    row.insert(row.begin(), std::to_string(table.rows.size()));
    if (result.cost) row.push_back(cost_text(move.cost.value_or(1)));
    row.push_back(fmt::format("{:.3e}", move.lambda));
  }
  std::string text = '\n' + as_text(table);
  if (shown.size() < moves.size()) {
    text += fmt::format("  ... and {} more; {} gives them all\n",
                        grouped(std::ssize(moves) - std::ssize(shown)), options);
  }
  return text;
}

std::string list_moves(const Result& result) {
  std::string text = list_steps(result, moves_of(result), result.leaders ? " leader" : " edge",
                                "--output or --json");
  if (const auto note = note_on_order(result)) text += *note + '\n';
  return text + list_steps(result, removals_of(result), " taken out", "--json");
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
  if (result.lambda_initial <= 0) return result.lambda_final > 0 ? "up from 0" : "still 0";
  const double growth = result.lambda_final / result.lambda_initial;
  if (growth == 0) return "down to 0";
  if (growth < 1 - 2e-6) {
    return growth > 0.5 ? fmt::format("{:.2g}% smaller", 100 * (1 - growth))
                        : three_digits(1 / growth) + " times smaller";
  }
  if (growth < 1 + 2e-6) return "unchanged";
  return growth < 1.1 ? fmt::format("{:.2g}% larger", 100 * (growth - 1))
                      : three_digits(growth) + " times as large";
}

std::string explain_lambda(const Result& result) {
  if (!is_confirmed(result)) {
    return fmt::format("λ         at most {:.6e}  (with {})\n{}", result.lambda_final,
                       describe_moves(result), caveat_lines(result.caveats));
  }
  const std::string values =
      !has_changes(result)
          ? fmt::format("λ         {:.6e}", result.lambda_final)
          : fmt::format("λ before  {:.6e}\nλ after   {:.6e}  ({}, with {})", result.lambda_initial,
                        result.lambda_final, explain_change(result), describe_moves(result));
  return fmt::format("{}\n{}\n{}\n{}\n", values, caveat_lines(result.caveats),
                     describe_decay(result), explain_decay(result));
}

}  // namespace

std::vector<std::string> list_caveats(const Result& result) {
  if (result.lambda_final > 0) return {};
  return {
      "λ is 0, as a component is still not joined to any grounded node or leader; a larger -k or "
      "--budget may join it, if a candidate does"};
}

std::string explain_bracket(std::string_view name, double lambda, double epsilon) {
  return fmt::format(
      "rounding errors let {} be confirmed only to a relative {:.1g}: it lies between {:.6e} and "
      "{:.6e}",
      name, epsilon, lambda / (1 + epsilon), lambda);
}

std::string explain_cut(const std::vector<AddedEdge>& removed, std::int64_t followers) {
  const auto first = std::ranges::find(removed, 0.0, &AddedEdge::lambda);
  return fmt::format(
      "λ is 0 from removal {} on, that of the edge from {} to {}; in the end {} {} cut off from "
      "every grounded node",
      first - removed.begin() + 1, first->source, first->target, counted(followers, "follower"),
      followers == 1 ? "is" : "are");
}

std::string describe_network(const Result& result) {
  const std::string name = on_one_line(result.settings.graph);
  const std::int64_t dropped = result.input.dropped_nodes;
  return fmt::format(
      "Network   {}{}, {}{}\n", name.empty() ? "" : name + ": ", counted(result.nodes, "node"),
      counted(result.edges, "edge"),
      dropped > 0 ? fmt::format(" ({} left out)", counted(dropped, "more node")) : "");
}

std::string summarise(const Result& result) {
  const std::vector<std::string> sentences = findings(result);
  const Result::Seconds& seconds = result.seconds;
  return fmt::format(
      "{}{}Method    {}{}\n{}{}\n{}{}\n"
      "{:.2f} s on {} (read {:.2f}, set up {:.2f}, select {:.2f}{}), at most {:.0f} MiB a rank\n",
      describe_network(result), grounding_line(result, first_labels(result.grounded)),
      result.method, result.cancelled ? ", stopped early" : "", budget_line(result),
      result.outages ? list_outages(result, *result.outages) : list_moves(result),
      result.outages ? "" : explain_lambda(result),
      sentences.empty() ? "" : fmt::format("\n{}\n", fmt::join(sentences, "\n")), seconds.total,
      counted(result.ranks, "rank"), seconds.read, seconds.setup, seconds.select,
      result.lambda_lower ? fmt::format(", certify {:.2f}", seconds.certify) : "",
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
            ? fmt::format(", with λ = {:.4e}", first.lambda_initial)
            : fmt::format(", drawn anew in each of {} trials (the table has means)", trials);
    text = fmt::format(
        "{}{}Budget    {}\n{}\n{}", describe_network(first),
        grounding_line(first, counted(std::ssize(first.grounded), "node") + drawn),
        describe_limits(first.settings.options, first.leaders ? move_noun(first) : "new edge"),
        caveat_lines(first.caveats), as_text(method_table(comparison)));
    const Result& best = best_result(comparison);
    if (trials == 1 && best.lambda_lower)
      text += fmt::format("\nFor {}:\n{}\n", best.method, fmt::join(findings(best), "\n"));
  }
  if (comparison.cancelled) text += "\nThe comparison was stopped early.\n";
  if (!comparison.left_out.empty()) text += '\n';
  for (const Comparison::LeftOut& method : comparison.left_out)
    text += fmt::format("Left out: {} ({}).\n", method.method, method.reason);
  return text;
}

}  // namespace groundwire::report
