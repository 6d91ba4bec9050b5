#pragma once

#include <functional>
#include <string>
#include <vector>

#include "groundwire/options.hpp"
#include "run/monitor.hpp"
#include "search/bounds.hpp"
#include "search/methods.hpp"

namespace groundwire::detail {

/// The best designs for even steps of a budget, or else of k. Everything that takes a task is
/// collective, and the task is that of the last step.
class Frontier {
 public:
  struct Point {
    double limit = 0;
    moves::Limits limits{};
    moves::Design design{};
    double bound = linalg::kInfinity;
  };

  /// Collective, as `limits_of` is. It has so many points, or k if that is less.
  Frontier(Options run, std::int64_t count,
           const std::function<moves::Limits(const Options&)>& limits_of);

  [[nodiscard]] const std::vector<Point>& points() const { return points_; }

  /// Drops the points that the method refuses, and returns the first reason or nothing.
  std::string drop_refused(const search::Method& method, const search::Task& task,
                           bool is_one_of_many);
  /// Finds the designs, whose values never fall. The last is `whole`, unless one that was found for
  /// less leads to a better one. If the monitor stops it, the points that it has not reached are
  /// dropped. The objective is left with any changes.
  void search(const search::Method& method, const search::Task& task, const moves::Design& whole,
              Monitor& monitor);

  /// The same limits, with which a proof of the upper bound covers the points below them too.
  [[nodiscard]] moves::Limits covering_lower_points(moves::Limits limits) const;
  /// Gives each point a bound. `of_whole` is one that was proven for the last.
  void prove(const search::Task& task, const search::UpperBound& of_whole, Monitor& monitor);

 private:
  std::vector<Point> points_;
};

}  // namespace groundwire::detail
