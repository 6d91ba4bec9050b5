#include "select/selection.hpp"

#include <algorithm>
#include <utility>

namespace groundwire::select {
namespace {

// The first and the last eigenvalue are promised to this relative error.
constexpr double kReportedEpsilon = 1e-6;

double reported_epsilon(const spectral::GroundedSystem& system) {
  return std::min(kReportedEpsilon, system.settings().epsilon);
}

}  // namespace

Selection::Selection(spectral::GroundedSystem& system, GlobalIndex budget, Observer observer)
    : system_(system),
      budget_(budget),
      observer_(std::move(observer)),
      lambda_initial_(system.eigenpair(reported_epsilon(system)).lambda),
      goes_on_(observer_(*this)) {}

void Selection::solve_for(Step& step, double epsilon) {
  const GlobalIndex iterations_before = system_.iterations();
  step.lambda = system_.eigenpair(epsilon).lambda;
  step.iterations += system_.iterations() - iterations_before;
  step.seconds += system_.graph().comm().max(std::exchange(since_last_step_, {}).seconds());
}

void Selection::add(const graph::NewEdge& edge) {
  system_.add_edge(edge);
  solve_for(steps_.emplace_back(Step{edge}), system_.settings().epsilon);
  goes_on_ = observer_(*this);
}

void Selection::finish() {
  if (steps_.empty()) return;
  solve_for(steps_.back(), reported_epsilon(system_));
  // Each value bounds its own eigenvalue from above, and so all earlier ones too.
  double least = lambda();
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    least = step->lambda = std::min(least, step->lambda);
  }
  lambda_initial_ = std::min(lambda_initial_, least);
}

}  // namespace groundwire::select
