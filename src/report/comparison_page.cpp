#include "report/comparison_page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "report/drawing.hpp"
#include "report/run_sections.hpp"
#include "report/words.hpp"

namespace groundwire::report {
namespace {

using Runs = std::vector<const Comparison::Run*>;

// Each method's runs, in the order of the methods' first runs.
std::vector<Runs> runs_by_method(const Comparison& comparison) {
  std::vector<Runs> methods;
  std::map<std::string, std::size_t> places;
  for (const Comparison::Run& run : comparison.runs) {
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

template <class Value>
Sample sample_of(const Runs& runs, const Value& value) {
  Sample sample;
  for (const Comparison::Run* run : runs)
    sample.values.push_back(static_cast<double>(std::invoke(value, run->result)));
  return sample;
}

// A mean over only some trials would jump, so the line has the points that all trials have.
Chart::Line mean_line(const Runs& runs) {
  std::map<std::int64_t, Sample> at_k = {{0, sample_of(runs, &Result::lambda_initial)}};
  for (const Comparison::Run* run : runs)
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

// The mean over the trials of each trial's tightest bound on its longest run.
std::optional<Chart::Level> mean_upper_bound(const Comparison& comparison) {
  std::map<std::int64_t, std::pair<std::int64_t, double>> of_trial;  // Negated edges, bound.
  for (const auto& [trial, result, curve] : comparison.runs) {
    if (!result.upper_bound) continue;
    const std::pair<std::int64_t, double> own = {-std::ssize(result.added), *result.upper_bound};
    auto& best = of_trial.try_emplace(trial, own).first->second;
    best = std::min(best, own);
  }
  if (std::ssize(of_trial) < comparison.runs.back().trial) return std::nullopt;
  Sample bounds;
  for (const auto& [trial, best] : of_trial) bounds.values.push_back(best.second);
  return Chart::Level{of_trial.size() > 1 ? "mean proven upper bound" : "proven upper bound",
                      bounds.mean()};
}

// Columns that would say nothing are left out.
std::vector<Fact> method_row(const Runs& runs, double best_lambda) {
  const Result& first = runs.front()->result;
  const Sample lambda = sample_of(runs, &Result::lambda_final);
  std::vector<Fact> row = {{"method", mean_line(runs).name}, {"λ", eigenvalue_text(lambda.mean())}};
  if (runs.size() > 1) {
    row.push_back({"standard deviation", fmt::format("{:.1e}", lambda.deviation())});
    row.push_back({"least", eigenvalue_text(lambda.range().low)});
    row.push_back({"most", eigenvalue_text(lambda.range().high)});
  }
  row.push_back({"ratio to the best", fmt::format("{:.3f}", lambda.mean() / best_lambda)});
  if (first.lambda_lower) {
    const auto lower = [](const Result& result) { return result.lambda_lower.value_or(0); };
    row.push_back({"proven lower bound", eigenvalue_text(sample_of(runs, lower).mean())});
  }
  if (first.settings.options.target) {
    const auto edges = [](const Result& result) { return result.added.size(); };
    const auto reached = std::ranges::count_if(
        runs, [](const auto* run) { return run->result.target_reached.value_or(false); });
    row.push_back({"edges", three_digits(sample_of(runs, edges).mean())});
    row.push_back({"trials that reach the target", fmt::format("{} of {}", reached, runs.size())});
  }
  row.push_back({"seconds", fmt::format("{:.2f}", sample_of(runs, method_seconds).mean())});
  return row;
}

Table method_table(const std::vector<Runs>& methods) {
  double best_lambda = 0;
  for (const Runs& runs : methods)
    best_lambda = std::max(best_lambda, sample_of(runs, &Result::lambda_final).mean());
  Table table;
  for (const Runs& runs : methods) {
    table.rows.emplace_back();
    for (const auto& [name, value] : method_row(runs, best_lambda)) {
      auto column = std::ranges::find(table.columns, name, &Table::Column::name);
      if (column == table.columns.end())
        column = table.columns.insert(column, {name, !table.columns.empty()});
      table.rows.back().resize(table.columns.size());
      table.rows.back()[static_cast<std::size_t>(column - table.columns.begin())] = value;
    }
  }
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
  for (const Comparison::Run* run : trials) {
    facts.push_back(
        {fmt::format("grounded in trial {}", run->trial), label_list(run->result.grounded)});
  }
  page.facts(facts);
}

void add_runs(Page& page, const Comparison& comparison) {
  const std::vector<Runs> methods = runs_by_method(comparison);
  const bool has_trials = methods.front().size() > 1;
  std::set<std::string> said;
  for (const Comparison::Run& run : comparison.runs) {
    for (const std::string& caveat : caveats(run.result))
      if (said.insert(caveat).second) page.notice(caveat);
  }
  Chart chart = comparison_chart("λ by method", comparison);
  chart.width = kFullWidth;
  page.figure(to_svg(chart), has_trials ? "Lines, and the table below, give the mean over the "
                                          "trials. Bands run from the least to the most."
                                        : "");
  page.table(method_table(methods));
  page.section(has_trials ? "New edges in the first trial" : "New edges");
  add_edges_of_first_trial(page, methods);
  page.section("Settings");
  add_comparison_settings(page, comparison, methods.front());
}

}  // namespace

Chart comparison_chart(std::string title, const Comparison& comparison) {
  Chart chart = eigenvalue_chart(std::move(title));
  if (comparison.runs.empty()) return chart;
  for (const Runs& runs : runs_by_method(comparison)) chart.lines.push_back(mean_line(runs));
  if (const auto bound = mean_upper_bound(comparison)) chart.levels.push_back(*bound);
  if (const auto target = comparison.runs.front().result.settings.options.target)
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
    page.notice(fmt::format("Left out {}: {}", method, reason));
  if (!comparison.runs.empty()) add_runs(page, comparison);
  return page.html();
}

}  // namespace groundwire::report
