#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "groundwire/solve.hpp"

namespace groundwire {

struct ComparisonPlan {
  std::vector<std::string> methods{};  ///< If empty, all that suit the graph and the options.
  std::int64_t trials = 1;  ///< Trial t, from 1, grounds random nodes by the seed plus t − 1.
  bool leaders = false;     ///< The methods pick leaders, and no edges.
};

struct Comparison {
  struct Point {
    std::int64_t k = 0;
    double lambda = 0;
    std::optional<double> cost{};   ///< Set whenever Result::cost is.
    std::optional<double> trace{};  ///< In place of `lambda`, under the objective "trace".
  };
  struct Run {
    std::int64_t trial = 1;
    Result result{};
    std::vector<Point> curve{};  ///< From k = 1 up. Where each point is a run, some may be skipped.
  };
  struct LeftOut {
    std::string method{};
    std::string reason{};
  };

  std::vector<Run> runs{};  ///< By trial, and then by method.
  std::vector<LeftOut> left_out{};
  bool cancelled = false;  ///< If so, the last run is cut short and later ones are missing.
};

/// Collective. Solves with the plan's methods on the same grounded nodes. Only the first trial
/// keeps drawings.
[[nodiscard]] Comparison compare(const Network& network, const Grounding& grounding,
                                 const Options& options, const ComparisonPlan& plan = {},
                                 const Callbacks& callbacks = {});

}  // namespace groundwire
