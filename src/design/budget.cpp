#include "design/budget.hpp"

#include <algorithm>
#include <utility>

namespace groundwire::design {

std::vector<Move> Design::moves() const {
  std::vector<Move> moves(steps.size());
  std::ranges::transform(steps, moves.begin(), &Step::move);
  return moves;
}

double Design::cost() const {
  // The longer type makes a sum of prices in cents come out in cents.
  long double sum = 0;
  for (const Step& step : steps) sum += step.move.cost;
  return static_cast<double>(sum);
}

Design Design::of(std::span<const Move> moves, double lambda, GlobalIndex sweeps) {
  Design design{.lambda = lambda, .sweeps = sweeps};
  for (const Move& move : moves) design.steps.push_back({move});
  return design;
}

namespace {

bool starts_with(const Design& design, const Design& start) {
  return std::ranges::mismatch(start.steps, design.steps, {}, &Step::move, &Step::move).in1 ==
         start.steps.end();
}

}  // namespace

void Observer::hear(const Design& present) {
  // Each step's λ is too high by up to ε, so a further move may seem to lower it.
  const bool goes_on_from_best = starts_with(present, best_);
  if (present.reaches_target ||
      (!best_.reaches_target && (goes_on_from_best || present.lambda > best_.lambda))) {
    const GlobalIndex sweeps = std::max(
        present.sweeps, goes_on_from_best && present.size() == best_.size() ? best_.sweeps : 0);
    best_ = {present.steps, present.lambda, sweeps, best_.too_few, present.reaches_target};
  }
  report(present);
}

void Budget::solve(System& system, std::optional<double> epsilon) {
  const GlobalIndex iterations_before = system.iterations();
  design_.epsilon = epsilon ? system.confirm(*epsilon) : 0;
  design_.lambda = (epsilon ? system.eigenpair(design_.epsilon) : system.eigenpair()).lambda;
  const double seconds = std::exchange(since_last_step_, {}).seconds();
  if (design_.steps.empty()) return;
  Step& step = design_.steps.back();
  step.lambda = design_.lambda;
  step.iterations += system.iterations() - iterations_before;
  step.seconds += system.comm().max(seconds);
}

bool Budget::allows_more(System& system) {
  if (!std::exchange(is_heard_, true)) {
    solve(system);
    // A step's value is too high by up to ε, so only a miss is certain.
    if (limits_.is_reached_by(design_.lambda)) solve(system, system.final_epsilon());
    observer_->hear(design_);
  }
  return spent() < limits_.moves && !limits_.is_reached_by(design_.lambda);
}

void Budget::spend(const Move& move) {
  design_.steps.push_back({move});
  is_heard_ = false;
}

void Budget::restore(System& system, const Design& design, double seconds) {
  const parallel::Stopwatch stopwatch;
  std::vector<spectral::Move> made = changes_of(design.moves());
  if (!std::ranges::all_of(made, [&](const auto& move) { return system.foresees(move); })) {
    std::erase_if(made, [](const spectral::Move& move) { return !move.is_link(); });
    system.plan(made);
  }
  made.clear();
  for (double lambda = system.initial().lambda;
       spent() < design.size() && !limits_.is_reached_by(lambda);) {
    const Step& step = design_.steps.emplace_back(design.steps[spent()]);
    made.push_back(step.move);
    if (!step.lambda && system.comm().all(stopwatch.seconds() < seconds)) {
      system.pulse("confirming the design");
      system.assign(made);
      solve(system);
    }
    lambda = step.lambda.value_or(0);
  }
  system.assign(made);
}

Design Budget::close(System& system) {
  solve(system, system.final_epsilon());
  return design_;
}

}  // namespace groundwire::design
