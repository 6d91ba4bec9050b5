#include "select/selection.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace groundwire::select {
namespace {

// The first and the last eigenvalue are promised to this relative error.
constexpr double kReportedEpsilon = 1e-6;

double reported_epsilon(const Task& task) {
  return std::min(kReportedEpsilon, task.settings.epsilon);
}

}  // namespace

Selection::Selection(Task task, std::span<const graph::NewEdge> planned) : task_(std::move(task)) {
  task_.settings.expected_edges = task_.budget;
  system_ = std::make_unique<spectral::GroundedSystem>(task_.graph(), task_.settings, planned);
  initial_ = system_->eigenpair(reported_epsilon(task_));
  draft_ = {std::exchange(task_.resumed.steps, {}), initial_.lambda};
  for (const Step& step : steps()) {
    if (task_.graph().is_grounded(step.edge.source.key)) task_.candidates.take(step.edge.target);
    system_->add_edge(step.edge);
  }
  if (!steps().empty()) draft_.lambda = system_->eigenpair().lambda;
  since_last_step_ = {};
  report();
}

void Selection::solve_last_step(double epsilon) {
  Step& step = draft_.steps.back();
  const GlobalIndex iterations_before = system_->iterations();
  draft_.lambda = step.lambda = system_->eigenpair(epsilon).lambda;
  step.iterations += system_->iterations() - iterations_before;
  step.seconds += system_->comm().max(std::exchange(since_last_step_, {}).seconds());
}

void Selection::report() {
  // A step's value is too high by up to ε, so only a miss is certain.
  if (reaches_target() && !steps().empty()) solve_last_step(reported_epsilon(task_));
  goes_on_ = task_.watch(draft_);
}

void Selection::add(const graph::NewEdge& edge) {
  system_->add_edge(edge);
  draft_.steps.push_back({edge});
  solve_last_step(task_.settings.epsilon);
  report();
}

void Selection::finish() {
  if (steps().empty()) return;
  solve_last_step(reported_epsilon(task_));
  // Each value bounds its own eigenvalue from above, and so all earlier ones too.
  double least = lambda();
  for (auto step = draft_.steps.rbegin(); step != draft_.steps.rend(); ++step) {
    least = step->lambda = std::min(least, step->lambda);
  }
  initial_.lambda = std::min(initial_.lambda, least);
}

void Selection::confirm(double expected) const {
  if (std::abs(lambda() / expected - 1) <= task_.settings.epsilon + kReportedEpsilon) return;
  fail(ErrorKind::no_convergence,
       "the search expected the eigenvalue {:.6e} but it is {:.6e}, so its choice may not be the "
       "best; use more moderate weights, or the method refine",
       expected, lambda());
}

Selection replay(const Task& task, std::span<const Step> design) {
  Selection selection(task.afresh());
  for (const Step& step : design) selection.join_or_add(step.edge);
  selection.finish();
  return selection;
}

}  // namespace groundwire::select
