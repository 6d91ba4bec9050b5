#pragma once

#include <functional>
#include <vector>

#include "parallel/phase.hpp"
#include "spectral/grounded_system.hpp"

namespace groundwire::select {

struct Step {
  graph::NewEdge edge;
  double lambda = 0;
  GlobalIndex iterations = 0;
  double seconds = 0;
};

/// The edges added to a system so far, each with the eigenvalue after it. All but the accessors
/// are collective.
class Selection {
 public:
  /// Called at the start and after each edge. Returns whether to go on, the same on all ranks.
  using Observer = std::function<bool(const Selection&)>;

  /// Finds the first eigenvalue. The system must outlive this.
  Selection(spectral::GroundedSystem& system, GlobalIndex budget, Observer observer);

  [[nodiscard]] bool wants_more() const { return goes_on_ && std::ssize(steps_) < budget_; }
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  [[nodiscard]] double lambda_initial() const { return lambda_initial_; }
  [[nodiscard]] double lambda() const {
    return steps_.empty() ? lambda_initial_ : steps_.back().lambda;
  }

  void add(const graph::NewEdge& edge);
  /// Makes the last eigenvalue as accurate as the first.
  void finish();

 private:
  void solve_for(Step& step, double epsilon);

  spectral::GroundedSystem& system_;
  GlobalIndex budget_;
  Observer observer_;
  double lambda_initial_;
  std::vector<Step> steps_;
  parallel::Stopwatch since_last_step_;
  bool goes_on_;
};

}  // namespace groundwire::select
