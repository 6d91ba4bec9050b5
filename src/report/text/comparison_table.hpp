// The statistics of a comparison, which its summary and its page share.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "groundwire/compare.hpp"
#include "report/text/moves.hpp"
#include "report/text/table.hpp"

namespace groundwire::report {

using Run = Comparison::Run;
using Runs = std::vector<const Run*>;
using Statistic = std::function<double(const Run&)>;

inline double initial_value(const Run& run) { return initial_of(run.result); }
inline double final_value(const Run& run) { return final_of(run.result); }
/// 0 if there is none.
inline double proven_bound(const Run& run) { return bound_of(run.result).value_or(0); }

struct Sample {
  std::vector<double> values{};

  [[nodiscard]] double mean() const;
  [[nodiscard]] double deviation() const;
};

Sample sample_of(const Runs& runs, const Statistic& statistic);

/// Each method's runs, in the order of the methods' first runs.
std::vector<Runs> runs_by_method(const Comparison& comparison);

/// The method's name, marked if it is sampled.
std::string marked_method(const Result& result);

/// By its value, or once a target is reached by the least cost or the fewest moves. There must be a
/// run.
const Result& best_result(const Comparison& comparison);

/// One row for each method, the best first. There must be a run.
Table method_table(const Comparison& comparison);
/// The same for programs: under the names of fields, and with all digits.
std::string method_table_as_csv(const Comparison& comparison, char separator);

/// Without reading the graph, which a comparison does once for all methods.
double method_seconds(const Result& result);

}  // namespace groundwire::report
