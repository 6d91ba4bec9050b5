#include "objective/at_once/at_once.hpp"

#include "moves/knapsack.hpp"
#include "objective/at_once/relaxation.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

struct Schedule {
  int plain_steps;      // Towards the best design that may take parts of lines.
  int penalised_steps;  // From there to whole lines.
  double pace;
  double turnover;
};

constexpr Schedule kQuickSchedule{2, 17, 0.7, 1};
constexpr Schedule kThoroughSchedule{10, 100, 0.6, 0.5};

// The lines are settled under penalties below 2, so those get three quarters of the steps. The
// steep end makes whole what is still a part, such as the only line across a cut.
double penalty_at(double progress) { return 1 / (1 - 0.9 * progress * progress); }

void follow_schedule(Relaxation& relaxation, const Schedule& schedule, std::uint64_t seed) {
  // The part of a line that has no rival swings ever wider if pace·(penalty + 1) exceeds 2.
  constexpr double kStablePace = 1.8;
  const parallel::LoggedPhase phase("GwRelax");
  for (int step = 0; step < schedule.plain_steps; ++step)
    relaxation.step(1, schedule.pace, schedule.turnover);

  relaxation.shake(seed);
  for (int step = 1; step <= schedule.penalised_steps; ++step) {
    const double penalty = penalty_at(static_cast<double>(step) / schedule.penalised_steps);
    relaxation.step(penalty, std::min(schedule.pace, kStablePace / (penalty + 1)),
                    schedule.turnover);
  }
}

// A small part of a line is enough to hold a single node, so a first pass that must join the graph
// rests on more lines than the limits allow. It serves only to choose those that join.
std::optional<std::vector<Move>> find_lines(Relaxation& relaxation, const Schedule& schedule,
                                            std::uint64_t seed) {
  relaxation.restart(seed);
  follow_schedule(relaxation, schedule, seed);
  if (relaxation.take_joining_lines()) follow_schedule(relaxation, schedule, seed);
  return relaxation.round();
}

}  // namespace

std::optional<Design> choose_by_relaxation(Objective& objective, const Selection& empty, Care care,
                                           const std::function<void(const Design&)>& hear) {
  constexpr GlobalIndex kMidSizeSweeps = 2;
  std::optional<Relaxation> relaxation = Relaxation::make(objective, empty);
  if (!relaxation) return std::nullopt;
  const GlobalIndex sweeps =
      care == Care::quick
          ? 0
          : empty.limits().sweeps.value_or(objective.is_large() ? 1 : kMidSizeSweeps);
  std::optional<Design> best;
  // The quick design comes first in any case, so that a run that is stopped has one.
  for (GlobalIndex sweep = 0; sweep <= sweeps; ++sweep) {
    const std::optional<std::vector<Move>> moves =
        find_lines(*relaxation, sweep == 0 ? kQuickSchedule : kThoroughSchedule, sweep + 1);
    if (!moves) continue;
    Design design = Design::of(*moves, 0, sweep);
    if (sweeps == 0) return design;
    objective.make_room_for(matrix::updates_of(design.changes()));
    objective.assign(design.changes());
    design.value = objective.value(objective.step_epsilon());
    if (!best || design.value > best->value) best = std::move(design);
    best->sweeps = sweep;
    hear(*best);
  }
  return best;
}

// The mean of the tangents weighs the later ones more, as the parts settle.
bool bound_by_relaxation(const Objective& objective, const Selection& empty, double enough,
                         moves::UpperBounds& bounds) {
  constexpr double kMemory = 4;
  std::optional<Relaxation> relaxation = Relaxation::make(objective, empty);
  if (!relaxation) return false;
  relaxation->restart(1);
  const GlobalIndex most = empty.limits().moves;
  const int steps = objective.is_large() ? 30 : 100;
  double height = 0;
  Values rises(empty.candidates().size());
  for (int step = 0; step < steps && bounds.at(most) > enough; ++step) {
    relaxation->step(1, kThoroughSchedule.pace, kThoroughSchedule.turnover);
    const Tangent tangent = relaxation->tangent();
    if (!std::isfinite(tangent.height_without_changes)) return false;
    const double rate = kMemory / (step + kMemory);
    height = (1 - rate) * height + rate * tangent.height_without_changes;
    for (double& rise : rises) rise *= 1 - rate;
    linalg::add_scaled(rises, rate, tangent.rises);
    const Values sums = moves::largest_sums(
        empty, [&](LocalIndex candidate, LocalIndex /*earlier*/) { return rises[candidate]; });
    // A design's own value errs upwards by up to the final ε, and should not seem to exceed this.
    for (GlobalIndex count = 0; count <= most; ++count)
      bounds.record(count, (height + sums[count]) * (1 + objective.final_epsilon()));
  }
  return true;
}

}  // namespace groundwire::objective
