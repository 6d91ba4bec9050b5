#include "report/text/summary.hpp"
#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <span>
#include <vector>
#include "report/text/comparison_table.hpp"
#include "report/text/table.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

constexpr std::size_t kMostLabels = 10;
constexpr std::size_t kMostEdgeRows = 100;

std::string first_labels(std::span<const std::string> labels) {
  const auto shown = labels.first(std::min(labels.size(), kMostLabels));
  const std::string text = fmt::format("{}", fmt::join(shown, ", "));
  return shown.size() == labels.size()
             ? text
             : fmt::format("{} and {} more", text, labels.size() - shown.size());
}

std::string list_edges(std::span<const AddedEdge> edges) {
  if (edges.empty()) return {};
  const auto shown = edges.first(std::min(edges.size(), kMostEdgeRows));
  Table table{.columns = {{" edge"}, {"source", false}, {"target", false}, {"λ", false}}};
  for (const AddedEdge& edge : shown) {
    table.rows.push_back({std::to_string(table.rows.size() + 1), edge.source, edge.target,
                          fmt::format("{:.3e}", edge.lambda)});
  }
  std::string text = '\n' + as_text(table);
  if (shown.size() < edges.size()) {
    text += fmt::format("  ... and {} more; --output or --json gives them all\n",
                        grouped(std::ssize(edges) - std::ssize(shown)));
  }
  return text;
}

std::string caveat_lines(const std::vector<std::string>& caveats) {
  std::string text;
  for (const std::string& caveat : caveats) text += fmt::format("Caveat    {}\n", caveat);
  return text;
}

std::string explain_lambda(const Result& result) {
  const double to_one_percent = std::log(100.0);
  const std::string time_before = three_digits(to_one_percent / result.lambda_initial);
  constexpr std::string_view kMeaning =
      "The followers' distance from the grounded nodes' state shrinks like exp(-λt).\n";
  if (result.added.empty()) {
    return fmt::format("λ         {:.6e}\n{}\n{}It falls to 1% within {} time units.\n",
                       result.lambda_final, caveat_lines(result.caveats), kMeaning, time_before);
  }
  const double growth = result.lambda_final / result.lambda_initial;
  const std::string change = growth < 1 + 2e-6 ? "unchanged"
                             : growth < 1.1    ? fmt::format("{:.2g}% larger", 100 * (growth - 1))
                                               : three_digits(growth) + " times as large";
  return fmt::format(
      "λ before  {:.6e}\nλ after   {:.6e}  ({}, with {})\n{}\n"
      "{}It now falls to 1% within {} time units, instead of {}.\n",
      result.lambda_initial, result.lambda_final, change,
      counted(std::ssize(result.added), "new edge"), caveat_lines(result.caveats), kMeaning,
      three_digits(to_one_percent / result.lambda_final), time_before);
}

// To so many digits, and never towards the side that is not proven.
double round_safely(double value, int digits, bool upwards) {
  const double unit = std::pow(10.0, std::floor(std::log10(value)) + 1 - digits);
  return unit * (upwards ? std::ceil(value / unit) : std::floor(value / unit));
}

std::string explain_upper_bound(const Result& result) {
  const Options& options = result.settings.options;
  const bool is_limited = options.max_per_node || options.candidates;
  const bool is_unweighted =
      options.edge_weight == 1 &&
      std::ranges::count(result.added, 1.0, &AddedEdge::weight) == std::ssize(result.added);
  const std::string edges = fmt::format(
      "{}{} from grounded nodes", counted(options.k, is_limited ? "allowed edge" : "edge"),
      is_unweighted ? "" : fmt::format(" of weight {}", options.edge_weight));
  const double excess = *result.upper_bound / result.lambda_final - 1;
  const double bound = round_safely(*result.upper_bound, 5, true);
  // Edges that were given may be of a kind that the bound does not cover.
  if (excess <= 0 || std::ssize(result.added) < options.k)
    return fmt::format("Proven: no {} can raise λ above {:.4e}.", edges, bound);
  const double percent = round_safely(100 * std::max(excess, 1e-5), excess < 1 ? 2 : 3, true);
  return fmt::format("Proven: no {} can do more than {:.6g}% better (λ ≤ {:.4e}).", edges, percent,
                     bound);
}

}  // namespace

