#include "design/methods/methods.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "design/directed/directed.hpp"

namespace groundwire::design {
namespace {

// A search under new limits starts afresh, so that it does as well as any fresh one. What the
// observer held before may still be better.
Design search(const Method& method, System& system, const MoveSet& moves, const Budget& budget,
              const Design& start) {
  const Design earlier = start.steps.empty() ? budget.observer().best() : Design();
  Design found = !budget.limits().target ? method.search(system, moves, budget, start)
                 : method.is_exhaustive  ? search_cheapest_exactly(system, moves, budget)
                                         : search_cheapest(method, system, moves, budget, start);
  const bool is_reached = budget.limits().is_reached_by(found.lambda);
  const auto beats_it = [&](const Design& other) {
    return is_reached ? other.cost() < found.cost() && budget.limits().is_reached_by(other.lambda)
                      : other.lambda > found.lambda;
  };
  if (!beats_it(earlier)) return found;
  Design extended = extend(select_fast, system, moves, budget, earlier);
  return beats_it(extended) ? extended : found;
}

// The design up to its highest λ, unless that lead is within the steps' error.
Design up_to_summit(System& system, const Budget& budget, Design design) {
  for (;;) {
    const double initial = system.initial().lambda;
    const auto summit = std::ranges::max_element(design.steps, {}, &Step::lambda);
    if (summit == design.steps.end() ||
        (initial <= design.lambda * (1 + kLeastLead) &&
         summit->lambda <= design.lambda * (1 + system.step_epsilon())))
      return design;
    design.steps.erase(summit->lambda > initial ? summit + 1 : design.steps.begin(),
                       design.steps.end());
    Budget account = budget;
    account.restore(system, design);
    design = account.close(system);
  }
}

Design until_stopped(System& system, const Budget& budget, const std::function<Design()>& work) {
  try {
    system.restart();
    Design design = work();
    system.assign(changes_of(design.moves()));
    return design;
  } catch (const Observer::Stop&) {
    system.give_up_after(system.tuning().seconds_to_give_up);
    if (system.initial().vector.empty()) system.restart();
    const Design& best = budget.observer().best();
    Budget account = budget.for_moves(budget.limits().moves);
    account.restore(system, best, system.tuning().seconds_after_stop);
    return account.close(system);
  }
}

}  // namespace

std::span<const Method> methods() {
  static constexpr std::array kMethods = {
      Method{.name = "fast", .select = select_fast, .takes_lines = true},
      Method{.name = "refine", .search = search_refine, .takes_lines = true, .takes_sweeps = true},
      Method{.name = "greedy",
             .select = select_greedy,
             .refuse = refuse_greedy,
             .takes_lines = true,
             .has_guarantee = true},
      Method{.name = "optimum",
             .search = search_optimum,
             .refuse = refuse_optimum,
             .takes_lines = true,
             .is_exhaustive = true},
      Method{.name = "degree", .rank = rank_by_degree, .refuse = refuse_ranking},
      Method{.name = "eigenvector", .rank = rank_by_eigenvector, .refuse = refuse_ranking},
      Method{.name = "betweenness", .rank = rank_by_betweenness, .refuse = refuse_path_ranking},
      Method{.name = "closeness", .rank = rank_by_closeness, .refuse = refuse_path_ranking},
      Method{.name = "k-center", .select = select_k_center},
      Method{.name = "eigen-approx", .select = select_eigen_approx},
  };
  return kMethods;
}

const Method& method_named(const std::string& name) {
  const auto method = std::ranges::find(methods(), name, &Method::name);
  if (method != methods().end()) return *method;
  fail(ErrorKind::usage, "there is no method '{}'; choose one of {}", name,
       fmt::join(method_names(), ", "));
}

std::string find_refusal(const Method& method, const MoveSet& moves, const Limits& limits,
                         const Tuning& tuning, bool is_one_of_many) {
  if (std::string refusal = directed::refuse(method, moves); !refusal.empty()) return refusal;
  if (moves.has_lines() && !method.takes_lines) {
    return "it ranks followers, and cannot choose among edges";
  }
  std::string shortage = moves.shortage(limits);
  return !shortage.empty() || method.refuse == nullptr
             ? shortage
             : method.refuse(moves, limits, tuning, is_one_of_many);
}

Design extend(const std::function<Select>& select, System& system, const MoveSet& moves,
              const Budget& budget, const Design& start) {
  MoveSet left = moves.within(budget.limits());
  Budget account = budget;
  account.restore(system, start);
  for (const Step& step : std::span(start.steps).first(account.spent())) left.take(step.move);
  if (select && account.allows_more(system, left)) select(system, left, account);
  Design design = account.close(system);
  return select && moves.may_harm() ? up_to_summit(system, budget, std::move(design)) : design;
}

Outcome run(const Method& method, System& system, const MoveSet& moves, const Budget& budget,
            const Design& start, std::uint64_t seed) {
  Outcome outcome;
  const auto select_by_rank = [&](System& /*system*/, MoveSet& left, Budget& account) {
    graph::Centralities found = method.rank(system, seed);
    outcome.sampled_sources = found.sampled_sources;
    select_in_order(std::move(found.of_node), system, left, account);
  };
  outcome.design = until_stopped(system, budget, [&] {
    if (method.search != nullptr) return search(method, system, moves, budget, start);
    if (method.rank != nullptr) return extend(select_by_rank, system, moves, budget, start);
    return extend(method.select, system, moves, budget, start);
  });
  return outcome;
}

Design run_given(System& system, std::span<const Move> moves, Observer& observer) {
  Budget budget({std::ssize(moves)}, observer);
  return until_stopped(system, budget, [&] {
    while (budget.allows_more(system)) {
      system.apply(moves[budget.spent()]);
      budget.spend(moves[budget.spent()]);
    }
    return budget.close(system);
  });
}

}  // namespace groundwire::design
