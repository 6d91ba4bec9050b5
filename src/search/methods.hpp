// The ways to choose moves. A new one is a function, and a line here and in methods.cpp. It then
// works for every objective and every question. All of them are collective.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "search/builder.hpp"

namespace groundwire::search {

/// Looks for all moves at once, from a partial result. Its answers for different limits are not
/// nested.
using Search = Design(const Task& task, const Design& start);
/// Why the method cannot do the task, or nothing. It is stricter if the task is one of many.
using Refusal = std::string(const Task& task, bool is_one_of_many);

MakePicker pick_fast, pick_greedy, pick_eigen_approx, pick_k_center, pick_at_random;
MakePicker pick_by_degree, pick_by_eigenvector, pick_by_betweenness, pick_by_closeness;
Search search_refine, search_optimum;
Refusal refuse_greedy, refuse_optimum, refuse_ranking, refuse_eigenvector_ranking,
    refuse_path_ranking;

struct Method {
  std::string_view name;
  // It has one of these two.
  MakePicker* make_picker = nullptr;
  Search* search = nullptr;
  Refusal* refuse = nullptr;
  bool is_baseline = false;  ///< It ranks the followers, and no edges.
  bool takes_sweeps = false;
  bool has_guarantee = false;
  bool is_exhaustive = false;  ///< Its cost soars with each move, and it has no progress to save.
};

std::span<const Method> methods();
/// Throws if there is none of that name. It is not collective.
const Method& method_named(const std::string& name);

/// Why the method cannot do the task, or nothing.
std::string find_refusal(const Method& method, const Task& task, bool is_one_of_many);

/// What Refine makes of a solved design, in place of the first ones that it would build.
Design refine_design(const Task& task, Design first);

/// A search's cheapest design that reaches the target, or its answer for the whole budget if that
/// misses it too. Where moves have no costs, the cheapest has the fewest.
Design search_cheapest(Search& search, const Task& task, const Design& start);
/// The same from Optimum, which no cheaper design can match.
Design search_cheapest_exactly(const Task& task);

struct Outcome {
  Design design;
  bool is_closed = true;  ///< False if a stop left no time to make the last value final.
};

/// The method's design, or the observer's best if that stops it. The objective is left with the
/// design's moves, and the observer knows the initial value.
Outcome run(const Method& method, const Task& task, const Design& start = {});
/// The same for moves that are chosen already. The limits are those of their number.
Outcome run_given(const Task& task, std::span<const Move> moves);

}  // namespace groundwire::search
