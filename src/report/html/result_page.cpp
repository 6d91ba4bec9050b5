#include "report/html/result_page.hpp"
#include <fmt/ranges.h>
#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include "io/results/json.hpp"
#include "report/html/maps.hpp"
#include "report/html/planning.hpp"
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

std::vector<Fact> result_headlines(const Result& result) {
  const Options& options = result.settings.options;
  const Measure& measure = measure_of(result);
  const std::string symbol(measure.symbol);
  std::vector<Fact> facts = {{symbol, value_text(final_of(result))}};
  if (!is_confirmed(result)) {
    facts = {{symbol + std::string(measure.pick(", at most", ", at least")),
              bound_text(final_of(result), !measure.is_lowered)}};
  } else if (has_changes(result)) {
    facts = {{symbol + " before", value_text(initial_of(result))},
             {symbol + " after", value_text(final_of(result))}};
  }
  if (count_moves(result) > 0)
    facts.push_back({new_move_noun(result) + 's', grouped(count_moves(result))});
  if (result.removed) facts.push_back({"taken out", grouped(std::ssize(*result.removed))});
  if (const std::optional<OutageRanking>& outages = result.outages) {
    if (!outages->worst.empty())
      facts.push_back({"λ after the worst outage", value_text(outages->worst.front().lambda)});
    facts.push_back({"bridges", grouped(outages->bridges)});
  }
  if (options.gain) facts.push_back({"pinning gain", fmt::format("{}", *options.gain)});
  if (result.cost) facts.push_back({"cost", cost_text(*result.cost)});
  if (options.budget) facts.push_back({"budget", cost_text(*options.budget)});
  return facts;
}

// A step that was not solved has the value of the next, and is no point of a curve.
Chart::Line line_of_moves(const Result& result) {
  Chart::Line line{.name = result.method, .points = {{0, initial_of(result)}}};
  if (note_on_order(result)) line.name += ": one design in order, not the best for each limit";
  for (const ShownMove& move : moves_of(result)) {
    const Chart::Point last = line.points.back();
    if (result.unsolved_edges > 0 && line.points.size() > 1 && last.y == move.value)
      line.points.pop_back();
    line.points.push_back({last.x + move.cost.value_or(1), move.value});
  }
  return line;
}

Chart result_chart(const Result& result) {
  const std::string noun = capitalised(std::string(measure_of(result).noun));
  Chart chart =
      value_chart(fmt::format("{} as the {}s are added", noun, move_noun(result)), result);
  chart.width = kFullWidth;
  chart.lines = {line_of_moves(result)};
  if (const std::vector<ShownMove> removals = removals_of(result); !removals.empty()) {
    chart.title = fmt::format("{} as {}s are {}taken out", noun, edge_noun(result),
                              result.added.empty() ? "" : "added, and then ");
    chart.x.label = "changes";
    chart.lines.front().name = "added";
    Chart::Line fall{
        .name = "taken out", .points = {chart.lines.front().points.back()}, .style = 1};
    for (const ShownMove& move : removals)
      fall.points.push_back({fall.points.back().x + 1, move.value});
    if (result.added.empty()) chart.lines.clear();
    chart.lines.push_back(fall);
  }
  chart.lines.back().points.back().y = final_of(result);
  if (const std::optional<double> bound = bound_of(result))
    chart.levels.push_back({bound_name(result), *bound});
  if (result.settings.options.target)
    chart.levels.push_back({"target", *result.settings.options.target});
  return chart;
}

