// The ways to choose moves. A new one is a function, and a line here and in methods.cpp. All of
// them are collective.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "design/budget.hpp"
#include "design/moves/scores.hpp"
#include "graph/algorithms/path_centrality.hpp"

namespace groundwire::design {

/// A design must beat another by this part, the error of their two eigenvalues.
inline constexpr double kLeastLead = 2e-6;

/// Makes moves one by one, for as long as the budget allows.
using Select = void(System& system, MoveSet& moves, Budget& budget);
/// Looks for all of the budget's moves at once, from a partial result, and knows nothing of a
/// target. Its answers for different budgets are not nested.
using Search = Design(System& system, const MoveSet& moves, const Budget& budget,
                      const Design& start);
/// A centrality of the owned nodes, by which each is taken once.
using Rank = graph::Centralities(System& system, std::uint64_t seed);
/// Why the method cannot work within the limits, or nothing. It is stricter with one of many.
using Refusal = std::string(const MoveSet& moves, const Limits& limits, const Tuning& tuning,
                            bool is_one_of_many);

Select select_fast, select_greedy, select_k_center, select_eigen_approx;
Search search_refine, search_optimum;
Rank rank_by_degree, rank_by_eigenvector, rank_by_betweenness, rank_by_closeness;
Refusal refuse_greedy, refuse_optimum, refuse_ranking, refuse_path_ranking;

void select_in_order(Values centrality, System& system, MoveSet& moves, Budget& budget);

struct Method {
  std::string_view name;
  // One of these three.
  Select* select = nullptr;
  Search* search = nullptr;
  Rank* rank = nullptr;
  Refusal* refuse = nullptr;
  bool takes_lines = false;
  bool takes_sweeps = false;
  bool has_guarantee = false;
  bool is_exhaustive = false;  ///< Its cost soars with each move, and it has no progress to save.
};

std::span<const Method> methods();
/// Throws if there is none of that name. It is not collective.
const Method& method_named(const std::string& name);

/// Why the method cannot work within the limits, or nothing.
std::string find_refusal(const Method& method, const MoveSet& moves, const Limits& limits,
                         const Tuning& tuning, bool is_one_of_many);

/// The design that `select` makes of `start`. Without a `select`, that is the start, solved.
Design extend(const std::function<Select>& select, System& system, const MoveSet& moves,
              const Budget& budget, const Design& start = {});

/// A search's cheapest design that reaches the target, or its answer for the whole budget if that
/// misses it too. Where moves have no costs, the cheapest has the fewest.
Design search_cheapest(const Method& method, System& system, const MoveSet& moves,
                       const Budget& budget, const Design& start);
/// The same from Optimum, which no cheaper design can match.
Design search_cheapest_exactly(System& system, const MoveSet& moves, const Budget& budget);

struct Outcome {
  Design design;
  std::optional<GlobalIndex> sampled_sources{};
};

/// The method's design, or the observer's best if that stops it. The system is left with its moves.
Outcome run(const Method& method, System& system, const MoveSet& moves, const Budget& budget,
            const Design& start = {}, std::uint64_t seed = 1);
/// The same for moves that are chosen already.
Design run_given(System& system, std::span<const Move> moves, Observer& observer);

}  // namespace groundwire::design
