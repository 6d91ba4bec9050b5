// Refine. Raising λ move by move is myopic, but lowering bᵀA⁻¹b is smooth. So choose the moves by
// that, and then sweep: take each out and put the best one in. Between sweeps b moves a little
// towards the eigenvector, which makes the two aims one. Fast's moves are the answer unless beaten.
#include <algorithm>
#include <cmath>

#include "design/directed/directed.hpp"
#include "design/methods/methods.hpp"
#include "design/methods/swap_search.hpp"

namespace groundwire::design {
namespace {

// Whether the last tenths of a percent are not worth their time.
bool hurries(const System& system, const Budget& budget) {
  return !budget.limits().sweeps && system.is_large();
}

// Replaces `best` with each design that is estimated higher. Its sweeps count on.
void sweep(SwapSearch& search, const Budget& budget, GlobalIndex sweeps, bool may_end_flat,
           Design& best) {
  // Where the two aims are this close and no move changes, more sweeps would change nothing.
  constexpr double kSettledGap = 5e-3;
  // Nor would they after so many in a row that end this near to the best design.
  constexpr int kFlatSweeps = 3;
  constexpr double kFlat = 5e-4;
  int flat = 0;
  // Where solves are dear, a first design that looks settled is not even swept once.
  for (int calm = search.is_direct() || budget.limits().sweeps ? 0 : 1;;) {
    const double lambda = search.estimate(best.lambda);
    flat = may_end_flat && std::abs(lambda / best.lambda - 1) < kFlat ? flat + 1 : 0;
    if (lambda > best.lambda) best = Design::of(search.design(), lambda, best.sweeps);
    if (best.sweeps >= sweeps || flat == kFlatSweeps ||
        (calm >= search.kinds_of_sweep() && search.quotient() < lambda * (1 + kSettledGap)))
      return;
    search.steer();
    ++best.sweeps;
    calm = search.sweep([&] { budget.observer().hear(best); }) ? 0 : calm + 1;
  }
}

// From the moves of `start`, or from none. With a `vector`, b starts near that.
void improve(System& system, const MoveSet& moves, const Budget& budget, const Design& start,
             const Values& vector, Design& best) {
  // A second search only polishes.
  constexpr GlobalIndex kShorter = 3;
  // The best place may be on a chain that was eliminated.
  constexpr GlobalIndex kSweepsAfterCore = 3;
  SwapSearch search(system, moves.within(budget.limits()), best.lambda, vector);
  for (const Step& step : start.steps) search.add(step.move);
  while (search.add_best()) budget.observer().hear(best);
  GlobalIndex sweeps = budget.limits().sweeps.value_or(search.affordable_sweeps());
  if (search.is_on_core()) {
    sweep(search, budget, sweeps - kSweepsAfterCore, /*may_end_flat=*/false, best);
    search.leave_core();
    sweeps = std::min(sweeps, best.sweeps + kSweepsAfterCore);
  }
  const bool is_second = !vector.empty() && best.sweeps > 0;
  sweep(search, budget, is_second ? std::min(best.sweeps, sweeps) + sweeps / kShorter : sweeps,
        system.profile().has_hubs && !moves.is_priced() && hurries(system, budget), best);
}

// A design to beat, and its eigenvector.
struct Incumbent {
  Design design;
  Values vector{};
};

Incumbent first_design(System& system, const MoveSet& moves, const Budget& budget,
                       const Design& start) {
  Incumbent first{extend(select_fast, system, moves, budget, start.sweeps == 0 ? start : Design())};
  if (moves.is_plain() && system.initial().lambda > 0) return first;
  first.vector = system.eigenpair().vector;
  const auto challenge = [&](const Design& rival) {
    if (rival.lambda <= first.design.lambda) return;
    first = {extend({}, system, moves, budget, rival), {}};
    first.vector = system.eigenpair().vector;
  };
  if (moves.has_lines() || moves.within(budget.limits()).is_priced()) {
    if (refuse_greedy(moves, {}, system.tuning(), /*is_one_of_many=*/true).empty() &&
        !moves.has_any_edge())
      converges([&] { challenge(extend(select_greedy, system, moves, budget)); });
  }
  return first;
}

// One eigenvalue settles a doubtful lead, where those after each move cost as much as Fast.
bool is_no_better(System& system, const Design& estimated, const Design& first) {
  constexpr double kDoubtfulLead = 1.012;
  if (estimated.lambda > kDoubtfulLead * first.lambda) return false;
  system.assign(changes_of(estimated.moves()));
  return system.eigenpair(system.step_epsilon()).lambda <= first.lambda;
}

Design refine(System& system, const MoveSet& moves, const Budget& budget, const Design& start,
              Incumbent first) {
  // The first design is polished unless a fresh search has found one so much better.
  constexpr double kClearLead = 1.05;
  if (first.design.steps.empty() || first.design.lambda == 0) return first.design;
  Design best = first.design;
  const Design resumed = start.sweeps > 0 ? start : Design();
  if (resumed.lambda > best.lambda) best = resumed;
  best.sweeps = resumed.sweeps;
  const bool has_searched = converges([&] {
    if (!moves.has_lines()) improve(system, moves, budget, resumed, {}, best);
    const bool polishes = moves.has_lines() || moves.are_leaders() ||
                          system.initial().lambda == 0 || moves.within(budget.limits()).is_priced();
    if (!polishes || (!moves.has_lines() && best.lambda > kClearLead * first.design.lambda)) return;
    improve(system, moves, budget, moves.has_lines() ? Design(best) : first.design, first.vector,
            best);
  });
  Design refined;
  const bool is_confirmed =
      std::ranges::is_permutation(best.moves(), first.design.moves()) || converges([&] {
        if (!hurries(system, budget) || !is_no_better(system, best, first.design))
          refined = extend({}, system, moves, budget, best);
      });
  if (!has_searched || !is_confirmed)
    budget.observer().notice(
        "rounding errors cut the search for swaps short; the result is the best design that was "
        "confirmed");
  Design& answer = refined.lambda > first.design.lambda * (1 + kLeastLead) ? refined : first.design;
  answer.sweeps = std::max<GlobalIndex>(1, best.sweeps);
  return answer;
}

}  // namespace

Design search_refine(System& system, const MoveSet& moves, const Budget& budget,
                     const Design& start) {
  if (system.directed() != nullptr) return directed::search_refine(system, moves, budget, start);
  if (!moves.has_any_edge())
    return refine(system, moves, budget, start, first_design(system, moves, budget, start));
  // Links seldom help, so they are only tried on the design that is found without them.
  Design found = start;
  if (std::ranges::none_of(start.moves(), &Move::is_link)) {
    const MoveSet at_nodes = moves.without_lines();
    const Budget fewer = budget.for_moves(std::min(budget.limits().moves, at_nodes.count()));
    found = refine(system, at_nodes, fewer, start, first_design(system, at_nodes, fewer, start));
  }
  found = extend(select_fast, system, moves, budget, found);
  Incumbent first{std::move(found), system.eigenpair().vector};
  if (Design fast = extend(select_fast, system, moves, budget); fast.lambda > first.design.lambda)
    first = {std::move(fast), system.eigenpair().vector};
  return refine(system, moves, budget, {}, std::move(first));
}

}  // namespace groundwire::design