std::vector<Fact> run_facts(const Result& result) {
  const Result::Seconds& seconds = result.seconds;
  std::vector<Fact> facts = {
      {"method", result.method},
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

void add_moves(Page& page, const Result& result) {
  const Measure& measure = measure_of(result);
  if (count_moves(result) > 0) {
    page.section(moves_heading(result));
    const std::string_view caution =
        result.unsolved_edges > 0 ? measure.pick(", at most", ", at least") : "";
    page.table(move_table(result, moves_of(result), move_noun(result),
                          fmt::format("{} so far{}", measure.symbol, caution), /*is_wide=*/true));
  }
  if (const std::vector<ShownMove> removals = removals_of(result); !removals.empty()) {
    page.section(capitalised(edge_noun(result)) + "s taken out");
    page.table(move_table(result, removals, edge_noun(result),
                          fmt::format("{} without those so far", measure.symbol),
                          /*is_wide=*/true));
  }
  if (has_changes(result))
    page.figure(to_svg(result_chart(result)), note_on_order(result).value_or(""));
}

void add_computation(Page& page, const Result& result) {
  page.fold_rest("How it was computed");
  page.section("The run");
  page.facts(run_facts(result));
  page.section("Settings");
  page.facts(settings_facts(result.settings));
  std::vector<ShownMove> steps = moves_of(result);
  std::ranges::move(removals_of(result), std::back_inserter(steps));
  if (steps.empty()) return;
  Table table;
  table.add_column({"step", false}, steps,
                   [&](const ShownMove& step) { return move_text(result, step); });
  table.add_column({"iterations"}, steps,
                   [](const ShownMove& step) { return grouped(step.iterations); });
  table.add_column({"seconds"}, steps,
                   [](const ShownMove& step) { return fmt::format("{:.3f}", step.seconds); });
  page.section("The work for each step");
  page.table(table);
}

std::string page_title(const Result& result) {
  if (const std::string& title = result.settings.options.title; !title.empty()) return title;
  if (result.outages) return "Outages in " + network_name(result);
  if (count_moves(result) == 0)
    return capitalised(fmt::format("{} of {}", measure_of(result).noun, network_name(result)));
  return fmt::format("{} for {}", moves_heading(result), network_name(result));
}

}  // namespace

std::string network_name(const Result& result) {
  const std::string& graph = result.settings.graph;
  return graph.empty() ? "a network" : graph.substr(graph.find_last_of('/') + 1);
}

std::string network_size(const Result& result) {
  return fmt::format(
      "{}, {}{}", counted(result.nodes, "node"), counted(result.edges, edge_noun(result)),
      result.grounded.empty() ? ""
                              : ", " + counted(std::ssize(result.grounded), grounded_noun(result)));
}

std::string label_list(const std::vector<std::string>& labels) {
  return shortened(fmt::format("{}", fmt::join(labels, ", ")), kMostListLength);
}

Chart value_chart(std::string title, const Result& result) {
  return {.title = std::move(title),
          .x = result.cost ? Axis{.label = "money spent"}
                           : Axis{.label = new_move_noun(result) + "s k", .is_whole = true},
          .y = {.label = std::string(measure_of(result).symbol), .has_zero = false},
          .baseline = initial_of(result)};
}

std::string moves_heading(const Result& result) { return capitalised(new_move_noun(result)) + 's'; }

std::size_t style_of_method(const std::string& method) {
  constexpr std::array<std::string_view, 11> kMethods = {
      "fast",         "refine",      "greedy",      "optimum",   "degree", "k-center",
      "eigen-approx", "eigenvector", "betweenness", "closeness", "random"};
  return static_cast<std::size_t>(std::ranges::find(kMethods, method) - kMethods.begin());
}

std::string stopped_text(const Result& result) {
  const Measure& measure = measure_of(result);
  return fmt::format("The run of {} was stopped after {}.{}", result.method,
                     counted(count_moves(result), move_noun(result)),
                     is_confirmed(result)
                         ? ""
                         : fmt::format(" Its {} is only a bound, and may be {}.", measure.symbol,
                                       measure.pick("lower", "higher")));
}

std::string bound_name(const Result& result) {
  return fmt::format("proven {} for {}", measure_of(result).bound_name(),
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
  Page page(page_title(result), fmt::format("{}: {}", network_name(result), network_size(result)),
            name_worst_outage(result).value_or(answer(result)));
  page.headlines(result_headlines(result));
  for (const std::string& caveat : result.caveats) page.notice("Caveat: " + caveat);
  if (result.cancelled)
    page.notice(result.outages ? "The run was stopped early." : stopped_text(result));
  const std::vector<std::string> sentences = findings(result);
  if (!sentences.empty()) page.paragraph(fmt::format("{}", fmt::join(sentences, " ")));
  page.paragraph(define_objective(result) +
                 (is_a_rate(result) ? ' ' + describe_decay(result) : ""));
  add_maps(page, {{has_changes(result) ? "After" : "The network", &result}});
  if (!result.drawing && result.settings.options.keep_drawing && !result.cancelled)
    page.paragraph("The network is too large to draw without --coordinates.");
  add_outages(page, result);
  add_moves(page, result);
  add_worth(page, result);
  add_frontier(page, result);
  add_computation(page, result);
  return page.html();
}

}  // namespace groundwire::report
