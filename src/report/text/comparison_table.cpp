#include "report/text/comparison_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "report/text/moves.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

double moves_made(const Run& run) { return static_cast<double>(count_moves(run.result)); }
double spent(const Run& run) { return run.result.cost.value_or(moves_made(run)); }
bool reaches_target(const Run* run) { return run->result.target_reached.value_or(false); }

std::string mark_of_stop(const Result& result) {
  if (!result.cancelled) return {};
  return is_confirmed(result) ? " (stopped)" : " (stopped; λ is an upper bound)";
}

// The higher the better: how often the target is reached, how cheaply, and λ where it is not.
std::tuple<double, double, double> merit(const Runs& runs) {
  const auto count = static_cast<double>(runs.size());
  double spending = 0;
  double lambda = 0;
  for (const Run* run : runs) {
    if (reaches_target(run)) {
      spending += spent(*run);
    } else {
      lambda += final_lambda(*run);
    }
  }
  return {static_cast<double>(std::ranges::count_if(runs, reaches_target)) / count,
          -spending / count, lambda / count};
}

}  // namespace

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

double Sample::mean() const {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double Sample::deviation() const {
  double sum = 0;
  const double middle = mean();
  for (const double value : values) sum += (value - middle) * (value - middle);
  return std::sqrt(sum / std::max(1.0, static_cast<double>(values.size()) - 1));
}

Sample sample_of(const Runs& runs, const Measure& measure) {
  Sample sample;
  for (const Run* run : runs) sample.values.push_back(measure(*run));
  return sample;
}

std::string marked_method(const Result& result) {
  return result.method + (result.sampled_sources ? " (sampled)" : "");
}

const Result& best_result(const Comparison& comparison) {
  return std::ranges::max_element(comparison.runs, {}, [](const Run& run) { return merit({&run}); })
      ->result;
}

Table method_table(const Comparison& comparison) {
  std::vector<Runs> methods = runs_by_method(comparison);
  std::ranges::stable_sort(methods, std::greater{}, merit);
  const Result& first = comparison.runs.front().result;
  const bool has_target = first.settings.options.target.has_value();
  std::map<std::int64_t, double> best_of_trial;
  for (const auto& [trial, result, curve] : comparison.runs)
    best_of_trial[trial] = std::max(best_of_trial[trial], result.lambda_final);
  Table table{.columns = {{"method", false}}};
  for (const Runs& runs : methods)
    table.rows.push_back({marked_method(runs.front()->result) + mark_of_stop(runs.back()->result)});
  const auto add_column = [&](const std::string& name,
                              const std::function<std::string(const Runs&)>& text) {
    table.columns.push_back({name});
    for (std::size_t i = 0; i < methods.size(); ++i) table.rows[i].push_back(text(methods[i]));
  };
  const auto add_mean = [&](const std::string& name, const char* format, const Measure& measure) {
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
  if (!has_target) {
    add_mean("of the best", "{:.3f}", [&](const Run& run) {
      return best_of_trial[run.trial] > 0 ? final_lambda(run) / best_of_trial[run.trial] : 1;
    });
  }
  if (std::ranges::all_of(comparison.runs, [](const Run& run) { return upper_bound_of(run) > 0; }))
    add_mean("of the bound", "{:.3f}",
             [](const Run& run) { return final_lambda(run) / upper_bound_of(run); });
  if (has_target || first.cost) add_mean(move_noun(first) + 's', "{:.6g}", moves_made);
  if (first.cost)
    add_column("cost", [](const Runs& runs) { return cost_text(sample_of(runs, spent).mean()); });
  if (has_target) {
    add_column("target reached", [](const Runs& runs) {
      return fmt::format("{} of {}", std::ranges::count_if(runs, reaches_target), runs.size());
    });
  }
  add_mean("seconds", "{:.2f}", [](const Run& run) { return method_seconds(run.result); });
  return table;
}

double method_seconds(const Result& result) { return result.seconds.setup + result.seconds.select; }

}  // namespace groundwire::report
