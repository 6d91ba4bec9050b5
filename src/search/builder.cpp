#include "search/builder.hpp"

#include <algorithm>

#include "search/methods.hpp"

namespace groundwire::search {
namespace {

// The design up to its highest value, unless that lead is within the steps' error.
Design up_to_summit(const Task& task, Design design) {
  for (const double initial = task.initial_value();;) {
    const auto summit = std::ranges::max_element(design.steps, {}, &moves::Step::value);
    if (summit == design.steps.end() ||
        (initial <= design.value * (1 + kLeastLead) &&
         summit->value <= design.value * (1 + task.objective.step_epsilon())))
      return design;
    design.steps.erase(summit->value > initial ? summit + 1 : design.steps.begin(),
                       design.steps.end());
    design = confirm(task.within(task.limits.without_target()), design);
  }
}

}  // namespace

void Builder::take(const Move& move, const moves::Measurement& known) {
  selection_.take(move);
  measurements_.push_back(known);
}

void Builder::measure(const std::function<Bracket()>& solve) {
  Objective& objective = task_.objective;
  const GlobalIndex iterations_before = objective.work().iterations;
  objective.assign(selection_.changes());
  present_ = solve();
  const double seconds = std::exchange(since_last_measurement_, {}).seconds();
  if (measurements_.empty()) return;
  moves::Measurement& last = measurements_.back();
  last.value = present_.value;
  last.iterations += objective.work().iterations - iterations_before;
  last.seconds += objective.comm().max(seconds);
}

void Builder::measure_step() {
  measure([&] { return Bracket{task_.objective.value(task_.objective.step_epsilon())}; });
}

void Builder::measure_finally() {
  measure([&] { return task_.objective.final_bracket(); });
}

Design Builder::design() const {
  Design design{.value = present_.value, .epsilon = present_.epsilon};
  design.steps.reserve(measurements_.size());
  for (const Move& move : selection_.taken())
    design.steps.push_back({measurements_[design.steps.size()], move});
  return design;
}

void Builder::restore(const Design& design, double seconds) {
  Objective& objective = task_.objective;
  const parallel::Stopwatch stopwatch;
  const std::vector<matrix::Update> updates = matrix::updates_of(design.changes());
  if (!std::ranges::all_of(updates, [&](const auto& move) { return objective.has_room_for(move); }))
    objective.make_room_for(updates);
  double value = task_.initial_value();
  GlobalIndex floating = 0;  // So many parts float at least, as a move joins at most one.
  for (const moves::Step& step : design.steps) {
    if (task_.limits.is_reached_by(value)) break;
    take(step.move, step);
    if (--floating > 0) {
      measurements_.back().value = 0;
    } else if (!step.value && objective.comm().all(stopwatch.seconds() < seconds)) {
      objective.poll("confirming the design");
      measure_step();
      floating = objective.floating();
    }
    value = measurements_.back().value.value_or(0);
  }
}

void Builder::take_while_floating(std::span<const Move> moves) {
  for (const Move& move : moves) take(move, {.value = 0});
}

void Builder::grow(const std::function<std::optional<Move>()>& next) {
  for (;;) {
    measure_step();
    // A step's value is too high by up to ε, so only a miss of the target is certain.
    if (task_.limits.is_reached_by(present_.value)) measure_finally();
    task_.observer.hear(design());
    if (selection_.moves_left() <= 0 || task_.limits.is_reached_by(present_.value)) return;
    const std::optional<Move> move = next();
    if (!move) return;
    take(*move);
  }
}

Design Builder::close() {
  measure_finally();
  return design();
}

Design extend(MakePicker& make_picker, const Task& task, const Design& start) {
  Builder builder(task);
  builder.restore(start);
  // The baselines join floating parts by rules of their own.
  if (&make_picker == &pick_fast || &make_picker == &pick_greedy) {
    task.objective.assign(builder.selection().changes());
    builder.take_while_floating(objective::joining_moves(task.objective, builder.selection()));
  }
  {
    Picker pick;  // It may be dear to make and to hold, so it lives only while it is needed.
    builder.grow([&]() -> std::optional<Move> {
      if (objective::is_exhausted(task.objective, builder.selection())) return std::nullopt;
      if (!pick) pick = make_picker(task, builder.selection());
      return pick();
    });
  }
  return task.can_fall() ? up_to_summit(task, builder.close()) : builder.close();
}

Design confirm(const Task& task, const Design& design) {
  Builder builder(task);
  builder.restore(design);
  return builder.close();
}

}  // namespace groundwire::search
