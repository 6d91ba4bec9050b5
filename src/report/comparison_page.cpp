#include "report/comparison_page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "report/drawing.hpp"
#include "report/run_sections.hpp"
#include "report/summary.hpp"
#include "report/words.hpp"

namespace groundwire::report {
namespace {

using Run = Comparison::Run;
using Runs = std::vector<const Run*>;
using Measure = std::function<double(const Run&)>;

double initial_lambda(const Run& run) { return run.result.lambda_initial; }
double final_lambda(const Run& run) { return run.result.lambda_final; }
double upper_bound_of(const Run& run) { return run.result.upper_bound.value_or(0); }

// Each method's runs, in the order of the methods' first runs.
std::vector<Runs> runs_by_method(const Comparison& comparison) {
  std::vector<Runs> methods;
  std::map<std::string, std::size_t> places;
  for (const Run& run : comparison.runs) {
    const auto [place, is_new] = places.try_emplace(run.result.method, methods.size());
    if (is_new) methods.emplace_back();
    methods[place->second].push_back(&run);
  }
  return methods;
}

struct Sample {
  std::vector<double> values{};

  [[nodiscard]] double mean() const {
    double sum = 0;
    for (const double value : values) sum += value;
    return sum / static_cast<double>(values.size());
  }
  [[nodiscard]] double deviation() const {
    double sum = 0;
    const double middle = mean();
    for (const double value : values) sum += (value - middle) * (value - middle);
    return std::sqrt(sum / std::max(1.0, static_cast<double>(values.size()) - 1));
  }
  [[nodiscard]] Chart::Spread range() const {
    return {std::ranges::min(values), std::ranges::max(values)};
  }
};

Sample sample_of(const Runs& runs, const Measure& measure) {
  Sample sample;
  for (const Run* run : runs) sample.values.push_back(measure(*run));
  return sample;
}

// A mean over only some trials would jump, so the line has the points that all trials have.
Chart::Line mean_line(const Runs& runs) {
  std::map<std::int64_t, Sample> at_k = {{0, sample_of(runs, initial_lambda)}};
  for (const Run* run : runs)
    for (const auto& [k, lambda] : run->curve) at_k[k].values.push_back(lambda);
  const Result& first = runs.front()->result;
  Chart::Line line{.name = first.method + (first.sampled_sources ? " (sampled)" : ""),
                   .style = style_of_method(first.method)};
  for (const auto& [k, sample] : at_k) {
    if (sample.values.size() < runs.size()) continue;
    line.points.push_back({static_cast<double>(k), sample.mean()});
    if (runs.size() > 1) line.points.back().spread = sample.range();
  }
  return line;
}

Table method_table(const Comparison& comparison, std::vector<Runs> methods) {
  std::ranges::stable_sort(methods, std::greater{},
                           [](const Runs& runs) { return sample_of(runs, final_lambda).mean(); });
  std::map<std::int64_t, double> best_of_trial;
  for (const auto& [trial, result, curve] : comparison.runs)
    best_of_trial[trial] = std::max(best_of_trial[trial], result.lambda_final);
  Table table{.columns = {{"method", false}}};
  for (const Runs& runs : methods) table.rows.push_back({mean_line(runs).name});
  const auto add_column = [&](const char* name,
                              const std::function<std::string(const Runs&)>& text) {
    table.columns.push_back({name});
    for (std::size_t i = 0; i < methods.size(); ++i) table.rows[i].push_back(text(methods[i]));
  };
  const auto add_mean = [&](const char* name, const char* format, const Measure& measure) {
    add_column(name, [&](const Runs& runs) {
      return fmt::format(fmt::runtime(format), sample_of(runs, measure).mean());
    });
  };
  add_mean("λ", "{:.4e}", final_lambda);
  if (comparison.runs.back().trial > 1) {
    add_column("standard deviation", [](const Runs& runs) {
      return fmt::format("{:.1e}", sample_of(runs, final_lambda).deviation());
    });
  }
  add_mean("of the best", "{:.3f}",
           [&](const Run& run) { return final_lambda(run) / best_of_trial[run.trial]; });
  if (std::ranges::all_of(comparison.runs, [](const Run& run) { return upper_bound_of(run) > 0; }))
    add_mean("of the bound", "{:.3f}",
             [](const Run& run) { return final_lambda(run) / upper_bound_of(run); });
  if (comparison.runs.front().result.settings.options.target) {
    add_mean("edges", "{:.6g}",
             [](const Run& run) { return static_cast<double>(run.result.added.size()); });
    add_column("target reached", [](const Runs& runs) {
      const auto reaches = [](const Run* run) {
        return run->result.target_reached.value_or(false);
      };
      return fmt::format("{} of {}", std::ranges::count_if(runs, reaches), runs.size());
    });
  }
  add_mean("seconds", "{:.2f}", [](const Run& run) { return method_seconds(run.result); });
  return table;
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
  page.table(method_table(comparison, methods));
  const Result& best = std::ranges::max_element(comparison.runs, {}, final_lambda)->result;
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
  if (const Sample bounds = sample_of(methods.front(), upper_bound_of); bounds.range().low > 0) {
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
  }
  for (const auto& [method, reason] : comparison.left_out)
    page.notice(fmt::format("Left out {}: {}.", method, reason));
  if (!comparison.runs.empty()) add_runs(page, comparison);
  return page.html();
}

}  // namespace groundwire::report
