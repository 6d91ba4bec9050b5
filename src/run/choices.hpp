// Where the words of a request become choices. It is the only place that knows which objectives
// there are.
#pragma once

#include <functional>
#include <memory>

#include "groundwire/result.hpp"
#include "objective/objective.hpp"

namespace groundwire::detail {

/// Which grounded node a new edge comes from, where the objective does not depend on that.
enum class Sources { turns, nearest };

enum class ObjectiveKind { lambda, connectivity, trace, worst_outage };

// These throw if the options name a choice that does not exist.
ObjectiveKind objective_of(const Options& options);
linalg::SolverOptions solver_options_of(const Options& options);
Sources sources_of(const Options& options);

/// Whether a choice ends without a k: by a budget, or as the cheapest of a list that reach a
/// target.
bool is_limited_by_cost(const Options& options);

/// Whether the request names grounded nodes.
bool is_given(const Grounding& grounding);
/// Whether the objective is to judge the whole Laplacian, with no node grounded now or later.
bool is_ungrounded(const Grounding& grounding, const Options& options, bool are_leaders);
/// Throws if the objective has no meaning for the call, with or without these grounded nodes.
void check_grounding_for_objective(const Grounding& grounding, const Options& options,
                                   bool are_leaders);

moves::Rules rules_of(const Options& options, bool are_leaders, bool is_ungrounded = false);

/// Collective. The graph and the tuning must outlive the objective, which is tuned for so many
/// moves.
using MakeObjective = std::unique_ptr<objective::Objective>(const graph::GroundedGraph& graph,
                                                            const Options& options,
                                                            const Tuning& tuning,
                                                            GlobalIndex expected_moves);
MakeObjective make_objective;

/// Whether the objective's graph must have its circuits.
bool needs_circuits(const Options& options);
/// Collective. Adds the fields that only this objective has, for its present changes.
void add_own_fields(objective::Objective& objective, const graph::Labels& labels, Result& result);

}  // namespace groundwire::detail
