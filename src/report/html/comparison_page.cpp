#include "report/html/comparison_page.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "report/html/result_page.hpp"
#include "report/plots/drawing.hpp"
#include "report/text/comparison_table.hpp"
#include "report/text/summary.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

// A mean over only some trials would jump, so the line has the points that all trials have.
Chart::Line mean_line(const Runs& runs) {
  std::map<std::int64_t, Sample> at_k = {{0, sample_of(runs, initial_lambda)}};
  for (const Run* run : runs)
    for (const auto& [k, lambda] : run->curve) at_k[k].values.push_back(lambda);
  const Result& first = runs.front()->result;
  Chart::Line line{.name = marked_method(first), .style = style_of_method(first.method)};
  for (const auto& [k, sample] : at_k) {
    if (sample.values.size() < runs.size()) continue;
    line.points.push_back({static_cast<double>(k), sample.mean()});
    if (runs.size() > 1)
      line.points.back().spread = {std::ranges::min(sample.values),
                                   std::ranges::max(sample.values)};
  }
  return line;
}

void add_edges_of_first_trial(Page& page, const std::vector<Runs>& methods) {
  std::optional<Layout> layout;
  Table table{.columns = {{"edge"}}};
  for (const Runs& runs : methods) {
    const Result& result = runs.front()->result;
    if (result.drawing) {
      if (!layout) {
        layout = lay_out(*result.drawing);
        page.paragraph(drawing_caption());
      }
      page.figure(draw_network(
          fmt::format("{}: λ = {}", result.method, eigenvalue_text(result.lambda_final)),
          *result.drawing, *layout, result.added, kHalfWidth));
    }
    table.columns.push_back({result.method, false});
    for (std::size_t i = 0; i < result.added.size(); ++i) {
      if (i == table.rows.size()) table.rows.push_back({grouped(std::ssize(table.rows) + 1)});
      table.rows[i].resize(table.columns.size());
      table.rows[i].back() = fmt::format("{} – {}", result.added[i].source, result.added[i].target);
    }
  }
  page.table(table);
}

void add_comparison_settings(Page& page, const Comparison& comparison, const Runs& trials) {
  const Result& first = comparison.runs.front().result;
  std::vector<Fact> facts = settings_facts(first.settings);
  std::erase_if(facts, [](const Fact& fact) { return fact.name == "method"; });
  facts.push_back({"ranks", grouped(first.ranks)});
  for (const Run* run : trials) {
    facts.push_back(
        {fmt::format("grounded in trial {}", run->trial), label_list(run->result.grounded)});
  }
  page.facts(facts);
}

void add_runs(Page& page, const Comparison& comparison) {
  const std::vector<Runs> methods = runs_by_method(comparison);
  const bool has_trials = methods.front().size() > 1;
  for (const Runs& runs : methods) {
    const Result& result = runs.back()->result;
    if (result.cancelled) page.notice(stopped_text(result));
    if (const auto sources = runs.front()->result.sampled_sources) {
      page.notice(fmt::format("The {} centrality is not exact: it was sampled from {}.",
                              result.method, counted(*sources, "source node")));
    }
  }
  Chart chart = comparison_chart(
      fmt::format("λ by method on {}", network_name(comparison.runs.front().result)), comparison);
  chart.width = kFullWidth;
  page.figure(to_svg(chart), has_trials ? "Lines, and the table below, give the mean over the "
                                          "trials. Bands run from the least to the most."
                                        : "");
  page.table(method_table(comparison));
  const Result& best = best_result(comparison);
  if (!has_trials && best.lambda_lower)
    page.paragraph(fmt::format("The best is {}. {}", best.method, fmt::join(findings(best), " ")));
  page.section(has_trials ? "New edges in the first trial" : "New edges");
  add_edges_of_first_trial(page, methods);
  page.section("Settings");
  add_comparison_settings(page, comparison, methods.front());
}

}  // namespace

Chart comparison_chart(std::string title, const Comparison& comparison) {
  Chart chart = eigenvalue_chart(std::move(title));
  if (comparison.runs.empty()) return chart;
  const std::vector<Runs> methods = runs_by_method(comparison);
  for (const Runs& runs : methods) chart.lines.push_back(mean_line(runs));
  // All methods of a trial share its bound.
  const Result& first = comparison.runs.front().result;
  if (const Sample bounds = sample_of(methods.front(), upper_bound_of);
      std::ranges::min(bounds.values) > 0) {
    chart.levels.push_back(
        {fmt::format("{}{}", bounds.values.size() > 1 ? "mean " : "", upper_bound_name(first)),
         bounds.mean()});
  }
  if (const auto target = first.settings.options.target)
    chart.levels.push_back({"target", *target});
  return chart;
}

std::string comparison_page(const Comparison& comparison) {
  Page page("No method ran");
  if (!comparison.runs.empty()) {
    const Result& first = comparison.runs.front().result;
    page = Page(
        fmt::format("Methods compared on {}", network_name(first)),
        fmt::format("{}, {}", network_size(first), counted(comparison.runs.back().trial, "trial")));
    for (const std::string& caveat : first.caveats) page.notice("Caveat: " + caveat);
  }
  for (const auto& [method, reason] : comparison.left_out)
    page.notice(fmt::format("Left out: {} ({}).", method, reason));
  if (!comparison.runs.empty()) add_runs(page, comparison);
  return page.html();
}

}  // namespace groundwire::report
