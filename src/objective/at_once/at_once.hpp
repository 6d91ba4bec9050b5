// What the relaxed choice gives an objective that is a lowest eigenvalue: designs of thousands of
// lines, and an upper bound. Everything is collective.
#pragma once

#include "objective/objective.hpp"

namespace groundwire::objective {

/// Whether so many moves or more are to be chosen from a list without caps and groups, which only
/// the rounding would heed. It is not collective.
inline bool are_many_lines(const Selection& empty, GlobalIndex least) {
  return empty.candidates().are(Question::listed_edges) && !empty.candidates().are_restricted() &&
         !empty.candidates().has_groups() && empty.limits().moves >= least;
}

/// For Accelerators::choose_at_once. It leaves the objective with any changes.
std::optional<Design> choose_by_relaxation(Objective& objective, const Selection& empty, Care care,
                                           const std::function<void(const Design&)>& hear);

/// For Accelerators::tighten. False if there is no relaxation.
bool bound_by_relaxation(const Objective& objective, const Selection& empty, double enough,
                         moves::UpperBounds& bounds);

}  // namespace groundwire::objective
