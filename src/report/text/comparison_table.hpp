// The statistics of a comparison, which its summary and its page share.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "groundwire/compare.hpp"
#include "report/text/table.hpp"

namespace groundwire::report {

using Run = Comparison::Run;
using Runs = std::vector<const Run*>;
using Measure = std::function<double(const Run&)>;

inline double initial_lambda(const Run& run) { return run.result.lambda_initial; }
inline double final_lambda(const Run& run) { return run.result.lambda_final; }
inline double upper_bound_of(const Run& run) { return run.result.upper_bound.value_or(0); }

struct Sample {
  std::vector<double> values{};

  [[nodiscard]] double mean() const;
  [[nodiscard]] double deviation() const;
};

Sample sample_of(const Runs& runs, const Measure& measure);

/// Each method's runs, in the order of the methods' first runs.
std::vector<Runs> runs_by_method(const Comparison& comparison);

/// The method's name, marked if it is sampled.
std::string marked_method(const Result& result);

/// By λ, or once a target is reached by the least cost or the fewest moves. There must be a run.
const Result& best_result(const Comparison& comparison);

/// One row for each method, the best first. There must be a run.
Table method_table(const Comparison& comparison);

/// Without reading the graph, which a comparison does once for all methods.
double method_seconds(const Result& result);

}  // namespace groundwire::report
