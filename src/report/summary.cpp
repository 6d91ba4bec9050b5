#include "report/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "report/words.hpp"

namespace groundwire::report {
namespace {

constexpr std::size_t kMostLabels = 10;
constexpr std::size_t kMostEdgeRows = 100;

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

}  // namespace groundwire::report
