// What a method is asked, and how it tells of its progress.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "select/candidates.hpp"
#include "spectral/settings.hpp"

namespace groundwire::select {

struct Step {
  graph::NewEdge edge;
  double lambda = 0;
  GlobalIndex iterations = 0;
  double seconds = 0;
};

/// Work in progress: all that a method needs to go on later.
struct Draft {
  std::vector<Step> steps{};
  double lambda = 0;
  /// If not 0, the steps are the best design of a search, and have no eigenvalues of their own.
  GlobalIndex sweeps = 0;
  GlobalIndex too_few = 0;  ///< So many edges were found to miss the target.
};

/// Collective. Returns whether to go on, the same on all ranks; once false, it stays so.
using Watch = std::function<bool(const Draft&)>;

struct Task {
  Candidates candidates;
  spectral::Settings settings{};
  GlobalIndex budget = 0;
  std::optional<double> target{};
  bool any_edge = false;
  std::optional<GlobalIndex> sweeps{};
  std::uint64_t seed = 1;
  Draft resumed{};
  Watch watch = [](const Draft& /*draft*/) { return true; };

  [[nodiscard]] const graph::GroundedGraph& graph() const { return candidates.graph(); }
  /// A target that is met exactly must not be missed by rounding.
  [[nodiscard]] bool is_reached_by(double lambda) const {
    return target && lambda >= *target * (1 - 1e-12);
  }
  /// The same problem from its start, with nobody watching.
  [[nodiscard]] Task afresh() const {
    return {candidates, settings, budget, target, any_edge, sweeps, seed};
  }
};

}  // namespace groundwire::select
