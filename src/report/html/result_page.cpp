#include "report/html/result_page.hpp"
#include <fmt/ranges.h>
#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include "io/results/json.hpp"
#include "report/plots/drawing.hpp"
#include "report/plots/markup.hpp"
#include "report/text/findings.hpp"
#include "report/text/moves.hpp"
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

std::string grounded_noun(const Result& result) {
  if (!result.settings.options.gain) return "grounded node";
  return result.leaders ? "given pinned node" : "pinned node";
}

std::string_view explain_positions(const Result& result) {
  if (!result.drawing || (!result.drawing->raster && result.drawing->positions.empty()))
    return "Positions come from distances in hops; --coordinates gives your own.";
  return result.drawing->raster
             ? "Positions are the given coordinates, and a pixel shows the largest entry in it."
             : "Positions are the given coordinates.";
}

std::string plural_of_moves(const Result& result) {
  return result.leaders ? move_noun(result) + 's' : "new edges";
}

std::vector<Fact> result_headlines(const Result& result) {
  const Options& options = result.settings.options;
  std::vector<Fact> facts = {{"λ", eigenvalue_text(result.lambda_final)}};
  if (!is_confirmed(result)) {
    facts = {{"λ, at most", eigenvalue_text(result.lambda_final)},
             {plural_of_moves(result), grouped(count_moves(result))}};
  } else if (has_changes(result)) {
    facts = {{"λ before", eigenvalue_text(result.lambda_initial)},
             {"λ after", eigenvalue_text(result.lambda_final)}};
    if (result.lambda_initial > 0)
      facts.push_back(
          {"times as large", three_digits(result.lambda_final / result.lambda_initial)});
    if (count_moves(result) > 0)
      facts.push_back({plural_of_moves(result), grouped(count_moves(result))});
    if (result.removed) facts.push_back({"taken out", grouped(std::ssize(*result.removed))});
  }
  if (options.gain) facts.push_back({"gain", fmt::format("{}", *options.gain)});
  if (result.cost) facts.push_back({"cost", cost_text(*result.cost)});
  if (options.budget) facts.push_back({"budget", cost_text(*options.budget)});
  return facts;
}

Chart result_chart(const Result& result) {
  Chart chart = eigenvalue_chart(fmt::format("λ as the {}s {}are added", move_noun(result),
                                             note_on_order(result) ? "of one design " : ""),
                                 result);
  chart.width = kFullWidth;
  Chart::Line line{.name = result.method, .points = {{0, result.lambda_initial}}};
  if (note_on_order(result)) line.name += ": one design in order, not the best λ for each budget";
  for (const ShownMove& move : moves_of(result))
    line.points.push_back({line.points.back().x + move.cost.value_or(1), move.lambda});
  chart.lines = {line};
  if (const std::vector<ShownMove> removals = removals_of(result); !removals.empty()) {
    chart.title = result.added.empty() ? "λ as the edges are taken out"
                                       : "λ as edges are added, and then taken out";
    chart.x.label = "changes";
    chart.lines.front().name = "added";
    Chart::Line fall{.name = "taken out", .points = {line.points.back()}, .style = 1};
    for (const ShownMove& move : removals)
      fall.points.push_back({fall.points.back().x + 1, move.lambda});
    if (result.added.empty()) chart.lines.clear();
    chart.lines.push_back(fall);
  }
  chart.lines.back().points.back().y = result.lambda_final;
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
      {grounded_noun(result) + 's', result.grounded.empty() ? "none" : label_list(result.grounded)},
      {"ranks", grouped(result.ranks)},
      {"seconds",
       fmt::format("{:.2f} (read {:.2f}, set up {:.2f}, select {:.2f}, certify {:.2f})",
                   seconds.total, seconds.read, seconds.setup, seconds.select, seconds.certify)},
      {"peak memory", fmt::format("{:.0f} MiB on the largest rank, {:.0f} MiB in all",
                                  result.peak_memory_mib.max, result.peak_memory_mib.sum)},
      {"eigensolver iterations", grouped(result.iterations)},
      {"nodes in the core", grouped(result.core_nodes)}};
  if (result.resumed_edges > 0)
    facts.push_back({fmt::format("resumed {}s", move_noun(result)), grouped(result.resumed_edges)});
  if (const std::string input = summarise(result.input); !input.empty())
    facts.push_back({"input", input});
  return facts;
}