std::vector<std::string> findings(const Result& result) {
  const Options& options = result.settings.options;
  std::vector<std::string> sentences;
  if (result.target_reached) {
    sentences.push_back(fmt::format("The target {:g} is {} with {}.", *options.target,
                                    *result.target_reached ? "reached" : "not reached",
                                    counted(std::ssize(result.added), "edge")));
  }
  if (result.lambda_lower)
    sentences.push_back(
        fmt::format("Proven: λ is at least {:.4e}.", round_safely(*result.lambda_lower, 5, false)));
  if (result.upper_bound && options.k > 0) sentences.push_back(explain_upper_bound(result));
  if (result.least_edges.value_or(0) > 0)
    sentences.push_back(fmt::format("Proven: the target needs at least {}.",
                                    counted(*result.least_edges, "such edge")));
  const std::size_t half = result.added.size() / 2;
  if (result.method == "greedy" && half > 0 &&
      result.lambda_final < result.added[half - 1].lambda * (1 + 1e-9)) {
    sentences.emplace_back(
        "The later edges gained nothing, as no single edge raises λ; the method refine may do "
        "better.");
  }
  if (!result.guarantee_note.empty()) sentences.push_back(result.guarantee_note);
  if (result.sampled_sources)
    sentences.push_back(
        fmt::format("The centrality is sampled, from {} sources drawn by the seed {}.",
                    *result.sampled_sources, result.settings.grounding.seed));
  return sentences;
}

std::vector<std::string> list_caveats(const Result& result,
                                      const std::vector<std::string>& on_lists) {
  std::vector<std::string> caveats;
  if (const std::int64_t dropped = result.input.dropped_nodes; dropped > 0) {
    caveats.push_back(
        fmt::format("{} of {} nodes {} left out, {}", grouped(dropped),
                    grouped(dropped + result.nodes), dropped == 1 ? "is" : "are",
                    result.settings.options.largest_component
                        ? "as --largest-component asks"
                        : "which no grounded node reaches; --grounded can name a node of each "
                          "component, and --edges of solve can join them"));
  }
  caveats.insert(caveats.end(), result.input.caveats.begin(), result.input.caveats.end());
  caveats.insert(caveats.end(), on_lists.begin(), on_lists.end());
  return caveats;
}

std::string describe_network(const Result& result) {
  const std::string& name = result.settings.graph;
  return fmt::format("Network   {}{}, {}\n", name.empty() ? "" : name + ": ",
                     counted(result.nodes, "node"), counted(result.edges, "edge"));
}

std::string summarise(const Result& result) {
  const std::vector<std::string> sentences = findings(result);
  const Result::Seconds& seconds = result.seconds;
  return fmt::format(
      "{}Grounded  {}\nMethod    {}{}\n{}\n{}{}\n"
      "{:.2f} s on {} (read {:.2f}, set up {:.2f}, select {:.2f}{}), at most {:.0f} MiB a rank\n",
      describe_network(result), first_labels(result.grounded), result.method,
      result.cancelled ? ", stopped early" : "", list_edges(result.added), explain_lambda(result),
      sentences.empty() ? "" : fmt::format("\n{}\n", fmt::join(sentences, "\n")), seconds.total,
      counted(result.ranks, "rank"), seconds.read, seconds.setup, seconds.select,
      result.lambda_lower ? fmt::format(", certify {:.2f}", seconds.certify) : "",
      result.peak_memory_mib.max);
}

std::string summarise(const NetworkInfo& info) {
  return fmt::format(
      "Nodes              {}\nEdges              {}\nComponents         {}\nLargest component  "
      "{}\n{}",
      grouped(info.nodes), grouped(info.edges), grouped(info.components),
      counted(info.largest_component, "node"), caveat_lines(info.input.caveats));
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
    text = fmt::format(
        "{}Grounded  {}{}\nBudget    {}\n{}\n{}", describe_network(first),
        counted(std::ssize(first.grounded), "node"),
        trials == 1
            ? fmt::format(", with λ = {:.4e}", first.lambda_initial)
            : fmt::format(", drawn anew in each of {} trials (the table has means)", trials),
        counted(first.settings.options.k, "new edge"), caveat_lines(first.caveats),
        as_text(method_table(comparison)));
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
