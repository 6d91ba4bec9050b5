#include "report/html/comparison_page.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "report/html/maps.hpp"
#include "report/html/result_page.hpp"
#include "report/text/comparison_table.hpp"
#include "report/text/findings.hpp"
#include "report/text/moves.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

using Samples = std::map<double, Sample>;

Samples samples_by_count(const Runs& runs) {
  Samples samples = {{0, sample_of(runs, initial_value)}};
  for (const Run* run : runs) {
    for (const Comparison::Point& point : run->curve)
      samples[static_cast<double>(point.k)].values.push_back(value_of(point));
  }
  return samples;
}

// Trials spend different sums, so each counts with the best value that it has for no more money.
Samples samples_by_cost(const Runs& runs) {
  Samples samples = {{0, {}}};
  for (const Run* run : runs)
    for (const Comparison::Point& point : run->curve) samples.try_emplace(point.cost.value_or(0));
  for (const Run* run : runs) {
    std::vector<Comparison::Point> curve = run->curve;
    std::ranges::sort(curve, {}, &Comparison::Point::cost);
    const Measure& measure = measure_of(run->result);
    double best = initial_value(*run);
    auto next = curve.begin();
    for (auto& [cost, sample] : samples) {
      for (; next != curve.end() && next->cost <= cost; ++next)
        best = std::ranges::max(best, value_of(*next), {},
                                [&](double value) { return measure.merit(value); });
      sample.values.push_back(best);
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

Table moves_of_first_trial(const std::vector<Runs>& methods) {
  Table table{.columns = {{move_noun(methods.front().front()->result)}}};
  for (const Runs& runs : methods) {
    const Result& result = runs.front()->result;
    table.columns.push_back({result.method, false});
    const std::vector<ShownMove> moves = moves_of(result);
    for (std::size_t i = 0; i < moves.size(); ++i) {
      if (i == table.rows.size()) table.rows.push_back({grouped(std::ssize(table.rows) + 1)});
      table.rows[i].resize(table.columns.size());
      table.rows[i].back() = move_text(result, moves[i]);
    }
  }
  return table;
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

std::string name_winner(const Comparison& comparison) {
  const std::int64_t trials = comparison.runs.back().trial;
  const Result& best = best_result(comparison);
  if (trials == 1)
    return fmt::format("No method does better than {}. {}", best.method, answer(best));
  return fmt::format("On average over {} trials, no method does better than {}.", trials,
                     method_table(comparison).rows.front().front());
}

void add_runs(Page& page, const Comparison& comparison) {
  const std::vector<Runs> methods = runs_by_method(comparison);
  const bool has_trials = methods.front().size() > 1;
  const Result& first = comparison.runs.front().result;
  for (const Runs& runs : methods) {
    const Result& result = runs.back()->result;
    if (result.cancelled) page.notice(stopped_text(result));
    if (const auto sources = runs.front()->result.sampled_sources) {
      page.notice(fmt::format("The {} centrality is not exact: it was sampled from {}.",
                              result.method, counted(*sources, "source node")));
    }
  }
  Chart chart = comparison_chart(
      capitalised(fmt::format("{} by method on {}", measure_of(first).noun, network_name(first))),
      comparison);
  chart.width = kFullWidth;
  page.figure(to_svg(chart), has_trials ? "Lines, and the table below, give the mean over the "
                                          "trials. Bands run from the least to the most."
                                        : "");
  page.table(method_table(comparison));
  const Result& best = best_result(comparison);
  if (!has_trials && (best.lambda_lower || bound_of(best)))
    page.paragraph(fmt::format("For {}: {}", best.method, fmt::join(findings(best), " ")));
  std::vector<MappedResult> first_trial;
  first_trial.reserve(methods.size());
  for (const Runs& runs : methods)
    first_trial.push_back({runs.front()->result.method, &runs.front()->result});
  add_maps(page, first_trial);
  page.section(moves_heading(best) + (has_trials ? " in the first trial" : ""));
  page.table(moves_of_first_trial(methods));
  page.fold_rest("Settings");
  add_comparison_settings(page, comparison, methods.front());
}

}  // namespace

Chart comparison_chart(std::string title, const Comparison& comparison) {
  if (comparison.runs.empty()) return value_chart(std::move(title), {});
  const Result& first = comparison.runs.front().result;
  Chart chart = value_chart(std::move(title), first);
  const std::vector<Runs> methods = runs_by_method(comparison);
  chart.baseline = sample_of(methods.front(), initial_value).mean();
  for (const Runs& runs : methods) chart.lines.push_back(mean_line(runs));
  // All methods of a trial share its bound.
  if (const Sample bounds = sample_of(methods.front(), proven_bound);
      std::ranges::min(bounds.values) > 0) {
    chart.levels.push_back(
        {fmt::format("{}{}", bounds.values.size() > 1 ? "mean " : "", bound_name(first)),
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
    const std::string& title = first.settings.options.title;
    page = Page(title.empty() ? "Methods compared on " + network_name(first) : title,
                fmt::format("{}: {}, {}", network_name(first), network_size(first),
                            counted(comparison.runs.back().trial, "trial")),
                name_winner(comparison));
    for (const std::string& caveat : first.caveats) page.notice("Caveat: " + caveat);
  }
  std::map<std::string, std::vector<std::string>> left_out;
  for (const auto& [method, reason] : comparison.left_out) left_out[reason].push_back(method);
  for (const auto& [reason, methods] : left_out)
    page.notice(fmt::format("Left out: {} ({}).", fmt::join(methods, ", "), reason));
  if (!comparison.runs.empty()) add_runs(page, comparison);
  return page.html();
}

}  // namespace groundwire::report
