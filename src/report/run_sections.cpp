#include "report/run_sections.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "io/result_json.hpp"
#include "report/markup.hpp"
#include "report/words.hpp"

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

}  // namespace

std::string network_name(const Result& result) {
  const std::string& graph = result.settings.graph;
  return graph.empty() ? "a network" : graph.substr(graph.find_last_of('/') + 1);
}

std::string network_size(const Result& result) {
  return fmt::format("{}, {}, {}", counted(result.nodes, "node"), counted(result.edges, "edge"),
                     counted(std::ssize(result.grounded), "grounded node"));
}

std::string eigenvalue_text(double lambda) { return fmt::format("{:.4e}", lambda); }

double method_seconds(const Result& result) { return result.seconds.setup + result.seconds.select; }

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

}  // namespace groundwire::report