Table move_table(const Result& result, const std::vector<ShownMove>& moves,
                 std::string lambda_heading) {
  const std::string noun = move_noun(result);
  Table table{.columns = node_columns(result)};
  table.columns.insert(table.columns.begin(), {noun});
  if (!result.leaders) table.columns.push_back({"weight"});
  if (result.cost) table.columns.insert(table.columns.end(), {{"cost"}, {"spent so far"}});
  table.columns.insert(table.columns.end(),
                       {{std::move(lambda_heading)}, {"iterations"}, {"seconds"}});
  double spent = 0;
  for (const ShownMove& move : moves) {
    std::vector<std::string>& row = table.rows.emplace_back(move.nodes);
    row.insert(row.begin(), grouped(std::ssize(table.rows)));
    if (move.weight) row.push_back(fmt::format("{:g}", *move.weight));
    spent += move.cost.value_or(1);
    if (result.cost) row.insert(row.end(), {cost_text(move.cost.value_or(1)), cost_text(spent)});
    row.insert(row.end(), {fmt::format("{:.3e}", move.lambda), grouped(move.iterations),
                           fmt::format("{:.3f}", move.seconds)});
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
                     counted(std::ssize(result.grounded), grounded_noun(result)));
}

std::string label_list(const std::vector<std::string>& labels) {
  return shortened(fmt::format("{}", fmt::join(labels, ", ")), kMostListLength);
}

Chart eigenvalue_chart(std::string title, const Result& result) {
  return {.title = std::move(title),
          .x = result.cost ? Axis{.label = "money spent"}
                           : Axis{.label = plural_of_moves(result) + " k", .is_whole = true},
          .y = {.label = "smallest eigenvalue λ"}};
}

std::string moves_heading(const Result& result) {
  if (!result.leaders) return "New edges";
  return result.settings.options.gain ? "Pinned nodes" : "Leaders";
}

std::size_t style_of_method(const std::string& method) {
  constexpr std::array<std::string_view, 10> kMethods = {
      "fast",     "refine",       "greedy",      "optimum",     "degree",
      "k-center", "eigen-approx", "eigenvector", "betweenness", "closeness"};
  return static_cast<std::size_t>(std::ranges::find(kMethods, method) - kMethods.begin());
}

std::string drawing_caption(const Result& result) {
  if (result.lambda_final <= 0) {
    return fmt::format("The dark followers are cut off, and never reach the {} state. {}{}",
                       leading_state(result),
                       result.settings.reading.directed ? "Nor do those who listen to them. " : "",
                       explain_positions(result));
  }
  return fmt::format(
      "Colour shows the eigenvector {}: the darkest followers are the last to "
      "reach the {} state. {}{}",
      result.removed ? "after all changes"
                     : fmt::format("with the {} in place", plural_of_moves(result)),
      leading_state(result),
      result.settings.reading.directed ? "It covers the slowest strongly connected part alone; "
                                         "those who listen to that part are as slow. "
                                       : "",
      explain_positions(result));
}

std::string stopped_text(const Result& result) {
  return fmt::format("The run of {} was stopped after {}.{}", result.method,
                     counted(count_moves(result), move_noun(result)),
                     is_confirmed(result) ? "" : " Its λ is only an upper bound.");
}

std::string upper_bound_name(const Result& result) {
  return fmt::format("proven upper bound for {}",
                     describe_limits(result.settings.options, move_noun(result)));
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
  page.paragraph("λ is the smallest eigenvalue of the grounded Laplacian. " +
                 describe_decay(result));
  if (const std::vector<std::string> sentences = findings(result); !sentences.empty())
    page.paragraph(fmt::format("{}", fmt::join(sentences, " ")));
  if (has_changes(result))
    page.figure(to_svg(result_chart(result)), note_on_order(result).value_or(""));
  if (result.drawing) {
    page.figure(
        draw_network("The network", *result.drawing, lay_out(*result.drawing), result, kFullWidth),
        drawing_caption(result));
  } else if (result.settings.options.keep_drawing && !result.cancelled) {
    page.paragraph("The network is too large to draw without --coordinates.");
  }
  if (count_moves(result) > 0) {
    page.section(moves_heading(result));
    page.table(move_table(result, moves_of(result),
                          fmt::format("λ with the {}s so far{}", move_noun(result),
                                      result.unsolved_edges > 0 ? ", at most" : "")));
  }
  if (const std::vector<ShownMove> removals = removals_of(result); !removals.empty()) {
    page.section("Edges taken out");
    page.table(move_table(result, removals, "λ without the edges so far"));
  }
  page.section("Settings");
  page.facts(settings_facts(result.settings));
  page.section("The run");
  page.facts(run_facts(result));
  return page.html();
}

}  // namespace groundwire::report
