// Refine. It starts from the design of Fast or of Greedy, and looks for a better one by swaps and
// then by annealing. The first design is the answer unless the best of those is confirmed to beat
// it.
#include <algorithm>

#include "search/annealing.hpp"
#include "search/at_once.hpp"
#include "search/methods.hpp"
#include "search/swaps.hpp"

namespace groundwire::search {
namespace {

using objective::Effort;
using Start = objective::Accelerators::Start;

Effort choose_effort(const Task& task) {
  constexpr GlobalIndex kMostFollowersForGreedy = 500;
  const Selection empty = task.empty_selection();
  return task.objective.accelerators().effort(empty).value_or(
      Effort{.tries_greedy = (task.candidates.has_links() || empty.is_priced()) &&
                             task.objective.graph().followers() <= kMostFollowersForGreedy});
}

Design better_of(Design first, Design rival) {
  return rival.value > first.value * (1 + kLeastLead) ? std::move(rival) : std::move(first);
}

Design first_design(const Task& task, const Effort& effort, const Design& start) {
  task.observer.begin_stage("starting with fast");
  Design first = extend(pick_fast, task, start.sweeps == 0 ? start : Design());
  if (!effort.tries_greedy) return first;
  task.observer.begin_stage("starting again with greedy");
  converges([&] { first = better_of(first, extend(pick_greedy, task)); });
  return first;
}

// Replaces `best` with each design that is estimated higher. Its sweeps count on.
void search_by_swaps(const Task& task, const Effort& effort, const Design& first,
                     const Design& resumed, Design& best) {
  // The first design is polished unless a fresh search has found one so much better.
  constexpr double kClearLead = 1.05;
  // After a fresh search, polishing gets this part of the sweeps.
  constexpr GlobalIndex kShorter = 3;
  if (effort.starts_afresh) {
    task.observer.begin_stage("swapping in a new design");
    Swaps fresh(task, effort, Start::afresh, resumed, best);
    fresh.sweep_up_to(task.limits.sweeps.value_or(fresh.affordable_sweeps()));
  }
  if (!effort.polishes || (effort.starts_afresh && best.value > kClearLead * first.value)) return;
  task.observer.begin_stage("swapping in the first design");
  task.objective.assign(first.changes());
  Swaps polish(task, effort, Start::from_present_design,
               effort.starts_afresh ? first : Design(best), best);
  const GlobalIndex sweeps = task.limits.sweeps.value_or(polish.affordable_sweeps());
  polish.sweep_up_to(effort.starts_afresh && best.sweeps > 0
                         ? std::min(best.sweeps, sweeps) + sweeps / kShorter
                         : sweeps);
}

// One value settles a doubtful lead, where confirming every step would cost as much as Fast.
bool is_no_better(Objective& objective, const Design& estimated, const Design& first) {
  constexpr double kDoubtfulLead = 1.012;
  if (std::ranges::is_permutation(estimated.moves(), first.moves())) return true;
  if (!objective.is_large() || estimated.value > kDoubtfulLead * first.value) return false;
  objective.assign(estimated.changes());
  return objective.value(objective.step_epsilon()) <= first.value;
}

Design improve(const Task& task, const Effort& effort, Design first, const Design& start) {
  if (first.steps.empty() || first.value == 0) return first;
  const Design resumed = start.sweeps > 0 ? start : Design();
  Design best = resumed.value > first.value ? resumed : first;
  best.sweeps = resumed.sweeps;
  const bool has_searched = converges([&] {
    search_by_swaps(task, effort, first, resumed, best);
    if (effort.anneals) anneal(task, first, best);
  });
  task.observer.begin_stage("confirming the design");
  Design refined;
  const bool is_confirmed = converges([&] {
    if (!is_no_better(task.objective, best, first)) refined = confirm(task, best);
  });
  if (!has_searched || !is_confirmed)
    task.observer.notice(
        "rounding errors cut the search for swaps short; the result is the best design that was "
        "confirmed");
  Design answer = better_of(std::move(first), std::move(refined));
  answer.sweeps = std::max<GlobalIndex>(1, best.sweeps);
  return answer;
}

// A choice at once rounds parts of moves, which can lose half of λ where a few of them take most of
// the money.
bool has_dear_moves(const Task& task) {
  constexpr double kDearPart = 0.02;
  if (!task.limits.budget) return false;
  const double dear = kDearPart * *task.limits.budget;
  const Selection empty = task.empty_selection();
  bool is_found = false;
  for (LocalIndex candidate = 0; candidate < task.candidates.size() && !is_found; ++candidate)
    is_found = empty.room(candidate) > 0 && task.candidates.cost(candidate) > dear;
  return empty.comm().any(is_found);
}

bool is_too_long_for_swaps(const Task& task, const Design& design) {
  Limits limits = task.limits;
  limits.moves = design.size();
  return task.objective.accelerators().has_many_moves(Selection(task.candidates, limits),
                                                      objective::Care::thorough);
}

Design refine(const Task& task, const Design& start) {
  const std::optional<Design> many = choose_many(task, objective::Care::thorough, start);
  if (many && !has_dear_moves(task)) return *many;
  const Effort effort = choose_effort(task);
  Design first = first_design(task, effort, start);
  first = many ? better_of(std::move(first), *many) : rival_at_once(task, std::move(first));
  if (many && is_too_long_for_swaps(task, first)) return first;
  return improve(task, effort, std::move(first), start);
}

}  // namespace

Design refine_design(const Task& task, Design first) {
  return improve(task, choose_effort(task), std::move(first), {});
}

Design search_refine(const Task& task, const Design& start) {
  if (!task.candidates.are(Question::any_edges) || task.candidates.graph().grounded().empty())
    return refine(task, start);
  // Links seldom help, so they are only tried on the design that is found without them.
  Design found = start;
  if (std::ranges::none_of(start.moves(), &Move::is_link)) {
    const Candidates at_nodes = task.candidates.without_lines();
    const Limits fewer =
        task.limits.for_moves(std::min(task.limits.moves, Selection(at_nodes, {}).count()));
    found = refine({task.objective, at_nodes, fewer, task.observer}, start);
  }
  found = extend(pick_fast, task, found);
  return improve(task, choose_effort(task), better_of(found, extend(pick_fast, task)), {});
}

}  // namespace groundwire::search
