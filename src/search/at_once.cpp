#include "search/at_once.hpp"

#include <algorithm>

#include "search/builder.hpp"

namespace groundwire::search {
namespace {

using objective::Care;

constexpr std::string_view kAtOnceStage = "choosing all edges at once";

// A step's value costs about as much as a step of the relaxation. The values should not take longer
// than the choice, except on a small graph.
GlobalIndex affordable_values(const Objective& objective, Care care) {
  const GlobalIndex nodes = objective.graph().nodes();
  return care == Care::quick ? std::max<GlobalIndex>(4, 15'000 / nodes)
                             : std::max<GlobalIndex>(10, 300'000 / nodes);
}

// From the longest to the shortest, since an objective follows further moves one by one.
void solve_some_steps(Objective& objective, GlobalIndex values, Design& design) {
  const std::vector<matrix::Change> changes = design.changes();
  values = std::min(values, design.size());
  for (GlobalIndex value = values - 1; value > 0; --value) {
    const GlobalIndex count = design.size() * value / values;
    moves::Step& step = design.steps[count - 1];
    if (step.value) continue;
    objective.poll("confirming the design");
    const parallel::Stopwatch stopwatch;
    const GlobalIndex iterations_before = objective.work().iterations;
    objective.assign(std::span(changes).first(count));
    step.value = objective.value(objective.step_epsilon());
    step.iterations = objective.work().iterations - iterations_before;
    step.seconds = objective.comm().max(stopwatch.seconds());
  }
  objective.assign({});
}

// An earlier run's design is taken over only whole, as a part of one says little of the rest.
bool is_finished(const Task& task, Care care, const Design& start) {
  if (start.steps.empty() || !start.steps.back().value ||
      (care == Care::thorough && start.sweeps == 0))
    return false;
  Selection selection = task.empty_selection();
  for (const moves::Step& step : start.steps) selection.take(step.move);
  return selection.moves_left() == 0 || selection.is_exhausted();
}

std::optional<Design> ask_objective(const Task& task, Care care) {
  std::optional<Design> design;
  converges([&] {
    design = task.objective.accelerators().choose_at_once(task.empty_selection(), care,
                                                          [&](const Design& best) {
                                                            // An objective may decline, and then
                                                            // there is no such stage.
                                                            task.observer.begin_stage(kAtOnceStage);
                                                            task.observer.hear(best);
                                                          });
  });
  return design;
}

}  // namespace

std::optional<Design> choose_many(const Task& task, Care care, const Design& start) {
  Objective& objective = task.objective;
  if (task.limits.target || !objective.accelerators().has_many_moves(task.empty_selection(), care))
    return std::nullopt;
  task.observer.begin_stage(kAtOnceStage);
  task.observer.hear({.value = task.initial_value()});
  const std::optional<Design> chosen =
      is_finished(task, care, start) ? start : ask_objective(task, care);
  if (!chosen) return std::nullopt;
  objective.make_room_for(matrix::updates_of(chosen->changes()));
  Builder builder(task);
  builder.restore(*chosen, /*seconds=*/0);
  Design design = builder.close();
  design.sweeps = care == Care::quick ? 0 : std::max<GlobalIndex>(1, chosen->sweeps);
  task.observer.hear(design);
  solve_some_steps(objective, affordable_values(objective, care), design);
  return design;
}

Design rival_at_once(const Task& task, Design first) {
  if (task.limits.moves < 2 || task.limits.sweeps == 0) return first;
  const std::optional<Design> rival = ask_objective(task, Care::thorough);
  if (!rival || rival->value <= first.value * (1 + task.objective.step_epsilon())) return first;
  return confirm(task, *rival);
}

}  // namespace groundwire::search
