#include "report/summary.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "report/text_table.hpp"
#include "report/words.hpp"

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

std::string explain_lambda(const Result& result) {
  const double to_one_percent = std::log(100.0);
  const std::string time_before = three_digits(to_one_percent / result.lambda_initial);
  constexpr std::string_view kMeaning =
      "The followers' distance from the grounded nodes' state shrinks like exp(-λt).\n";
  if (result.added.empty()) {
    return fmt::format("λ         {:.6e}\n\n{}It falls to 1% within {} time units.\n",
                       result.lambda_final, kMeaning, time_before);
  }
  const double growth = result.lambda_final / result.lambda_initial;
  const std::string change = growth < 1 + 2e-6 ? "unchanged"
                             : growth < 1.1    ? fmt::format("{:.2g}% larger", 100 * (growth - 1))
                                               : three_digits(growth) + " times as large";
  return fmt::format(
      "λ before  {:.6e}\nλ after   {:.6e}  ({}, with {})\n\n"
      "{}It now falls to 1% within {} time units, instead of {}.\n",
      result.lambda_initial, result.lambda_final, change,
      counted(std::ssize(result.added), "new edge"), kMeaning,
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

}  // namespace groundwire::report
