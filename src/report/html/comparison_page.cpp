#include "report/html/comparison_page.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "report/html/result_page.hpp"
#include "report/plots/drawing.hpp"
#include "report/text/comparison_table.hpp"
#include "report/text/findings.hpp"
#include "report/text/moves.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

using Samples = std::map<double, Sample>;

Samples samples_by_count(const Runs& runs) {
  Samples samples = {{0, sample_of(runs, initial_lambda)}};
  for (const Run* run : runs) {
    for (const Comparison::Point& point : run->curve)
      samples[static_cast<double>(point.k)].values.push_back(point.lambda);
  }
  return samples;
}

// Trials spend different sums, so each counts with the most λ that it has for no more money.
Samples samples_by_cost(const Runs& runs) {
  Samples samples = {{0, {}}};
  for (const Run* run : runs)
    for (const Comparison::Point& point : run->curve) samples.try_emplace(point.cost.value_or(0));
  for (const Run* run : runs) {
    std::vector<Comparison::Point> curve = run->curve;
    std::ranges::sort(curve, {}, &Comparison::Point::cost);
    double lambda = initial_lambda(*run);
    auto next = curve.begin();
    for (auto& [cost, sample] : samples) {
      for (; next != curve.end() && next->cost <= cost; ++next)
        lambda = std::max(lambda, next->lambda);
      sample.values.push_back(lambda);
    }
  }
  return samples;
}

// A mean over only some trials would jump, so the line has the points that all trials have.
Chart::Line mean_line(const Runs& runs) {
  const Result& first = runs.front()->result;
  Chart::Line line{.name = marked_method(first), .style = style_of_method(first.method)};
  for (const auto& [x, sample] : first.cost ? samples_by_cost(runs) : samples_by_count(runs)) {
    if (sample.values.size() < runs.size()) continue;
    line.points.push_back({x, sample.mean()});
    if (runs.size() > 1)
      line.points.back().spread = {std::ranges::min(sample.values),
                                   std::ranges::max(sample.values)};
  }
  return line;
}

void add_moves_of_first_trial(Page& page, const std::vector<Runs>& methods) {
  std::optional<Layout> layout;
  Table table{.columns = {{move_noun(methods.front().front()->result)}}};
  for (const Runs& runs : methods) {
    const Result& result = runs.front()->result;
    if (result.drawing) {
      if (!layout) {
        layout = lay_out(*result.drawing);
        page.paragraph(drawing_caption(result));
      }
      page.figure(draw_network(fmt::format("{}: λ = {}", result.method,
                                           eigenvalue_text(result.lambda_final)),
                               *result.drawing, *layout, result, kHalfWidth),
                  {}, /*halves=*/true);
    }
    table.columns.push_back({result.method, false});
    const std::vector<ShownMove> moves = moves_of(result);
    for (std::size_t i = 0; i < moves.size(); ++i) {
      if (i == table.rows.size()) table.rows.push_back({grouped(std::ssize(table.rows) + 1)});
      table.rows[i].resize(table.columns.size());
      table.rows[i].back() = fmt::format("{}", fmt::join(moves[i].nodes, " – "));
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
    if (run->result.grounded.empty()) continue;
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
  page.section(moves_heading(best) + (has_trials ? " in the first trial" : ""));
  add_moves_of_first_trial(page, methods);
  page.section("Settings");
  add_comparison_settings(page, comparison, methods.front());
}

}  // namespace

Chart comparison_chart(std::string title, const Comparison& comparison) {
  if (comparison.runs.empty()) return eigenvalue_chart(std::move(title), {});
  const Result& first = comparison.runs.front().result;
  Chart chart = eigenvalue_chart(std::move(title), first);
  chart.y.has_zero = false;
  const std::vector<Runs> methods = runs_by_method(comparison);
  for (const Runs& runs : methods) chart.lines.push_back(mean_line(runs));
  // All methods of a trial share its bound.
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
