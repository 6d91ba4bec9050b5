#pragma once

namespace groundwire {

/// The paper's bounds for Greedy, which hold before any edge is chosen.
struct Guarantee {
  double lambda_2 = 0;  ///< Of the followers' own Laplacian.
  double gamma = 0;     ///< The least submodularity ratio.
  double alpha = 0;     ///< The most curvature.
  double ratio = 0;     ///< Greedy gains at least this part of what the optimum gains.
};

}  // namespace groundwire
