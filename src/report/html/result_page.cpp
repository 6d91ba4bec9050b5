#include "report/html/result_page.hpp"
#include <fmt/ranges.h>
#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include "io/results/json.hpp"
#include "report/plots/drawing.hpp"
#include "report/plots/markup.hpp"
#include "report/text/summary.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

constexpr std::size_t kMostListLength = 2000;

std::string setting_text(const nlohmann::ordered_json& value) {
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  const auto plain = [](const nlohmann::ordered_json& item) {
    return item.is_string() ? item.get<std::string>() : item.dump();
  };
  if (!value.is_array()) return plain(value);
  std::vector<std::string> items;
  for (const auto& item : value) items.push_back(plain(item));
  return label_list(items);
}

std::vector<Fact> result_headlines(const Result& result) {
  if (result.added.empty()) return {{"λ", eigenvalue_text(result.lambda_final)}};
  return {{"λ before", eigenvalue_text(result.lambda_initial)},
          {"λ after", eigenvalue_text(result.lambda_final)},
          {"times as large", three_digits(result.lambda_final / result.lambda_initial)},
          {"new edges", grouped(std::ssize(result.added))}};
}

Chart result_chart(const Result& result) {
  Chart chart = eigenvalue_chart("λ as the edges are added");
  chart.width = kFullWidth;
  Chart::Line line{.name = result.method, .points = {{0, result.lambda_initial}}};
  for (const AddedEdge& edge : result.added)
    line.points.push_back({static_cast<double>(line.points.size()), edge.lambda});
  line.points.back().y = result.lambda_final;
  chart.lines = {line};
  if (result.upper_bound) chart.levels.push_back({upper_bound_name(result), *result.upper_bound});
  if (result.lambda_lower)
    chart.levels.push_back({"proven lower bound on the final λ", *result.lambda_lower});
  if (result.settings.options.target)
    chart.levels.push_back({"target", *result.settings.options.target});
  return chart;
}

std::vector<Fact> run_facts(const Result& result) {
  const Result::Seconds& seconds = result.seconds;
  std::vector<Fact> facts = {
      {"grounded nodes", label_list(result.grounded)},
      {"ranks", grouped(result.ranks)},
      {"seconds",
       fmt::format("{:.2f} (read {:.2f}, set up {:.2f}, select {:.2f}, certify {:.2f})",
                   seconds.total, seconds.read, seconds.setup, seconds.select, seconds.certify)},
      {"peak memory", fmt::format("{:.0f} MiB on the largest rank, {:.0f} MiB in all",
                                  result.peak_memory_mib.max, result.peak_memory_mib.sum)},
      {"eigensolver iterations", grouped(result.iterations)},
      {"nodes in the core", grouped(result.core_nodes)}};
  if (result.resumed_edges > 0) facts.push_back({"resumed edges", grouped(result.resumed_edges)});
  if (const std::string input = summarise(result.input); !input.empty())
    facts.push_back({"input", input});
  return facts;
}

Table edge_table(const Result& result) {
  Table table{.columns = {{"edge"},
                          {"source", false},
                          {"target", false},
                          {"weight"},
                          {"λ with the edges so far"},
                          {"iterations"},
                          {"seconds"}}};
  for (const AddedEdge& edge : result.added) {
    table.rows.push_back({grouped(std::ssize(table.rows) + 1), edge.source, edge.target,
                          fmt::format("{:g}", edge.weight), fmt::format("{:.3e}", edge.lambda),
                          grouped(edge.iterations), fmt::format("{:.3f}", edge.seconds)});
  }
  return table;
}

}  // namespace

std::string network_name(const Result& result) {
  const std::string& graph = result.settings.graph;
  return graph.empty() ? "a network" : graph.substr(graph.find_last_of('/') + 1);
}

std::string network_size(const Result& result) {
  return fmt::format("{}, {}, {}", counted(result.nodes, "node"), counted(result.edges, "edge"),
                     counted(std::ssize(result.grounded), "grounded node"));
}

std::string label_list(const std::vector<std::string>& labels) {
  return shortened(fmt::format("{}", fmt::join(labels, ", ")), kMostListLength);
}

Chart eigenvalue_chart(std::string title) {
  return {.title = std::move(title),
          .x = {.label = "new edges k", .is_whole = true},
          .y = {.label = "smallest eigenvalue λ"}};
}

std::size_t style_of_method(const std::string& method) {
  constexpr std::array<std::string_view, 10> kMethods = {
      "fast",     "refine",       "greedy",      "optimum",     "degree",
      "k-center", "eigen-approx", "eigenvector", "betweenness", "closeness"};
  return static_cast<std::size_t>(std::ranges::find(kMethods, method) - kMethods.begin());
}

std::string_view drawing_caption() {
  return "Colour shows the eigenvector with the new edges in place: the darkest followers are the "
         "last to reach the grounded nodes' state. Positions come from distances in hops, not from "
         "coordinates or weights.";
}

std::string stopped_text(const Result& result) {
  return fmt::format("The run of {} was stopped after {}.", result.method,
                     counted(std::ssize(result.added), "edge"));
}

std::string upper_bound_name(const Result& result) {
  return fmt::format("proven upper bound for {}", counted(result.settings.options.k, "edge"));
}

// Taken from the JSON, so that a new setting cannot be missing here.
std::vector<Fact> settings_facts(const Result::Settings& settings) {
  const auto document =
      nlohmann::ordered_json::parse(io::format_json(Result{.settings = settings}));
  std::vector<Fact> facts;
  for (const auto& [name, value] : document.at("settings").items())
    if (!value.empty()) facts.push_back({name, setting_text(value)});
  return facts;
}

std::string result_page(const Result& result) {
  Page page(fmt::format("{} on {}", result.method, network_name(result)), network_size(result));
  page.headlines(result_headlines(result));
  for (const std::string& caveat : result.caveats) page.notice("Caveat: " + caveat);
  if (result.cancelled) page.notice(stopped_text(result));
  page.paragraph(
      "λ is the smallest eigenvalue of the grounded Laplacian. The followers' distance from the "
      "grounded nodes' state shrinks like exp(−λt).");
  if (const std::vector<std::string> sentences = findings(result); !sentences.empty())
    page.paragraph(fmt::format("{}", fmt::join(sentences, " ")));
  if (!result.added.empty()) page.figure(to_svg(result_chart(result)));
  if (result.drawing) {
    page.figure(draw_network("The network", *result.drawing, lay_out(*result.drawing), result.added,
                             kFullWidth),
                drawing_caption());
  } else if (result.settings.options.keep_drawing) {
    page.paragraph("The network is too large to draw.");
  }
  if (!result.added.empty()) {
    page.section("New edges");
    page.table(edge_table(result));
  }
  page.section("Settings");
  page.facts(settings_facts(result.settings));
  page.section("The run");
  page.facts(run_facts(result));
  return page.html();
}

}  // namespace groundwire::report
