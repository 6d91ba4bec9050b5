#include "report/comparison_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>

#include "report/summary.hpp"
#include "report/words.hpp"

namespace groundwire::report {
namespace {

using Runs = std::vector<const Comparison::Run*>;
using Measure = std::function<double(const Comparison::Run&)>;

double mean_of(const Runs& runs, const Measure& measure) {
  double sum = 0;
  for (const Comparison::Run* run : runs) sum += measure(*run);
  return sum / static_cast<double>(runs.size());
}

// The mean, and with several trials the standard deviation of the sample.
std::string mean_and_spread(const Runs& runs, const Measure& measure, std::string_view format,
                            std::string_view spread_format) {
  const double mean = mean_of(runs, measure);
  std::string text = fmt::format(fmt::runtime(format), mean);
  if (runs.size() == 1) return text;
  const auto trials = static_cast<double>(runs.size());
  const double variance =
      mean_of(runs, [&](const Comparison::Run& run) { return std::pow(measure(run) - mean, 2); }) *
      trials / (trials - 1);
  return text + " ± " + fmt::format(fmt::runtime(spread_format), std::sqrt(variance));
}

std::string align(const std::vector<std::vector<std::string>>& rows) {
  const auto characters = [](const std::string& cell) {
    return std::ranges::count_if(cell, [](char byte) { return (byte & 0xc0) != 0x80; });
  };
  std::vector<std::ptrdiff_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], characters(row[column]));
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(widths[column] - characters(row[column]), ' ');
      text += column == 0 ? row[column] + padding : fmt::format("  {}{}", padding, row[column]);
    }
    text += '\n';
  }
  return text;
}

std::string tabulate(const Comparison& comparison) {
  std::vector<Runs> methods;
  std::map<std::int64_t, double> best_of_trial;
  for (const Comparison::Run& run : comparison.runs) {
    best_of_trial[run.trial] = std::max(best_of_trial[run.trial], run.result.lambda_final);
    const auto known = std::ranges::find(
        methods, run.result.method, [](const Runs& runs) { return runs.front()->result.method; });
    (known == methods.end() ? methods.emplace_back() : *known).push_back(&run);
  }
  const Measure lambda = [](const Comparison::Run& run) { return run.result.lambda_final; };
  std::ranges::stable_sort(methods, std::greater<>(),
                           [&](const Runs& runs) { return mean_of(runs, lambda); });

  const bool has_bounds = std::ranges::all_of(comparison.runs, [](const Comparison::Run& run) {
    return run.result.upper_bound.has_value();
  });
  const bool has_target = comparison.runs.front().result.settings.options.target.has_value();
  std::vector<std::vector<std::string>> rows = {{"method", "λ", "of the best", "seconds"}};
  if (has_bounds) rows.front().emplace_back("of the bound");
  if (has_target) rows.front().insert(rows.front().end(), {"edges", "reached"});
  for (const Runs& runs : methods) {
    const Result& first = runs.front()->result;
    const auto ratio = [&](const Measure& whole) {
      return mean_and_spread(
          runs, [&](const Comparison::Run& run) { return lambda(run) / whole(run); }, "{:.3f}",
          "{:.3f}");
    };
    const double seconds = mean_of(runs, [](const Comparison::Run& run) {
      return run.result.seconds.setup + run.result.seconds.select;
    });
    std::vector<std::string>& row = rows.emplace_back();
    row = {first.method + (first.sampled_sources ? " (sampled)" : ""),
           mean_and_spread(runs, lambda, "{:.4e}", "{:.1e}"),
           ratio([&](const Comparison::Run& run) { return best_of_trial[run.trial]; }),
           fmt::format("{:.2f}", seconds)};
    if (has_bounds)
      row.push_back(ratio([](const Comparison::Run& run) { return *run.result.upper_bound; }));
    if (!has_target) continue;
    row.push_back(mean_and_spread(
        runs,
        [](const Comparison::Run& run) { return static_cast<double>(run.result.added.size()); },
        "{:.6g}", "{:.2g}"));
    const auto reached = std::ranges::count_if(
        runs, [](const Comparison::Run* run) { return *run->result.target_reached; });
    row.push_back(fmt::format("{} of {}", reached, runs.size()));
  }
  return align(rows);
}

}  // namespace

std::string summarise(const Comparison& comparison) {
  std::string text;
  if (!comparison.runs.empty()) {
    const Result& first = comparison.runs.front().result;
    const std::int64_t trials = comparison.runs.back().trial;
    text = fmt::format(
        "{}Grounded  {}{}\nBudget    {}\n\n{}", describe_network(first),
        counted(std::ssize(first.grounded), "node"),
        trials == 1
            ? fmt::format(", with λ = {:.4e}", first.lambda_initial)
            : fmt::format(", drawn anew in each of {} trials (mean ± standard deviation)", trials),
        counted(first.settings.options.k, "new edge"), tabulate(comparison));
    const Result& best =
        std::ranges::max_element(comparison.runs, {}, [](const Comparison::Run& run) {
          return run.result.lambda_final;
        })->result;
    if (trials == 1 && best.lambda_lower)
      text += fmt::format("\nFor {}:\n{}\n", best.method, fmt::join(findings(best), "\n"));
  }
  if (!comparison.left_out.empty()) text += '\n';
  for (const Comparison::LeftOut& method : comparison.left_out)
    text += fmt::format("Left out {}: {}.\n", method.method, method.reason);
  return text;
}

}  // namespace groundwire::report
