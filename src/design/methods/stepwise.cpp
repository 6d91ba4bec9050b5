// The two algorithms of Zhou, Sun, Li and Zhang.
#include "design/directed/directed.hpp"
#include "design/exact/best_move.hpp"
#include "design/methods/methods.hpp"

namespace groundwire::design {

// Fast (Algorithm 2): again and again, make the move that would raise λ most, to first order.
void select_fast(System& system, MoveSet& moves, Budget& budget) {
  while (budget.allows_more(system, moves)) {
    const Move best = moves.take(most_promising(system, moves));
    system.apply(best);
    budget.spend(best);
  }
}

// Greedy (Algorithm 1): again and again, make the move that does raise λ most.
void select_greedy(System& system, MoveSet& moves, Budget& budget) {
  if (system.directed() != nullptr) return directed::select_greedy(system, moves, budget);
  const auto finder = make_best_move_finder(system, moves);
  while (budget.allows_more(system, moves)) {
    const Move best = moves.take(finder());
    system.apply(best);
    budget.spend(best);
  }
}

std::string refuse_greedy(const MoveSet& moves, const Limits& /*limits*/, const Tuning& tuning,
                          bool is_one_of_many) {
  if (moves.has_any_edge() && moves.graph().nodes() > tuning.most_any_edge_nodes) {
    return fmt::format(
        "greedy and optimum take --any-edge on graphs of up to {} nodes, and this has {}; use the "
        "method fast or refine",
        tuning.most_any_edge_nodes, moves.graph().nodes());
  }
  if (!is_one_of_many || moves.graph().nodes() <= tuning.most_mid_size_nodes) return {};
  return fmt::format("it is slow above {} nodes", tuning.most_mid_size_nodes);
}

}  // namespace groundwire::design
