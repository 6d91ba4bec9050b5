#include "report/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace groundwire::report {
namespace {

constexpr std::size_t kMostLabels = 10;
constexpr std::size_t kMostEdgeRows = 100;

std::string grouped(std::int64_t number) {
  std::string digits = std::to_string(number);
  for (auto at = std::ssize(digits) - 3; at > 0; at -= 3) digits.insert(digits.begin() + at, ',');
  return digits;
}

std::string counted(std::int64_t count, std::string_view one, std::string_view many = {}) {
  if (count == 1) return fmt::format("1 {}", one);
  return many.empty() ? fmt::format("{} {}s", grouped(count), one)
                      : fmt::format("{} {}", grouped(count), many);
}

std::string three_digits(double value) {
  const bool is_whole = value >= 100 && value < 1e15;
  return is_whole ? grouped(std::llround(value)) : fmt::format("{:.3g}", value);
}

std::string list_labels(std::span<const std::string> labels) {
  const auto shown = labels.first(std::min(labels.size(), kMostLabels));
  const std::string text = fmt::format("{}", fmt::join(shown, ", "));
  return shown.size() == labels.size()
             ? text
             : fmt::format("{} and {} more", text, labels.size() - shown.size());
}

std::string list_edges(std::span<const AddedEdge> edges) {
  if (edges.empty()) return {};
  const auto shown = edges.first(std::min(edges.size(), kMostEdgeRows));
  std::size_t width = std::string_view("source").size();
  for (const AddedEdge& edge : shown)
    width = std::max({width, edge.source.size(), edge.target.size()});
  std::string table =
      fmt::format("\n{:>5}  {:<{}}  {:<{}}  λ\n", "edge", "source", width, "target", width);
  for (std::size_t i = 0; i < shown.size(); ++i) {
    table += fmt::format("{:>5}  {:<{}}  {:<{}}  {:.3e}\n", i + 1, shown[i].source, width,
                         shown[i].target, width, shown[i].lambda);
  }
  if (shown.size() < edges.size()) {
    table += fmt::format("  ... and {} more; --output or --json gives them all\n",
                         grouped(std::ssize(edges) - std::ssize(shown)));
  }
  return table;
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
  return fmt::format(
      "λ before  {:.6e}\nλ after   {:.6e}  ({} times as large, with {})\n\n"
      "{}It now falls to 1% within {} time units, instead of {}.\n",
      result.lambda_initial, result.lambda_final,
      three_digits(result.lambda_final / result.lambda_initial),
      counted(std::ssize(result.added), "new edge"), kMeaning,
      three_digits(to_one_percent / result.lambda_final), time_before);
}

}  // namespace

std::string summarise(const Result& result) {
  const std::string& name = result.settings.graph;
  return fmt::format(
      "Network   {}{}, {}\nGrounded  {}\nMethod    {}{}\n{}\n{}\n"
      "{:.2f} s on {} (read {:.2f}, set up {:.2f}, select {:.2f}), at most {:.0f} MiB a rank\n",
      name.empty() ? "" : name + ": ", counted(result.nodes, "node"), counted(result.edges, "edge"),
      list_labels(result.grounded), result.method, result.cancelled ? ", cancelled" : "",
      list_edges(result.added), explain_lambda(result), result.seconds.total,
      counted(result.ranks, "rank"), result.seconds.read, result.seconds.setup,
      result.seconds.select, result.peak_memory_mib.max);
}

std::string summarise(const NetworkInfo& info) {
  return fmt::format(
      "Nodes              {}\nEdges              {}\nComponents         {}\nLargest component  "
      "{}\n",
      grouped(info.nodes), grouped(info.edges), grouped(info.components),
      counted(info.largest_component, "node"));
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
  add("left out", input.dropped_nodes, "node that no grounded node reaches",
      "nodes that no grounded node reaches");
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace groundwire::report
