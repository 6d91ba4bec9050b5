#include "search/thrift.hpp"

#include <algorithm>
#include <numeric>

#include "search/methods.hpp"

namespace groundwire::search {
namespace {

// For each of the objective's moves, a bound on the value without it. One tangent gives them all,
// and so shows without a solve that most moves are needed. It knows nothing of a leader's worth.
Values ceilings_without(const Task& task, const std::vector<Move>& moves) {
  objective::Tangent tangent;
  if (std::ranges::all_of(moves, [&](const matrix::Update& move) {
        return !move.grounds() && task.objective.relaxed(move) == move;
      }))
    converges([&] { tangent = task.objective.tangent(task.candidates); });
  Values ceilings(moves.size(), linalg::kInfinity);
  if (std::isinf(tangent.height_without_changes)) return ceilings;
  Values rises;
  for (const Move& move : moves) {
    const LocalIndex candidate = task.candidates.find(move);
    rises.push_back(candidate == kNoIndex ? 0 : tangent.rises[candidate]);
  }
  task.objective.comm().sum_each(rises);
  const double height = std::reduce(rises.begin(), rises.end(), tangent.height_without_changes);
  std::ranges::transform(rises, ceilings.begin(), [&](double rise) { return height - rise; });
  return ceilings;
}

// The value with these moves, unless it is below the floor or cannot be confirmed.
std::optional<double> value_above(Objective& objective, const std::vector<Move>& moves,
                                  double floor) {
  objective.poll("looking for idle moves");
  objective.assign(changes_of(moves));
  double value = 0;
  converges([&] {
    if (objective.value(objective.step_epsilon()) >= floor) value = objective.final_bracket().value;
  });
  return value >= floor ? std::optional(value) : std::nullopt;
}

// One pass, from the dearest move down.
std::vector<Move> needed_moves(const Task& task, const Design& design) {
  const std::vector<Move> all = design.moves();
  std::vector<Move> kept = all;
  if (design.value == 0) {
    std::erase_if(kept, [](const Move& move) { return move.cost > 0; });
    return kept;
  }
  task.objective.assign(design.changes());
  const Values ceilings = ceilings_without(task, all);
  std::vector<std::size_t> order(all.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return all[i].cost; });
  const double target = task.limits.is_reached_by(design.value) ? *task.limits.target : 0;
  double value = design.value;
  for (const std::size_t place : order) {
    const double floor = std::max(value * (1 - kLeastLead), std::min(value, target));
    if (all[place].cost == 0 || ceilings[place] < floor) continue;
    std::vector<Move> others = kept;
    others.erase(std::ranges::find(others, all[place]));
    if (const std::optional<double> without = value_above(task.objective, others, floor)) {
      value = *without;
      kept = std::move(others);
    }
  }
  return kept;
}

// Thousands of moves are chosen at once, and most of their steps stay unsolved.
bool has_unsolved_steps(const Design& design) {
  return !std::ranges::all_of(design.steps,
                              [](const moves::Step& step) { return step.value.has_value(); });
}

// A move may have been needed only beside one that a later pass finds idle.
Design pruned(const Task& task, Design design) {
  for (;;) {
    const std::vector<Move> kept = needed_moves(task, design);
    if (std::ssize(kept) == design.size()) return design;
    Design fewer = Design::of(kept, 0, 0);
    for (std::size_t i = 0; i < kept.size() && kept[i] == design.steps[i].move; ++i)
      fewer.steps[i] = design.steps[i];
    Builder builder(task.within(task.limits.without_target()));
    builder.restore(fewer, has_unsolved_steps(design) ? 0 : linalg::kInfinity);
    design = builder.close();
  }
}

// By Greedy or, where that is slow, by Fast's rule.
Design grown(const Task& task, const Design& design) {
  Objective& objective = task.objective;
  if (!objective.is_large() && !task.candidates.are(Question::any_edges) &&
      !has_unsolved_steps(design))
    return extend(pick_greedy, task, design);
  Builder builder(task);
  builder.restore(design, /*seconds=*/0);
  builder.grow([&]() -> std::optional<Move> {
    if (builder.selection().is_exhausted()) return std::nullopt;
    return most_promising(objective, builder.selection());
  });
  return builder.close();
}

bool can_grow(const Task& task, const Design& design) {
  Selection selection = task.empty_selection();
  for (const moves::Step& step : design.steps) selection.take(step.move);
  return !task.limits.is_reached_by(design.value) && selection.moves_left() > 0 &&
         !selection.is_exhausted();
}

}  // namespace

Design without_idle_moves(const Task& task, Design design) {
  if (design.steps.empty() || !task.empty_selection().is_priced()) return design;
  task.observer.begin_stage("dropping idle moves");
  Design best = pruned(task, design);
  while (best.value > 0 && can_grow(task, best)) {
    const Design refilled = grown(task, best);
    if (refilled.value <= best.value * (1 + kLeastLead)) break;
    Design rival = pruned(task, refilled);
    if (rival.value <= best.value * (1 + kLeastLead)) break;
    best = std::move(rival);
  }
  design.steps = std::move(best.steps);
  design.value = best.value;
  design.epsilon = best.epsilon;
  return design;
}

}  // namespace groundwire::search
