#include "report/text/comparison_table.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

double moves_made(const Run& run) { return static_cast<double>(count_moves(run.result)); }
double spent(const Run& run) { return run.result.cost.value_or(moves_made(run)); }
bool reaches_target(const Run* run) { return run->result.target_reached.value_or(false); }

std::string mark_of_stop(const Result& result) {
  if (!result.cancelled) return {};
  const Measure& measure = measure_of(result);
  return is_confirmed(result) ? " (stopped)"
                              : fmt::format(" (stopped; {} is {} this)", measure.noun,
                                            measure.pick("at most", "at least"));
}

// The higher the better: how often the target is reached, how cheaply, and the merit where it is
// not.
std::tuple<double, double, double> merit(const Runs& runs) {
  const auto count = static_cast<double>(runs.size());
  double spending = 0;
  double merits = 0;
  for (const Run* run : runs) {
    if (reaches_target(run)) {
      spending += spent(*run);
    } else {
      merits += final_merit(run->result);
    }
  }
  return {static_cast<double>(std::ranges::count_if(runs, reaches_target)) / count,
          -spending / count, merits / count};
}

// A column of the methods' table.
struct Figure {
  std::string heading;
  std::string field;
  std::function<double(const Runs&)> of;
  std::function<std::string(double)> text;
};

Figure mean_figure(std::string heading, std::string field, const Statistic& statistic,
                   std::function<std::string(double)> text) {
  return {std::move(heading), std::move(field),
          [statistic](const Runs& runs) { return sample_of(runs, statistic).mean(); },
          std::move(text)};
}

std::vector<Figure> figures_of(const Comparison& comparison) {
  const Result& first = comparison.runs.front().result;
  const Measure& measure = measure_of(first);
  const std::int64_t trials = comparison.runs.back().trial;
  const bool has_target = first.settings.options.target.has_value();
  const auto ratio_text = [](double ratio) { return fmt::format("{:.3f}", ratio); };
  std::map<std::int64_t, double> best_of_trial;
  for (const auto& [trial, result, curve] : comparison.runs)
    best_of_trial[trial] = std::max(best_of_trial[trial], final_merit(result));

  std::vector<Figure> figures = {mean_figure(std::string(measure.symbol),
                                             std::string(measure.field), final_value, value_text)};
  if (trials > 1) {
    figures.push_back({"standard deviation", "deviation",
                       [](const Runs& runs) { return sample_of(runs, final_value).deviation(); },
                       [](double value) { return std::isnan(value) ? "" : three_digits(value); }});
  }
  const auto of_best = [best_of_trial](const Run& run) {
    const double best = best_of_trial.at(run.trial);
    return best > 0 ? final_merit(run.result) / best : 1;
  };
  if (!has_target) figures.push_back(mean_figure("of the best", "of_best", of_best, ratio_text));
  const auto of_bound = [&measure](const Run& run) {
    return final_merit(run.result) / measure.merit(proven_bound(run));
  };
  if (std::ranges::all_of(comparison.runs,
                          [](const Run& run) { return std::isnormal(proven_bound(run)); }))
    figures.push_back(mean_figure("of the bound", "of_bound", of_bound, ratio_text));
  if (has_target || first.cost) {
    figures.push_back(mean_figure(move_noun(first) + 's', "k", moves_made,
                                  [](double moves) { return fmt::format("{:.6g}", moves); }));
  }
  if (first.cost) figures.push_back(mean_figure("cost", "cost", spent, cost_text));
  if (has_target) {
    figures.push_back({"target reached", "target_reached",
                       [](const Runs& runs) {
                         return static_cast<double>(std::ranges::count_if(runs, reaches_target));
                       },
                       [trials](double count) { return fmt::format("{} of {}", count, trials); }});
  }
  figures.push_back(mean_figure(
      "seconds", "seconds", [](const Run& run) { return method_seconds(run.result); },
      [](double seconds) { return fmt::format("{:.2f}", seconds); }));
  return figures;
}

std::vector<Runs> best_first(const Comparison& comparison) {
  std::vector<Runs> methods = runs_by_method(comparison);
  std::ranges::stable_sort(methods, std::greater{}, merit);
  return methods;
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

Sample sample_of(const Runs& runs, const Statistic& statistic) {
  Sample sample;
  for (const Run* run : runs) sample.values.push_back(statistic(*run));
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
  const std::vector<Runs> methods = best_first(comparison);
  Table table;
  table.add_column({"method", false}, methods, [](const Runs& runs) {
    return marked_method(runs.front()->result) + mark_of_stop(runs.back()->result);
  });
  for (const Figure& figure : figures_of(comparison))
    table.add_column({figure.heading}, methods,
                     [&](const Runs& runs) { return figure.text(figure.of(runs)); });
  return table;
}

std::string method_table_as_csv(const Comparison& comparison, char separator) {
  if (comparison.runs.empty()) return "method\n";
  const std::vector<Figure> figures = figures_of(comparison);
  std::string text = fmt::format("method{}trials", separator);
  for (const Figure& figure : figures) text += separator + figure.field;
  text += fmt::format("{0}sampled{0}cancelled\n", separator);
  for (const Runs& runs : best_first(comparison)) {
    const Result& last = runs.back()->result;
    text += fmt::format("{}{}{}", last.method, separator, runs.size());
    for (const Figure& figure : figures) text += fmt::format("{}{}", separator, figure.of(runs));
    text +=
        fmt::format("{0}{1}{0}{2}\n", separator, last.sampled_sources.has_value(), last.cancelled);
  }
  return text;
}

double method_seconds(const Result& result) { return result.seconds.setup + result.seconds.select; }

}  // namespace groundwire::report
