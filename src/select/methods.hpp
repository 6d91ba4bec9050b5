// The ways to choose edges. A new one is a file of its own, and a line here and in methods.cpp.
#pragma once

#include <limits>
#include <span>
#include <string>
#include <string_view>

#include "select/selection.hpp"

namespace groundwire::select {

/// Collective. Adds edges to the selection, one by one, for as long as it wants more.
using Extend = void(Selection& selection);
/// Collective. Looks for all of the budget's edges at once, and knows nothing of a target.
using Search = Selection(const Task& task);
/// Collective. Why the method cannot do the task, or nothing. It is stricter with one of many.
using Objection = std::string(const Task& task, bool is_one_of_many);

Extend select_fast;
Extend select_greedy;
Extend select_degree;
Extend select_eigenvector;
Extend select_betweenness;
Extend select_closeness;
Extend select_k_center;
Extend select_eigen_approx;
Search search_refine;
Search search_optimum;

Objection object_to_greedy;
Objection object_to_optimum;
Objection object_to_ranking;
Objection object_to_path_ranking;

/// Collective. The follower that Fast would join next.
graph::Node best_by_fast_score(spectral::GroundedSystem& system, const Candidates& candidates);

/// Fast's score of an owned node. A follower with only grounded neighbours is a block of its own,
/// where the paper's score is 0 even if that block is the lowest; there λ is not taken off.
inline double fast_score(const spectral::GroundedMatrix& matrix, const spectral::Eigenpair& pair,
                         LocalIndex node) {
  const double diagonal = matrix.diagonal()[node];
  const double factor = diagonal == matrix.ground()[node] ? diagonal : diagonal - pair.lambda;
  return 2 * factor * pair.vector[node] * pair.vector[node];
}

struct Method {
  std::string_view name;
  // One of these two. The answers of a search for different budgets are not nested.
  Extend* extend = nullptr;
  Search* search = nullptr;
  Objection* objection = nullptr;
  bool takes_any_edge = false;
  bool takes_sweeps = false;
  bool has_guarantee = false;
  bool is_exhaustive = false;  ///< Its cost soars with each edge, and it has no progress to save.
};

std::span<const Method> methods();

/// Collective. Why the task is impossible with that method, or nothing.
std::string find_objection(const Method& method, const Task& task, bool is_one_of_many);

/// Collective. The method's finished selection.
Selection run(const Method& method, const Task& task);

}  // namespace groundwire::select
